// Package advice helps a merchant configure Goodfaith. It previews, presets and suggests settings, lists what is left
// to set up, and reports what Goodfaith has assumed about the shop.
package advice

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Move is a customer who would be in another segment.
type Move struct {
	ID       string
	From, To models.Rating
	Scored   bool // under the other settings
}

// Preview is what some settings would do.
type Preview struct {
	Before, After map[models.Segment]int
	ScoresChanged int
	Moves         []Move // the largest first
}

// candidate is the little of a customer that is kept while all are judged at once.
type candidate struct {
	models.Customer
	shown models.Rating
}

// PreviewSettings scores every customer under other settings, links and all, in memory.
func PreviewSettings(ctx context.Context, view store.View, settings models.Settings, now time.Time) (*Preview, error) {
	shop, shopErr := view.Shop()
	dismissed, dismissedErr := view.DismissedPairs()
	before, err := view.SegmentCounts()
	progress, progressErr := view.Progress()
	if err := cmp.Or(shopErr, dismissedErr, progressErr, err); err != nil {
		return nil, err
	}
	shop.Habits = statuses.Infer(progress.Census, settings.Understanding.Statuses, now).Habits
	scorer, err := trialScorer(view, settings, shop, now)
	if err != nil {
		return nil, err
	}
	var everybody []*candidate
	holders := map[models.Fingerprint][]*candidate{}
	err = assessAll(ctx, view, scorer, now, func(stored *models.Customer, own models.Assessment, orders []*models.Order) {
		c := &candidate{models.Customer{ID: stored.ID, Block: stored.Block, Allowlist: stored.Allowlist, Holdings: slices.Clone(scorer.Holdings(orders))}, stored.Rating()}
		c.Own = models.Assessment{Scored: own.Scored, Rating: own.Rating, Signals: []models.Signal{{}}}
		for _, signal := range own.Signals {
			c.Own.Signals[0].Points += signal.Points
		}
		for _, holding := range c.Holdings {
			if limit := scorer.HolderLimit(holding.Kinds); limit > 0 && len(holders[holding.Value]) <= limit {
				holders[holding.Value] = append(holders[holding.Value], c)
			}
		}
		everybody = append(everybody, c)
	})

	preview := &Preview{Before: before, After: maps.Clone(before)}
	for _, c := range everybody {
		c.Neighbours = neighboursOf(c, scorer, holders, dismissed)
		if scorer.Conclude(&c.Customer); c.Rating().Score != c.shown.Score {
			preview.ScoresChanged++
		}
		if to := c.Rating(); to.Segment != c.shown.Segment {
			preview.Moves = append(preview.Moves, Move{c.ID, c.shown, to, c.Own.Scored})
			preview.After[c.shown.Segment]--
			preview.After[to.Segment]++
		}
	}
	size := func(m Move) int { return max(m.To.Score-m.From.Score, m.From.Score-m.To.Score) }
	slices.SortFunc(preview.Moves, func(a, b Move) int { return cmp.Or(size(b)-size(a), cmp.Compare(a.ID, b.ID)) })
	return preview, err
}

func neighboursOf(c *candidate, scorer *engine.Scorer, holders map[models.Fingerprint][]*candidate, dismissed map[store.Pair]bool) (total models.Neighbours) {
	seen := map[*candidate]bool{c: true}
	count := func(value models.Fingerprint) int { return len(holders[value]) }
	for _, holding := range c.Holdings {
		if count(holding.Value) > scorer.HolderLimit(holding.Kinds) {
			continue
		}
		for _, other := range holders[holding.Value] {
			if !seen[other] && !dismissed[store.Pair{CustomerID: c.ID, LinkedID: other.ID}] && len(scorer.Evidence(c.Holdings, other.Holdings, count)) > 0 {
				total = total.Plus(other.AsNeighbour())
			}
			seen[other] = true
		}
	}
	return total
}

// assessAll assesses every customer who has orders, and visits them one at a time.
func assessAll(ctx context.Context, view store.View, scorer *engine.Scorer, now time.Time, visit func(*models.Customer, models.Assessment, []*models.Order)) error {
	var mu sync.Mutex
	return explain.EachBatch(ctx, view, func(ids []string) error {
		orders, ordersErr := view.OrdersOf(ids)
		flaggedDevices, taintedErr := ledger.TaintedAmong(view, orders)
		customers, err := view.Customers(ids)
		if err := cmp.Or(ordersErr, taintedErr, err); err != nil {
			return err
		}
		for id, stored := range customers {
			own := scorer.Assess(orders[id], flaggedDevices, now)
			mu.Lock()
			visit(stored, own, orders[id])
			mu.Unlock()
		}
		return nil
	})
}
