package checkout

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// foreseeOrder works out the order that the attempt would become.
func (g *Gate) foreseeOrder(_ context.Context, a *Attempt) error {
	shopper, basket := &a.Shopper, a.Shopper.Basket
	order := woo.Form{
		Email: shopper.Email, Phone: shopper.Phone, AccountID: shopper.AccountID,
		Billing: woo.FormAddress(*shopper.Billing), Shipping: woo.FormAddress(*shopper.Shipping),
		IP: shopper.IP, UserAgent: shopper.UserAgent,
		Gateway: shopper.Gateway, CreatedVia: shopper.CreatedVia, ShippingMethod: basket.ShippingMethod,
	}.Order(g.Hasher, a.policy.sharedRanges, a.Now)

	order.ID = parseID(shopper.OrderID)
	order.Currency = cmp.Or(basket.Currency, a.Scorer.Shop().Currency)
	order.Lines = basket.OrderLines()
	total, known := basket.Total.Value()
	order.Total, order.TotalUnknown = total, !known
	for _, code := range basket.Coupons {
		if code != "" {
			order.Coupons = append(order.Coupons, strings.ToLower(code))
		}
	}
	payments := []models.Fingerprint{g.Hasher.Token(shopper.PaymentToken), g.Hasher.Card(shopper.CardFingerprint)}
	slices.Sort(payments)
	order.Fingerprints.Payments = slices.DeleteFunc(payments, func(value models.Fingerprint) bool { return value == 0 })
	order.Details.ShippingMethod = woo.MethodID(basket.ShippingMethod)
	order.Details.Discount, _ = basket.Discount.Value()
	order.Details.SignedIn = order.Details.SignedIn || shopper.SignedIn
	order.Details.IPCountry = woo.CountryCode(shopper.IPCountry)
	a.Order = order
	return nil
}
