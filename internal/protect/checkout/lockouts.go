package checkout

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// countForLockouts notes the attempt or the decline, and finds the end of any lockout that is then in force.
func (g *Gate) countForLockouts(ctx context.Context, a *Attempt) error {
	if a.trust == bypass || !a.takesCard() {
		return nil
	}
	sources := g.sourcesOf(a)
	subjects := make([]models.Fingerprint, len(sources))
	for i, s := range sources {
		subjects[i] = s.Subject
	}
	// A solution answers an attempt that has been counted, and a preflight comes before one that will be.
	counts := a.Declined || (!a.solved && !a.Shopper.Preflight)
	var began bool
	update := g.Ledger.Store.UpdateMostlyNewCounters
	if a.Declined || a.solved { // its attempt has been here already
		update = g.Ledger.Store.UpdateCounters
	}
	err := update(ctx, subjects, func(counters map[models.Fingerprint]*store.Counter) {
		began = false
		// What is refused is not counted, so a lockout ends on time and one device cannot lock out its whole IP.
		if counts && !a.Now.Before(lockedUntil(a, counters)) {
			for _, s := range sources {
				began = s.note(counters[s.Subject], a) || began
			}
		}
		a.lockedUntil = lockedUntil(a, counters)
	})
	if began {
		g.attacked.Notify()
	}
	return err
}

func lockedUntil(a *Attempt, counters map[models.Fingerprint]*store.Counter) time.Time {
	var until int64
	for _, counter := range counters {
		if !excused(counter, a) {
			until = max(until, counter.LockedUntil)
		}
	}
	return time.UnixMilli(until)
}

// excused reports whether a counter's declines are those of one shopper who has kept trying through an outage.
func excused(c *store.Counter, a *Attempt) bool {
	alone := len(c.Shoppers) == 1 && c.Shoppers[0] != 0 && c.Shoppers[0] == a.mailbox()
	return alone && len(c.Declines) < 2*a.Settings.CardTesting.SlowDeclines && a.verdict.GatewayInTrouble(a.Now)
}

func (g *Gate) refuseLockedOut(_ context.Context, a *Attempt) error {
	if a.Now.Before(a.lockedUntil) {
		a.refuseUntil(LockedOut, a.lockedUntil)
	}
	return nil
}
