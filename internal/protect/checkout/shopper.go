package checkout

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// What goes past these is left out, so that it neither slows a decision nor stops a sale. The schema states them.
const (
	longestText    = 1000 // in bytes
	MostLines      = 100
	MostCoupons    = 50
	MostAttributes = 10
)

// These are values of CreatedVia.
const (
	addingACard = "add-payment-method" // the attempt makes no order
	storeAPI    = "store-api"
)

// Shopper is who is checking out, and with what. Any of it may be blank or nonsense, which never stops a sale by
// itself.
type Shopper struct {
	Email, AccountEmail string
	AccountID           string
	SignedIn            bool
	Phone               string
	ShippingPhone       string
	Billing, Shipping   *Address

	IP, UserAgent string
	IPCountry     string

	Gateway string
	// These are set where a saved payment method was chosen.
	PaymentToken, CardFingerprint string

	Basket     *Basket
	CreatedVia string
	OrderID    string // where the order exists already
	// CartID is the same for all attempts to pay for one cart.
	CartID string

	// Preflight is set where the same attempt will be asked about again before it is paid.
	Preflight bool
	// CanChallenge is set by a caller that can have the shopper's browser solve a challenge.
	CanChallenge bool
	Solution     string
}

// Address is a billing or shipping address as it was typed.
type Address struct {
	Name, Company  string
	Line1, Line2   string
	City, Postcode string
	Country        string
}

// bounded gives a copy within the limits, whose addresses and basket are never nil.
func (s Shopper) bounded() Shopper {
	cut(&s.Email, &s.AccountEmail, &s.AccountID, &s.Phone, &s.IP, &s.UserAgent, &s.IPCountry)
	cut(&s.Gateway, &s.PaymentToken, &s.CardFingerprint, &s.CreatedVia, &s.OrderID, &s.Solution)
	cut(&s.ShippingPhone, &s.CartID)
	s.Billing = s.Billing.bounded()
	s.Shipping = s.Shipping.bounded()
	s.Basket = s.Basket.Bounded()
	return s
}

func (a *Address) bounded() *Address {
	if a == nil {
		return &Address{}
	}
	own := *a
	cut(&own.Name, &own.Company, &own.Line1, &own.Line2, &own.City, &own.Postcode, &own.Country)
	return &own
}

// cut takes the white space off first, or padding would push a blocked email out of sight.
func cut(texts ...*string) {
	for _, text := range texts {
		*text = strings.TrimSpace(*text)
		if len(*text) <= longestText {
			continue
		}
		end := longestText
		for end > 0 && !utf8.RuneStart((*text)[end]) {
			end--
		}
		*text = strings.Clone((*text)[:end])
	}
}

// pendingOrder builds the order that the attempt would become.
func (g *Gate) pendingOrder(a *Attempt) *models.Order {
	shopper, basket := &a.Shopper, a.Shopper.Basket
	order := woo.Form{
		Email: shopper.Email, Phone: shopper.Phone, ShippingPhone: shopper.ShippingPhone, AccountID: shopper.AccountID,
		Billing: woo.FormAddress(*shopper.Billing), Shipping: woo.FormAddress(*shopper.Shipping),
		IP: shopper.IP, UserAgent: shopper.UserAgent,
		Gateway: shopper.Gateway, CreatedVia: shopper.CreatedVia, ShippingMethod: basket.ShippingMethod,
	}.Order(g.hasher, woo.SharedRanges(a.Config.Settings), a.Now)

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
	payments := []models.Fingerprint{g.hasher.Token(shopper.PaymentToken), g.hasher.Card(shopper.CardFingerprint)}
	slices.Sort(payments)
	order.Fingerprints.Payments = slices.DeleteFunc(payments, func(value models.Fingerprint) bool { return value == 0 })
	order.Details.ShippingMethod = woo.MethodID(basket.ShippingMethod)
	order.Details.Discount, _ = basket.Discount.Value()
	order.Details.SignedIn = order.Details.SignedIn || shopper.SignedIn
	order.Details.IPCountry = woo.CountryCode(shopper.IPCountry)
	return order
}
