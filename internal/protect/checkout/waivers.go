package checkout

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostWaivers = 1000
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

// waives reports whether a waiver lifts a refusal. The three card-testing defences are one cause, so that the shopper
// does not run into the next one. Blocks, rules and payment methods are waived one by one, and not here.
func (a *Attempt) waives(reason Refusal) bool {
	switch reason {
	case LockedOut, CardTesting, Unsolved:
		return a.waivesAutomatic(func(waiver models.Pass) bool {
			return waiver.Reason == string(LockedOut) || waiver.Reason == string(CardTesting)
		})
	case Frozen:
		return slices.ContainsFunc(a.waivers, func(waiver models.Pass) bool {
			return waiver.Reason == string(Frozen) && !a.Config.Freeze.Decision.At.After(waiver.GivenAt())
		})
	default:
		return false
	}
}

// waivesAutomatic looks for a waiver that was given for a cause, or for an earlier release's waiver with no scope.
func (a *Attempt) waivesAutomatic(isFor func(models.Pass) bool) bool {
	return slices.ContainsFunc(a.waivers, func(waiver models.Pass) bool {
		return waiver.Reason != "" && (waiver.Scope == nil || isFor(waiver))
	})
}

// WaivesRule reports whether staff have let the shopper through a rule.
func (a *Attempt) WaivesRule(id int64) bool {
	return a.waivesAutomatic(func(waiver models.Pass) bool {
		return waiver.Reason == string(ByRule) && waiver.Scope.RuleID == id
	})
}

// WaivesGateway reports whether staff have let the shopper use a withheld payment method.
func (a *Attempt) WaivesGateway(gateway string) bool {
	return a.waivesAutomatic(func(waiver models.Pass) bool {
		return waiver.Reason == string(GatewayHidden) && waiver.Scope.Gateway == shortened(gateway)
	})
}

func (a *Attempt) waivesCustomerBlock(id string) bool {
	return slices.ContainsFunc(a.waivers, func(waiver models.Pass) bool { return waiver.LiftsCustomerBlock(id) })
}

func (a *Attempt) waivesBlock(block *models.Block) bool {
	return slices.ContainsFunc(a.waivers, func(waiver models.Pass) bool { return waiver.LiftsBlock(block) })
}

// couponWaiver returns the waiver that gives the shopper a coupon, or nil. A waiver is good for one accepted order.
func (a *Attempt) couponWaiver(code string) (*models.Pass, error) {
	for _, waiver := range slices.Backward(a.waivers) {
		if !slices.Contains(waiver.Coupons, code) {
			continue
		}
		orders, err := ordersWithCoupons(a.View, a.Scorer, waiver.CustomerID, code)
		if err != nil {
			return nil, err
		}
		spends := func(order *models.Order) bool {
			acceptedBefore := order.CreatedAt.Before(waiver.GivenAt()) && order.PaidAt.Before(waiver.GivenAt())
			return order.ID != a.Order.ID && !acceptedBefore && !predates(order, &waiver)
		}
		if slices.ContainsFunc(orders, spends) {
			return nil, nil
		}
		return &waiver, nil
	}
	return nil, nil
}

// predates reports whether an order was known to have its coupon when a waiver was given. The waiver may be nil.
func predates(order *models.Order, waiver *models.Pass) bool {
	return waiver != nil && waiver.Scope != nil && slices.Contains(waiver.Scope.CouponOrderIDs, order.ID)
}

// ordersWithCoupons lists those of a customer's latest accepted orders that have any of some coupons.
func ordersWithCoupons(
	view store.View, scorer *engine.Scorer, customerID string, codes ...string,
) ([]*models.Order, error) {
	if customerID == "" || len(codes) == 0 {
		return nil, nil
	}
	orders, err := view.NewestOrdersOf(customerID)
	return slices.DeleteFunc(orders, func(order *models.Order) bool {
		return !scorer.Accepts(order) || !overlap(order.Coupons, codes)
	}), err
}

