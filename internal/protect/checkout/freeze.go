package checkout

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	longestFreeze = 15 * time.Minute
	freezesKept   = 20
)

func (g *Gate) refuseFrozen(_ context.Context, a *Attempt) error {
	freeze := a.Config.Freeze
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
	if err != nil {
		return err
	}
	if duration > longestFreeze {
		return models.Errorf(models.CodeLimitExceeded, "minutes",
			"a freeze lasts at most %.0f minutes, so that a forgotten one cannot close the shop",
			longestFreeze.Minutes())
	}
	switches, err := c.Tx.Switches()
	if err != nil {
		return err
	}
	if last := switches.Freeze; last != nil {
		past := models.Freeze{Until: last.Until, Decision: models.Decision{At: last.Decision.At}}
		if past.Until.After(c.Now) {
			past.Until = c.Now
		}
		kept := switches.PastFreezes[max(len(switches.PastFreezes)+1-freezesKept, 0):]
		switches.PastFreezes = append(slices.Clip(kept), past)
	}
	switches.Freeze = &models.Freeze{Until: c.Now.Add(duration), Decision: *decision}
	action, detail := "CHECKOUT_FROZEN", duration.String()
	if duration == 0 {
		switches.Freeze, action, detail = nil, "CHECKOUT_UNFROZEN", ""
	}
	if err := c.Tx.PutSwitches(switches); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, action, detail)
}
