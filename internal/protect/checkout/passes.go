package checkout

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	passLifetime = 24 * time.Hour
	mostPasses   = 1000
	// A block excepts at most this many customers, the latest.
	mostExceptions = 100
)

// findPasses lets a pass end after some declines, since a card tester can ask to be let through too.
func (g *Gate) findPasses(ctx context.Context, a *Attempt) error {
	for _, pass := range a.policy.passes {
		if !pass.Covers(a.Order, a.Now) {
			continue
		}
		declines, err := g.earlierDeclines(ctx, a, g.Hasher.Label("pass's declines", pass.Reference))
		if err != nil {
			return err
		}
		if declines < a.Settings.CardTesting.Declines {
			a.passes = append(a.passes, pass)
		}
	}
	return nil
}

// passWaives lifts the automatic defences together, so that the shopper does not run into the next. A block or a freeze
// is the merchant's own word, and is lifted only if the pass was given for it.
func (a *Attempt) passWaives(reason Refusal) bool {
	return slices.ContainsFunc(a.passes, func(pass models.Pass) bool {
		if reason == Blocked || reason == Frozen {
			return pass.Reason == string(reason)
		}
		return pass.Reason != ""
	})
}

func (a *Attempt) passAllowsCoupon(code string) bool {
	return slices.ContainsFunc(a.passes, func(pass models.Pass) bool {
		return slices.Contains(pass.Coupons, models.CouponCode(code))
	})
}

var misread = strings.NewReplacer("O", "0", "I", "1", "L", "1", "-", "", " ", "", ".", "")

// SpellReference spells a reference as it is kept, however a shopper has quoted it.
func SpellReference(quoted string) string {
	const half = 4
	bare := misread.Replace(strings.ToUpper(strings.TrimSpace(quoted)))
	if len(bare) != 2*half {
		return bare
	}
	return bare[:half] + "-" + bare[half:]
}

// LetThrough gives the shopper of a refusal a pass for a day, and excepts their email for good from the blocks on
// values that stopped them.
func LetThrough(c *ledger.Change, reference string, by models.Actor, reason string) (*models.RefusedCheckout, error) {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return nil, err
	}
	found, err := c.Tx.Refusals(store.RefusalFilter{Reference: new(SpellReference(reference))}, 0, 1)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil,
			models.Errorf(models.CodeNotFound, "reference", "no kept refusal has the reference %.20q", reference)
	}
	refusal := found[0]
	if refusal.CustomerID == "" && refusal.Device == 0 {
		return nil, models.Errorf(models.CodeConflict, "reference",
			"this checkout had neither an email nor an IP address, so its shopper cannot be told from others")
	}
	refusal.LetThrough = decision
	if err := addPass(c, refusal); err != nil {
		return nil, err
	}
	if err := exceptFromBlocks(c.Tx, refusal); err != nil {
		return nil, err
	}
	if err := c.Tx.UpdateRefusals(refusal); err != nil {
		return nil, err
	}
	return refusal, c.Tx.Audit(c.Now, by, "SHOPPER_LET_THROUGH", refusal.Reference)
}

// PassEnds is when the pass that was given for a refusal ends.
func PassEnds(refusal *models.RefusedCheckout) time.Time {
	if refusal.LetThrough == nil {
		return time.Time{}
	}
	return refusal.LetThrough.At.Add(passLifetime)
}

func addPass(c *ledger.Change, refusal *models.RefusedCheckout) error {
	passes, err := c.Tx.Waivers()
	if err != nil {
		return err
	}
	passes = slices.DeleteFunc(passes, func(p models.Pass) bool {
		return !c.Now.Before(p.Until) || p.Reference == refusal.Reference
	})
	if len(passes) >= mostPasses {
		return models.Errorf(models.CodeLimitExceeded, "reference",
			"%d shoppers were let through within a day, which is the limit", mostPasses)
	}
	pass := models.Pass{
		CustomerID: refusal.CustomerID, Until: PassEnds(refusal),
		Reference: refusal.Reference, Reason: refusal.Reason, Coupons: refusal.Coupons,
	}
	if pass.CustomerID == "" {
		pass.Device = refusal.Device
	}
	return c.Tx.PutWaivers(append(passes, pass))
}

func exceptFromBlocks(tx store.Tx, refusal *models.RefusedCheckout) error {
	found, err := tx.BlocksByID(refusal.BlockIDs)
	if err != nil || refusal.CustomerID == "" {
		return err
	}
	for _, block := range found {
		others := slices.DeleteFunc(block.LetThrough, func(id string) bool { return id == refusal.CustomerID })
		block.LetThrough = append(others[max(len(others)+1-mostExceptions, 0):], refusal.CustomerID)
	}
	return tx.PutBlocks(found)
}