func overlap(some, others []string) bool {
	return slices.ContainsFunc(some, func(text string) bool { return slices.Contains(others, text) })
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

// LetThrough waives the cause of a refusal for a day, and excepts the shopper's email from the blocks on values that
// stopped them until EndLetThrough is called.
func LetThrough(c *ledger.Change, reference string, by models.Actor, reason string) (*models.RefusedCheckout, error) {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return nil, err
	}
	refusal, err := findRefusal(c.Tx.View, reference)
	if err != nil {
		return nil, err
	}
	if refusal.CustomerID == "" && refusal.Device == 0 {
		return nil, models.Errorf(models.CodeConflict, "reference",
			"this checkout had neither an email nor an IP address, so its shopper cannot be told from others")
	}
	refusal.LetThrough, refusal.WaiverEnded = decision, nil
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

// EndLetThrough ends the waiver of a refusal, and removes its exceptions from blocks. It also ends the shopper's other
// waivers for the same cause, or the shopper would still pass.
func EndLetThrough(c *ledger.Change, reference string, by models.Actor) (*models.RefusedCheckout, error) {
	refusal, err := findRefusal(c.Tx.View, reference)
	if err != nil {
		return nil, err
	}
	if refusal.LetThrough == nil {
		return nil, models.Errorf(models.CodeConflict, "reference",
			"the shopper of the refusal %s was not let through", refusal.Reference)
	}
	if refusal.WaiverEnded != nil {
		return refusal, nil
	}
	waivers, err := c.Tx.Waivers()
	if err != nil {
		return nil, err
	}
	references := []string{refusal.Reference}
	for _, waiver := range waivers {
		if waiver.Until.After(c.Now) && hasSameCause(waiver, refusal) {
			references = append(references, waiver.Reference)
		}
	}
	if err := c.EndWaivers(references, by); err != nil {
		return nil, err
	}
	return findRefusal(c.Tx.View, reference)
}

func hasSameCause(waiver models.Pass, refusal *models.RefusedCheckout) bool {
	sameDevice := refusal.CustomerID != "" || waiver.Device == refusal.Device
	if waiver.CustomerID != refusal.CustomerID || !sameDevice {
		return false
	}
	switch reason := Refusal(refusal.Reason); {
	case reason == "":
		return overlap(waiver.Coupons, refusal.Coupons)
	case reason == LockedOut || reason == CardTesting:
		return waiver.Reason == string(LockedOut) || waiver.Reason == string(CardTesting)
	case waiver.Reason != refusal.Reason:
		return false
	case waiver.Scope != nil && reason == GatewayHidden:
		return waiver.Scope.Gateway == refusal.Gateway
	}
	return waiver.Scope == nil || waiver.Scope.RuleID == refusal.RuleID
}

func findRefusal(view store.View, reference string) (*models.RefusedCheckout, error) {
	found, err := view.Refusals(store.RefusalFilter{Reference: new(SpellReference(reference))}, 0, 1)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil,
			models.Errorf(models.CodeNotFound, "reference", "no kept refusal has the reference %.20q", reference)
	}
	return found[0], nil
}

// WaiverEnds is when the waiver that was given for a refusal ends.
func WaiverEnds(refusal *models.RefusedCheckout) time.Time {
	if refusal.LetThrough == nil {
		return time.Time{}
	}
	ends := refusal.LetThrough.At.Add(models.PassLifetime)
	if ended := refusal.WaiverEnded; ended != nil && ended.At.Before(ends) {
		return ended.At
	}
	return ends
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
	if waiver.Scope, err = scopeOf(c, refusal); err != nil {
		return err
	}
	return c.Tx.PutWaivers(append(waivers, waiver))
}

func scopeOf(c *ledger.Change, refusal *models.RefusedCheckout) (*models.PassScope, error) {
	scope := &models.PassScope{GivenAt: c.Now, RuleID: refusal.RuleID, Gateway: refusal.Gateway}
	orders, err := ordersWithCoupons(c.Tx.View, c.Scorer, refusal.CustomerID, refusal.Coupons...)
	for _, order := range orders {
		scope.CouponOrderIDs = append(scope.CouponOrderIDs, order.ID)
	}
	if err != nil || refusal.Reason != string(Blocked) {
		return scope, err
	}
	ids := append([]string{refusal.CustomerID}, refusal.BlockedIDs...)
	if len(refusal.BlockIDs) == 0 { // an earlier release named the blocked customer only here
		ids = append(ids, refusal.RelatedID)
	}
	customers, err := c.Tx.Customers(ids)
	for _, id := range slices.Sorted(maps.Keys(customers)) {
		if customers[id].Blocked() {
			scope.BlockedIDs = append(scope.BlockedIDs, id)
		}
	}
	scope.LastBlockID = c.LastID("blocks")
	return scope, err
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
