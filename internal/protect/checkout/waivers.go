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
	waiverLifetime = 24 * time.Hour
	mostWaivers    = 1000
	// A block excepts at most this many customers, the latest.
	mostExceptions = 100
)

// findWaivers lets a waiver end after some declines, since a card tester can ask to be let through too.
func (g *Gate) findWaivers(_ context.Context, a *Attempt) error {
	limits := &a.Config.Settings.CardTesting
	for _, waiver := range a.Config.Waivers {
		if !waiver.Covers(a.Order, a.Now) {
			continue
		}
		subject := g.hasher.Label("pass's declines", waiver.Reference)
		if g.defence.EarlierDeclines(subject, limits, a.Now, a.Declined) < limits.Declines {
			a.waivers = append(a.waivers, waiver)
		}
	}
	return nil
}

// waives lifts the automatic defences together, so that the shopper does not run into the next one. A block or a
// freeze is the merchant's own decision, and is lifted only if the waiver was given for it.
func (a *Attempt) waives(reason Refusal) bool {
	return slices.ContainsFunc(a.waivers, func(waiver models.Pass) bool {
		if reason == Blocked || reason == Frozen {
			return waiver.Reason == string(reason)
		}
		return waiver.Reason != ""
	})
}

func (a *Attempt) waivesCoupon(code string) bool {
	return slices.ContainsFunc(a.waivers, func(waiver models.Pass) bool {
		return slices.Contains(waiver.Coupons, models.CouponCode(code))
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

// LetThrough gives the shopper of a refusal a waiver for a day, and excepts their email for good from the blocks on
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
	if err := addWaiver(c, refusal); err != nil {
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

// WaiverEnds is when the waiver that was given for a refusal ends.
func WaiverEnds(refusal *models.RefusedCheckout) time.Time {
	if refusal.LetThrough == nil {
		return time.Time{}
	}
	return refusal.LetThrough.At.Add(waiverLifetime)
}

func addWaiver(c *ledger.Change, refusal *models.RefusedCheckout) error {
	waivers, err := c.Tx.Waivers()
	if err != nil {
		return err
	}
	waivers = slices.DeleteFunc(waivers, func(p models.Pass) bool {
		return !c.Now.Before(p.Until) || p.Reference == refusal.Reference
	})
	if len(waivers) >= mostWaivers {
		return models.Errorf(models.CodeLimitExceeded, "reference",
			"%d shoppers were let through within a day, which is the limit", mostWaivers)
	}
	waiver := models.Pass{
		CustomerID: refusal.CustomerID, Until: WaiverEnds(refusal),
		Reference: refusal.Reference, Reason: refusal.Reason, Coupons: refusal.Coupons,
	}
	if waiver.CustomerID == "" {
		waiver.Device = refusal.Device
	}
	return c.Tx.PutWaivers(append(waivers, waiver))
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
