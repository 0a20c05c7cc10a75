package checkout

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const longestFreeze = 15 * time.Minute

func (g *Gate) refuseFrozen(_ context.Context, a *Attempt) error {
	freeze := a.policy.freeze
	if freeze == nil || !a.Now.Before(freeze.Until) {
		return nil
	}
	until := freeze.Until
	if a.lockedUntil.After(until) {
		until = a.lockedUntil
	}
	a.refuseUntil(Frozen, until)
	return nil
}

// Freeze stops every checkout for some time. 0 ends a freeze.
func Freeze(c *ledger.Change, duration time.Duration, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	switch {
	case err != nil:
		return err
	case duration > longestFreeze:
		return models.Errorf(models.CodeLimitExceeded, "minutes",
			"a freeze lasts at most %.0f minutes, so that a forgotten one cannot close the shop",
			longestFreeze.Minutes())
	case duration == 0:
		c.Progress.Freeze = nil
		return c.Tx.Audit(c.Now, by, "CHECKOUT_UNFROZEN", "")
	}
	c.Progress.Freeze = &models.Freeze{Until: c.Now.Add(duration), Decision: *decision}
	return c.Tx.Audit(c.Now, by, "CHECKOUT_FROZEN", duration.String())
}
