package woo

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// referenceKey is where Goodfaith's plugin saves the reference of the decision at checkout.
const referenceKey = "_goodfaith_reference"

// WooCommerce itself keeps no country of an IP address. Goodfaith's plugin saves what WooCommerce's geolocation said,
// and so does EU VAT Number.
var ipCountryKeys = []string{"_goodfaith_ip_country", "_customer_ip_country"}

// longestDetail is in characters.
const longestDetail = 100

// setDetails reads what only rules have a use for.
func setDetails(order *models.Order, r *record) {
	details := &order.Details
	details.Billing = localityOf(r.personal(fBillingPostcode), r.personal(fBillingCity))
	details.Shipping = localityOf(r.personal(fShippingPostcode), r.personal(fShippingCity))
	details.SignedIn = parseID(r.fields[fAccount]) > 0
	details.IPCountry = CountryCode(r.firstMeta(ipCountryKeys))
	details.Reference = Shortened(r.meta(referenceKey))
	details.Checks = checksOf(order.Gateway, r)
	if len(r.shipping) > 0 {
		details.ShippingMethod = MethodID(plain(r.shipping[0].method))
	}
	for _, item := range r.items {
		if item.isCoupon {
			details.Discount = details.Discount.Add(item.total())
		}
	}
}

func localityOf(postcode, town string) models.Locality {
	return models.Locality{
		Postcode: Shortened(strings.ToUpper(strings.Join(strings.Fields(postcode), ""))),
		Town:     Shortened(strings.ToLower(strings.Join(strings.Fields(town), " "))),
	}
}

// Shortened cuts a detail to the length that is kept.
func Shortened(text string) string {
	if len(text) <= longestDetail {
		return text
	}
	runes := []rune(text)
	return string(runes[:min(len(runes), longestDetail)])
}

// MethodID takes the instance off a shipping method, as in flat_rate:3.
func MethodID(method string) string {
	id, _, _ := strings.Cut(method, ":")
	return Shortened(strings.ToLower(id))
}

// CountryCode gives two capitals, or "". Cloudflare has XX for a country that it does not know.
func CountryCode(text string) string {
	code := strings.ToUpper(text)
	if len(code) != 2 || code == "XX" || strings.Trim(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		return ""
	}
	return code
}
