package woo

import (
	"cmp"
	"net/netip"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Form is what a shopper has typed at a checkout, before there is an order.
type Form struct {
	Email, Phone, AccountID string
	ShippingPhone           string
	Billing, Shipping       FormAddress
	IP, UserAgent           string
	Gateway, CreatedVia     string
	ShippingMethod          string
}

// FormAddress is an address as it was typed.
type FormAddress struct {
	Name, Company  string
	Line1, Line2   string
	City, Postcode string
	Country        string
}

// placeholderEmail lets a form without a usable email have fingerprints. An order without an email gets none.
const placeholderEmail = "nobody@example.invalid"

// Order reads the form in the same way as the resulting order will be read, so both have the same fingerprints and
// traces. The result has no amounts and no lines.
func (f Form) Order(hasher *identity.Hasher, sharedRanges []netip.Prefix, now time.Time) *models.Order {
	reader := &Reader{SharedRanges: sharedRanges, Now: now, location: time.UTC}
	email := identity.Email(f.Email)
	r := f.record()
	r.fields[fEmail] = cmp.Or(email, placeholderEmail)
	r.fields[fCreated] = now.UTC().Format(time.DateTime)
	order := builder{batch: reader.newBatch(), hasher: hasher}.order(r)
	if email == "" {
		order.CustomerID, order.Email, order.Fingerprints.Mailbox = "", "", 0
	}
	return order
}

func (f Form) record() *record {
	shipping := []*item{{isShipping: true, method: f.ShippingMethod}}
	return &record{isOrder: true, shipping: shipping, fields: [fieldCount]string{
		fStatus: models.StatusPending, fTotal: "0", fGateway: f.Gateway, fCreatedVia: f.CreatedVia,
		fFirstName: f.Billing.Name, fPhone: f.Phone, fAccount: f.AccountID, fIP: f.IP, fUserAgent: f.UserAgent,

		fBillingLine1: f.Billing.Line1, fBillingLine2: f.Billing.Line2, fBillingCity: f.Billing.City,
		fBillingPostcode: f.Billing.Postcode, fBillingCountry: f.Billing.Country,

		fShippingLine1: f.Shipping.Line1, fShippingLine2: f.Shipping.Line2, fShippingCity: f.Shipping.City,
		fShippingPostcode: f.Shipping.Postcode, fShippingCountry: f.Shipping.Country,
		fShippingCompany: f.Shipping.Company, fShippingPhone: f.ShippingPhone,
	}}
}
