// Package advice helps a merchant configure Goodfaith. It previews, presets and suggests settings, lists what is left
// to set up, and reports what Goodfaith has assumed about the shop.
package advice

import (
	"cmp"
	"context"
	"fmt"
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

// candidate is the part of a customer that a preview keeps in memory.
type candidate struct {
	models.Customer
	shown models.Rating
}

// PreviewSettings scores every customer under other settings, links and all, in memory.
func PreviewSettings(ctx context.Context, view store.View, settings models.Settings, now time.Time) (*Preview, error) {
	shop, err := view.Shop()
	if err != nil {
		return nil, err
	}
	dismissed, err := view.DismissedPairs()
	if err != nil {
		return nil, err
	}
	before, err := view.SegmentCounts()
	if err != nil {
		return nil, err
	}
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	shop.Habits = statuses.Infer(progress.Census, settings.Understanding.Statuses, now).Habits
	scorer, err := trialScorer(view, settings, shop, now)
	if err != nil {
		return nil, err
	}
	var everybody []*candidate
	holders := map[models.Fingerprint][]*candidate{}
	err = assessAll(ctx, view, scorer, now, func(a assessed) {
		c := newCandidate(a, scorer)
		for _, holding := range c.Holdings {
			if limit := scorer.HolderLimit(holding.Kinds); limit > 0 && len(holders[holding.Value]) <= limit {
				holders[holding.Value] = append(holders[holding.Value], c)
			}
		}
		everybody = append(everybody, c)
	})
	if err != nil {
		return nil, err
	}
	preview := &Preview{Before: before, After: maps.Clone(before)}
	for _, c := range everybody {
		c.Neighbours = neighboursOf(c, scorer, holders, dismissed)
		scorer.Conclude(&c.Customer)
		to := c.Rating()
		if to.Score != c.shown.Score {
			preview.ScoresChanged++
		}
		if to.Segment != c.shown.Segment {
			preview.Moves = append(preview.Moves, Move{c.ID, c.shown, to, c.Own.Scored})
			preview.After[c.shown.Segment]--
			preview.After[to.Segment]++
		}
	}
	size := func(m Move) int { return max(m.To.Score-m.From.Score, m.From.Score-m.To.Score) }
	slices.SortFunc(preview.Moves, func(a, b Move) int { return cmp.Or(size(b)-size(a), cmp.Compare(a.ID, b.ID)) })
	return preview, nil
}

// newCandidate sums the customer's signals into one, to save memory.
func newCandidate(a assessed, scorer *engine.Scorer) *candidate {
	var sum models.Signal
	for _, signal := range a.own.Signals {
		sum.Points += signal.Points
	}
	return &candidate{shown: a.stored.Rating(), Customer: models.Customer{
		ID: a.stored.ID, Block: a.stored.Block, Allowlist: a.stored.Allowlist, Holdings: scorer.Holdings(a.orders),
		Own: models.Assessment{Scored: a.own.Scored, Rating: a.own.Rating, Signals: []models.Signal{sum}},
	}}
}

func neighboursOf(
	c *candidate, scorer *engine.Scorer, holders map[models.Fingerprint][]*candidate, dismissed map[store.Pair]bool,
) (total models.Neighbours) {
	seen := map[*candidate]bool{c: true}
	count := func(value models.Fingerprint) int { return len(holders[value]) }
	for _, holding := range c.Holdings {
		if count(holding.Value) > scorer.HolderLimit(holding.Kinds) {
			continue
		}
		for _, other := range holders[holding.Value] {
			pair := store.Pair{CustomerID: c.ID, LinkedID: other.ID}
			if !seen[other] && !dismissed[pair] && len(scorer.Evidence(c.Holdings, other.Holdings, count)) > 0 {
				total = total.Plus(other.AsNeighbour())
			}
			seen[other] = true
		}
	}
	return total
}

// assessed is a stored customer with their orders, and their assessment under trial settings.
type assessed struct {
	stored *models.Customer
	orders []*models.Order
	own    models.Assessment
}

// assessAll assesses every customer who has orders. It calls visit for one customer at a time.
func assessAll(ctx context.Context, view store.View, scorer *engine.Scorer, now time.Time, visit func(assessed)) error {
	var mu sync.Mutex
	return explain.EachBatch(ctx, view, func(ids []string) error {
		orders, err := view.OrdersOf(ids)
		if err != nil {
			return fmt.Errorf("load the orders to assess: %w", err)
		}
		flaggedDevices, err := ledger.FlaggedDevicesOf(view, orders)
		if err != nil {
			return fmt.Errorf("load the flagged devices: %w", err)
		}
		customers, err := view.Customers(ids)
		if err != nil {
			return fmt.Errorf("load the customers to assess: %w", err)
		}
		for id, stored := range customers {
			own := scorer.Assess(orders[id], flaggedDevices, now)
			mu.Lock()
			visit(assessed{stored, orders[id], own})
			mu.Unlock()
		}
		return nil
	})
}
