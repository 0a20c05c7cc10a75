package holds

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// ordersPatrolled bounds the work on a queue that nobody clears. Older holds still follow their orders' statuses.
const ordersPatrolled = 500

// Jobs are the background work.
func (d *Queue) Jobs() []background.Job {
	var verifiedAt time.Time
	verifyIfDue := func(ctx context.Context) error {
		watch, err := d.ledger.Store.View(ctx).OrderWatch()
		if err != nil || (watch.Stop == nil && d.ledger.Now().Sub(verifiedAt) < verifyEvery) {
			return err
		}
		verifiedAt = d.ledger.Now()
		return d.Verify(ctx)
	}
	return []background.Job{
		{Name: "watch held orders", Every: 10 * time.Second, Run: d.Patrol},
		{Name: "chase holds", Every: time.Minute, Run: d.Chase},
		{Name: "compare the REST API with the database", Every: 15 * time.Second, Run: verifyIfDue},
	}
}

// Patrol reads the orders in the queue again, for the changes that make no event or that no poll can see: a gateway's
// meta, a part's status, or a hold that was undone before it was ever read.
func (d *Queue) Patrol(ctx context.Context) error {
	view := d.ledger.Store.View(ctx)
	watched := store.HoldFilter{Open: new(true), Statuses: []models.HoldStatus{models.HoldWaiting, models.HoldHeld}}
	holds, err := view.Holds(watched, 0, ordersPatrolled)
	if err != nil || len(holds) == 0 {
		return err
	}
	orders, err := ordersOf(view, holds)
	if err != nil {
		return err
	}
	if err := d.reread(ctx, slices.Sorted(maps.Keys(orders))); err != nil {
		return err
	}
	return d.followAll(ctx, holds)
}

func (d *Queue) followAll(ctx context.Context, holds []*models.Hold) error {
	view := d.ledger.Store.View(ctx)
	orders, err := ordersOf(view, holds)
	if err != nil {
		return err
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return err
	}
	for _, hold := range holds {
		if d.nextStep(scorer, hold, orders) == nil {
			continue
		}
		if err := d.ledger.Update(ctx, func(c *ledger.Change) error { return d.follow(c, hold.ID) }); err != nil {
			return err
		}
	}
	return nil
}
