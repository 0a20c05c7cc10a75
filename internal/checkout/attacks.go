package checkout

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/schedule"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These bound what a flood of distinct devices can store.
const (
	mostCounters       = 200_000
	mostAttacksPerHour = 600
	mostTaints         = 100_000
	mostOverrides      = 1000
)

var defence = models.Actor{Name: "card-testing defence"}

// Jobs turn lockouts into events, and keep the counters few.
func (g *Gate) Jobs() []schedule.Job {
	return []schedule.Job{
		{Name: "report attacks", Every: 5 * time.Second, On: &g.lockedOut, Run: g.ReportAttacks},
		{Name: "prune counters", Every: 10 * time.Second, Run: func(ctx context.Context) error {
			_, err := g.Ledger.Store.PruneCounters(ctx, g.Ledger.Clock.Now(), mostCounters)
			return err
		}},
	}
}

// ReportAttacks records an event for each new lockout, and taints a device at its second. That takes the state's
// write lock, which is why a checkout leaves it for later.
func (g *Gate) ReportAttacks(ctx context.Context) error {
	for {
		counters, err := g.Ledger.Store.UnreportedCounters(ctx, 100)
		if err != nil || len(counters) == 0 {
			return err
		}
		if err := g.Ledger.Update(ctx, func(c *ledger.Change) error { return report(c, counters) }); err != nil {
			return err
		}
		reported := map[models.Fingerprint]int64{}
		for _, counter := range counters {
			reported[counter.Subject] = counter.LockedUntil
		}
		err = g.Ledger.Store.UpdateCounters(ctx, slices.Collect(maps.Keys(reported)), func(current map[models.Fingerprint]*store.Counter) {
			for subject, counter := range current {
				counter.Unreported = counter.Unreported && counter.LockedUntil > reported[subject]
			}
		})
		if err != nil {
			return err
		}
	}
}

func report(c *ledger.Change, counters []*store.Counter) error {
	recent, recentErr := c.Tx.Events(store.EventFilter{Kinds: []models.EventKind{models.EventCardTestingAttack}, From: new(c.Now.Add(-time.Hour))}, 0, -1)
	taints, err := c.Tx.CountTaints()
	if err := cmp.Or(recentErr, err); err != nil {
		return err
	}
	room := mostAttacksPerHour - len(recent)
	for _, counter := range counters {
		attack := *counter.Attack
		// Another replica, or this one before a crash, may have got here first.
		if slices.ContainsFunc(recent, func(e models.Event) bool { return e.Attack.Subject == attack.Subject && e.Attack.At.Equal(attack.At) }) {
			continue
		}
		if attack.Repeat && attack.Scope == models.ScopeDevice && attack.IP != 0 && taints < mostTaints {
			if attack.Tainted, err = taintUnlessCommon(c, attack); err != nil {
				return err
			}
			taints++
		}
		if room--; room >= 0 {
			c.Record(models.EventCardTestingAttack, "", models.Event{Attack: &attack})
		}
	}
	return nil
}

func taintUnlessCommon(c *ledger.Change, attack models.Attack) (bool, error) {
	limit := c.Scorer.Settings().Links.CommonIPAbove
	holders, err := c.Tx.Holders([]models.Fingerprint{attack.IP}, limit)
	if err != nil || len(holders[attack.IP]) > limit {
		return false, err
	}
	return true, c.SetTainted(attack.Subject, true, defence, "Locked out a second time for card testing.")
}

// Clear ends a lockout, and forgets the counts and the earlier lockouts of its device or IP address.
func (g *Gate) Clear(ctx context.Context, subject models.Fingerprint, by models.Actor) (wasLocked bool, err error) {
	if err := g.ReportAttacks(ctx); err != nil {
		return false, err
	}
	err = g.Ledger.Store.UpdateCounters(ctx, []models.Fingerprint{subject}, func(counters map[models.Fingerprint]*store.Counter) {
		wasLocked, *counters[subject] = counters[subject].LockedUntil > g.Ledger.Clock.Now().UnixMilli(), store.Counter{Subject: subject}
	})
	if err != nil || !wasLocked {
		return false, err
	}
	return true, g.Ledger.Update(ctx, func(c *ledger.Change) error { return c.Tx.Audit(c.Now, by, "LOCKOUT_CLEARED", subject.String()) })
}

// SetOverride gives a device thresholds of its own, or takes them away if override is nil.
func SetOverride(c *ledger.Change, device models.Fingerprint, override *models.DeviceOverride, by models.Actor) error {
	if err := c.Tx.SetDeviceOverride(device, override); err != nil {
		return err
	}
	all, err := c.Tx.DeviceOverrides()
	if len(all) > mostOverrides {
		return models.Errorf(models.CodeLimitExceeded, "device", "%d devices have an override already, which is the limit", mostOverrides)
	}
	return cmp.Or(err, c.Tx.Audit(c.Now, by, "DEVICE_OVERRIDE_CHANGED", device.String()))
}
