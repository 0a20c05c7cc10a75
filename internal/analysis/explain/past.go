package explain

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const ordersPerBatch = 3000

// labelEventKinds are the merchant's decisions that a replay takes from the stored events.
var labelEventKinds = []models.EventKind{
	models.EventBlocked, models.EventUnblocked, models.EventAllowlisted, models.EventAllowlistRemoved,
	models.EventFlagged, models.EventUnflagged, models.EventTagAdded, models.EventTagRemoved,
}

// Past has what is needed to replay some customers up to a moment.
type Past struct {
	Orders map[string][]*models.Order // their neighbours' too

	scorer      *engine.Scorer
	until       time.Time
	links       map[string][]models.Link
	labelEvents map[string][]models.Event
	standings   map[string][]engine.NeighbourChange
}

// LoadPast reads some customers' past. withLabels adds the merchant's decisions about them and their neighbours.
func LoadPast(view store.View, scorer *engine.Scorer, ids []string, until time.Time, withLabels bool) (*Past, error) {
	links, err := view.Links(ids)
	if err != nil {
		return nil, fmt.Errorf("load the links to replay: %w", err)
	}
	everybody := slices.Clone(ids)
	for _, own := range links {
		for _, link := range own {
			everybody = append(everybody, link.LinkedID)
		}
	}
	orders, err := view.OrdersOf(everybody)
	if err != nil {
		return nil, fmt.Errorf("load the orders to replay: %w", err)
	}
	p := &Past{Orders: orders, scorer: scorer, until: until, links: links}
	p.standings = map[string][]engine.NeighbourChange{}
	if withLabels {
		p.labelEvents, err = view.EventsOf(everybody, labelEventKinds...)
	}
	return p, err
}

// Replay walks through one customer's past.
func (p *Past) Replay(id string) iter.Seq[engine.Step] {
	past := engine.Past{Orders: p.Orders[id], Marks: p.labelEvents[id]}
	var coupons []models.CouponUse
	if len(p.links[id]) > 0 {
		coupons = p.scorer.CouponUses(past.Orders)
	}
	for _, link := range p.links[id] {
		other := link.LinkedID
		changes := p.standingsOf(other)
		if use := engine.ReusedCoupon(coupons, p.scorer.CouponUses(p.Orders[other])); use != nil {
			reuse := engine.NeighbourChange{At: use.At, Delta: models.Neighbours{EarlierCoupons: 1}}
			changes = append(slices.Clone(changes), reuse)
		}
		past.Neighbours = append(past.Neighbours, p.scorer.NeighbourHistory(link, changes)...)
	}
	return p.scorer.Replay(past, p.until)
}

func (p *Past) standingsOf(id string) []engine.NeighbourChange {
	if _, known := p.standings[id]; !known {
		p.standings[id] = p.scorer.Standings(engine.Past{Orders: p.Orders[id], Marks: p.labelEvents[id]}, p.until)
	}
	return p.standings[id]
}

// EachBatch goes through all customers who have orders, a bounded number of orders at a time. It calls work from
// several goroutines at once.
func EachBatch(ctx context.Context, view store.View, work func(ids []string) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	var listErr error
	for after := ""; listErr == nil; listErr = ctx.Err() {
		var ids []string
		ids, _, listErr = view.CustomersWithOrders(after, ordersPerBatch)
		if listErr != nil || len(ids) == 0 {
			break
		}
		after = ids[len(ids)-1]
		group.Go(func() error { return work(ids) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return listErr
}

// loadPastOfImport loads the time before the first import. It uses the settings of that day, so that a later change
// does not rewrite history. Nobody was blocked then, and links that were dismissed later still counted.
func loadPastOfImport(view store.View, ids []string) (*Past, error) {
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	settings, _, err := view.SettingsAt(progress.ImportSettings)
	if err != nil {
		return nil, err
	}
	today, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	settings.Understanding = today.Settings.Understanding // these describe facts that were always true
	scorer := engine.New(settings, today.Scorer.Shop())
	if settings.Returns.CompareWithShop {
		scorer = scorer.WithNorms(today.Baselines)
	}
	past, err := LoadPast(view, scorer, ids, progress.ImportedAt, false)
	if err != nil {
		return nil, err
	}
	for _, links := range past.links {
		for i := range links {
			links[i].Dismissal = nil
		}
	}
	return past, nil
}

func (p *Past) reconstruct(customer *models.Customer, recorded []models.Event) (entries []Entry) {
	reached := models.NeutralRating()
	for step := range p.Replay(customer.ID) {
		for _, event := range step.Events {
			event.CustomerID = customer.ID
			if !event.Kind.FollowsFromOrder() {
				entries = append(entries, Entry{Event: event, Reconstructed: true})
			}
		}
		reached = step.After.Rating()
	}
	// If orders were edited since the import, the replay can end at another score than the import gave.
	imported := customer.Rating()
	if i := slices.IndexFunc(recorded, func(event models.Event) bool { return event.Score != nil }); i >= 0 {
		imported = recorded[i].Score.From
	}
	if reached != imported {
		jump := models.ScoreChange{From: reached, To: imported, Cause: models.CauseImport}
		event := models.Event{At: p.until, Kind: models.EventScoreChanged, CustomerID: customer.ID, Score: &jump}
		entries = append(entries, Entry{Event: event, Reconstructed: true})
	}
	return entries
}

// PastScores are a customer's scores at a past moment.
type PastScores struct {
	models.ScoresAtMoment
	Scored bool
}

// ScoresWhenPlaced reconstructs, for each order of some customers, the scores that they had just before it.
func ScoresWhenPlaced(view store.View, ids []string) (map[int64]PastScores, error) {
	past, err := loadPastOfImport(view, ids)
	if err != nil {
		return nil, err
	}
	scores := map[int64]PastScores{}
	past.until = time.Unix(1<<40, 0) // an old order may have been restored since the import
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		for step := range past.Replay(id) {
			for _, change := range step.Orders {
				if change.Before == nil {
					scores[change.After.ID] = PastScores{step.Before.Scores(), step.Before.Own.Scored}
				}
			}
		}
	}
	return scores, nil
}
