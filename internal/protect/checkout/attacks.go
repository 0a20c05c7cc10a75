package checkout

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

// These bound what a flood of distinct devices can store.
const (
	mostCounters       = 200_000
	mostAttacksPerHour = 600
)

var defence = models.Actor{Name: "card-testing defence"}

// Jobs do what takes the state's write lock, which a checkout leaves for later, and keep the counters few.
func (g *Gate) Jobs() []background.Job {
	return []background.Job{
		g.refusalsJob(),
		{Name: "read new blocks", Every: time.Second, Run: g.fillSieve},
		{Name: "share sightings", Every: time.Second, Run: g.shareSightings},
		{Name: "report attacks", Every: 5 * time.Second, On: &g.attacked, Run: g.ReportAttacks},
		{Name: "expire taints", Every: 10 * time.Minute, Run: g.ExpireTaints},
		{Name: "prune counters", Every: 10 * time.Second, Run: func(ctx context.Context) error {
			_, err := g.Ledger.Store.PruneCounters(ctx, g.Ledger.Clock.Now(), mostCounters)
			return err
		}},
	}
}

// ReportAttacks records what is new of lockouts and of attacks on the whole shop.
func (g *Gate) ReportAttacks(ctx context.Context) error {
	if err := g.ReportShopAttacks(ctx); err != nil {
		return err
	}
	return g.reportLockouts(ctx)
}

func (g *Gate) reportLockouts(ctx context.Context) error {
	for {
		counters, err := g.Ledger.Store.UnreportedCounters(ctx, 100)
		if err != nil || len(counters) == 0 {
			return err
		}
		err = g.Ledger.Update(ctx, func(c *ledger.Change) error { return recordLockouts(c, counters) })
		if err != nil {
			return err
		}
		if err := g.markReported(ctx, counters); err != nil {
			return err
		}
	}
}

func (g *Gate) markReported(ctx context.Context, counters []*store.Counter) error {
	reported := map[models.Fingerprint]int64{}
	for _, counter := range counters {
		reported[counter.Subject] = counter.LockedUntil
	}
	subjects := slices.Collect(maps.Keys(reported))
	return g.Ledger.Store.UpdateCounters(ctx, subjects, func(current map[models.Fingerprint]*store.Counter) {
		for subject, counter := range current {
			counter.Unreported = counter.Unreported && counter.LockedUntil > reported[subject]
		}
	})
}

func recordLockouts(c *ledger.Change, counters []*store.Counter) error {
	lastHour := store.EventFilter{
		Kinds: []models.EventKind{models.EventCardTestingAttack}, From: new(c.Now.Add(-time.Hour)),
	}
	recent, err := c.Tx.Events(lastHour, 0, -1)
	if err != nil {
		return err
	}
	room := mostAttacksPerHour - len(recent)
	for _, counter := range counters {
		attack := *counter.Attack
		same := func(e models.Event) bool { return e.Attack.Subject == attack.Subject && e.Attack.At.Equal(attack.At) }
		// Another replica, or this one before a crash, may have got here first.
		if slices.ContainsFunc(recent, same) {
			continue
		}
		attack.Tainted, err = taintIfDeserved(c, counter)
		if err != nil {
			return err
		}
		if room > 0 {
			room--
			c.Record(models.EventCardTestingAttack, "", models.Event{Attack: &attack})
		}
	}
	return nil
}

// Clear ends a lockout, and forgets the counts and the earlier lockouts of its device or IP address.
func (g *Gate) Clear(ctx context.Context, subject models.Fingerprint, by models.Actor) (wasLocked bool, err error) {
	if err := g.reportLockouts(ctx); err != nil {
		return false, err
	}
	err = g.updateCounter(ctx, subject, func(counter *store.Counter) {
		wasLocked = counter.LockedUntil > g.Ledger.Clock.Now().UnixMilli()
		if counter.Slate == nil {
			*counter = store.Counter{Subject: subject}
		}
	})
	if err != nil || !wasLocked {
		return false, err
	}
	return true, g.Ledger.Update(ctx, func(c *ledger.Change) error {
		return c.Tx.Audit(c.Now, by, "LOCKOUT_CLEARED", subject.String())
	})
}
