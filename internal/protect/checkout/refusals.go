package checkout

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/models"
)

// keepRefusal comes before enforce, which drops what is not enforced. A challenge turns nobody away, and is not kept.
func (g *Gate) keepRefusal(_ context.Context, a *Attempt) error {
	decision := a.Decision
	if a.Declined || decision.Challenge != nil || (!a.Refused() && len(decision.RefusedCoupons) == 0) {
		return nil
	}
	order := a.Order
	kept := &models.RefusedCheckout{
		At: a.Now, Reference: decision.Reference, Enforced: a.Settings.Checkout.Enforce,
		Reason: string(decision.Refusal), Detail: a.explainRefusal(), BlockIDs: a.blocked.IDs(),
		RuleID:     a.refusedByRule,
		CustomerID: order.CustomerID, Email: order.Email, Name: shortened(order.Name),
		Device: order.Fingerprints.Device, Network: networkOf(a.Shopper.IP),
		OrderID: order.ID, Gateway: shortened(order.Gateway), Currency: shortened(order.Currency),
	}
	for _, code := range decision.RefusedCoupons {
		kept.Coupons = append(kept.Coupons, models.CouponCode(code))
	}
	if !order.TotalUnknown {
		kept.Total = new(order.Total)
	}
	related, err := g.recognised(a)
	if err != nil {
		g.Log.Error("cannot tell whose block refused a checkout", "error", err)
	}
	if related != kept.CustomerID {
		kept.RelatedID = related
	}
	g.refusals.add(kept)
	return nil
}

// recognised gives the blocked customer whom the attempt is put down to, or else the signed-in account's.
func (g *Gate) recognised(a *Attempt) (string, error) {
	taken := a.blocked.Blocks
	if i := slices.IndexFunc(taken, func(block *models.Block) bool { return block.CustomerID != "" }); i >= 0 {
		return taken[i].CustomerID, nil
	}
	if a.Decision.Refusal == Blocked && isBlocked(a.Who.Typed) {
		return a.View.BlockedAlias(g.Hasher.Mailbox(a.Shopper.Email))
	}
	return g.accountCustomerID(a), nil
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
	case isBlocked(a.Who.Typed):
		return "The email is blocked"
	}
	return "The account's email is blocked"
}

func shortened(text string) string { return fmt.Sprintf("%.100s", text) }

// networkOf gives as much of an IP address as is ever kept.
func networkOf(text string) string {
	address, valid := identity.ParseIP(text)
	switch {
	case !valid:
		return ""
	case address.Is6():
		return netip.PrefixFrom(address, 48).Masked().String()
	}
	return netip.PrefixFrom(address, 24).Masked().String()
}
