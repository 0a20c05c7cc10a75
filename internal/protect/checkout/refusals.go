package checkout

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostUnwritten    = 10_000
	refusalsPerWrite = 500
)

// keepRefusal comes before enforce, which drops what is not enforced. A challenge turns nobody away, and is not kept.
func (g *Gate) keepRefusal(_ context.Context, a *Attempt) error {
	decision := a.Decision
	if a.Declined || decision.Challenge != nil || (!a.Refused() && len(decision.RefusedCoupons) == 0) {
		return nil
	}
	order := a.Order
	kept := &models.RefusedCheckout{
		At: a.Now, Reference: decision.Reference, Enforced: a.Config.Settings.Checkout.Enforce,
		Reason: string(decision.Refusal), Detail: a.explainRefusal(), BlockIDs: a.blocked.IDs(),
		RuleID: a.refusedByRule, CouponMatches: a.couponMatches,
		CustomerID: order.CustomerID, Email: order.Email, Name: shortened(order.Name),
		Device: order.Fingerprints.Device, Network: identity.Network(a.Shopper.IP),
		OrderID: order.ID, Gateway: shortened(order.Gateway), Currency: shortened(order.Currency),
	}
	for _, code := range decision.RefusedCoupons {
		kept.Coupons = append(kept.Coupons, models.CouponCode(code))
	}
	if decision.Refusal == Blocked {
		kept.BlockedIDs = a.Who.BlockedIDs
	}
	if !order.TotalUnknown {
		kept.Total = new(order.Total)
	}
	if related := a.relatedCustomer(); related != kept.CustomerID {
		kept.RelatedID = related
	}
	g.refusals.Add(kept, mostUnwritten)
	return nil
}

// relatedCustomer is the blocked customer to whom the attempt is attributed, or else the signed-in account's customer.
func (a *Attempt) relatedCustomer() string {
	taken := a.blocked.Blocks
	if i := slices.IndexFunc(taken, func(block *models.Block) bool { return block.CustomerID != "" }); i >= 0 {
		return taken[i].CustomerID
	}
	if a.Decision.Refusal == Blocked && a.Who.Typed.Blocked() {
		return a.Who.Typed.BlockedAlias
	}
	return a.Who.AccountCustomerID
}

func (a *Attempt) explainRefusal() string {
	switch a.Decision.Refusal {
	case "":
		return "This person has used the coupon " + strings.Join(a.Decision.RefusedCoupons, ", ") + " already"
	case Blocked:
		return a.explainBlock()
	case LockedOut:
		return "The device or its IP address was locked out, after too many attempts or declines"
	case Frozen:
		return "Every checkout was frozen"
	case GatewayHidden:
		return "The payment method " + shortened(a.Shopper.Gateway) + " is not offered to this shopper"
	case CardTesting:
		return "It looked like the attempts of a card-testing attack"
	default:
		return a.refusalDetail
	}
}

func (a *Attempt) explainBlock() string {
	switch {
	case a.blocked.Impersonation != nil:
		return blocks.Describe(a.blocked.Blocks) + ", and nothing but the typed email is this customer's"
	case len(a.blocked.Blocks) > 0:
		return blocks.Describe(a.blocked.Blocks)
	case a.Who.Typed.Blocked():
		return "The email is blocked"
	}
	return "The account's email is blocked"
}

func shortened(text string) string { return fmt.Sprintf("%.100s", text) }

// Job stores the refusals.
func (g *Gate) Job() background.Job {
	return background.Job{Name: "keep refusals", Every: time.Second, Run: g.WriteRefusals}
}

// WriteRefusals stores this replica's refusals so far. Those that it cannot store wait for the next call.
func (g *Gate) WriteRefusals(ctx context.Context) error {
	err := g.refusals.Flush(refusalsPerWrite, func(batch []*models.RefusedCheckout) error {
		return g.ledger.Store.Update(store.Expendable(ctx), func(tx store.Tx) error {
			return addUnlessErased(tx, batch)
		})
	})
	if err != nil {
		return fmt.Errorf("store the refusals: %w", err)
	}
	if dropped := g.refusals.Dropped(); dropped > 0 {
		g.log.Warn("refusals came faster than they could be kept", "dropped", dropped)
	}
	return nil
}

// addUnlessErased leaves out the shoppers who were erased while their refusals waited.
func addUnlessErased(tx store.Tx, refusals []*models.RefusedCheckout) error {
	var ids []string
	for _, refusal := range refusals {
		ids = append(ids, refusal.CustomerID, refusal.RelatedID)
	}
	erasures, err := tx.Erasures(ids)
	if err != nil {
		return err
	}
	return tx.AddRefusals(slices.DeleteFunc(slices.Clone(refusals), func(r *models.RefusedCheckout) bool {
		return r.At.Before(erasures[r.CustomerID]) || r.At.Before(erasures[r.RelatedID])
	}))
}
