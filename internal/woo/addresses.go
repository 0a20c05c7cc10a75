package woo

import (
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// erased is what WooCommerce's eraser leaves. It can be told to clear some fields and not others.
const erased = "[deleted]"

func (r *record) personal(f field) string {
	if value := fromHTML(r.fields[f]); value != erased {
		return value
	}
	return ""
}

func addressesOf(order *models.Order, r *record) (billing, shipping identity.Address) {
	billing = identity.Address{
		Line1: r.personal(fBillingLine1), Line2: r.personal(fBillingLine2), Town: r.personal(fBillingCity),
		Postcode: r.personal(fBillingPostcode), Country: order.BillingCountry,
		Number: r.addressPart("billing", roleHouseNumber), Unit: r.addressPart("billing", roleUnit),
	}
	shipping = identity.Address{
		Line1: r.personal(fShippingLine1), Line2: r.personal(fShippingLine2), Town: r.personal(fShippingCity),
		Postcode: r.personal(fShippingPostcode), Country: order.ShippingCountry,
		Number: r.addressPart("shipping", roleHouseNumber), Unit: r.addressPart("shipping", roleUnit),
	}
	// When the shopper ships to the billing address, WooCommerce copies only its own fields.
	if shipping.Number == "" && shipping.Line1 == billing.Line1 && shipping.Postcode == billing.Postcode {
		shipping.Number = billing.Number
		if shipping.Unit == "" {
			shipping.Unit = billing.Unit
		}
	}
	return billing, shipping
}

func (b builder) setAddresses(order *models.Order, r *record) {
	billing, shipping := addressesOf(order, r)
	prints := &order.Fingerprints
	prints.BillingAddress = b.addressPrint(billing)
	prints.ShippingAddress = prints.BillingAddress
	if shipping != billing {
		prints.ShippingAddress = b.addressPrint(shipping)
	}
	isBillingToo := prints.ShippingAddress == prints.BillingAddress
	if prints.ShippingAddress != 0 {
		order.Traces.Pickup = b.pickupByAddress(shipping, prints.ShippingAddress, r.personal(fShippingCompany))
	}
	// Many carriers' plugins leave the shopper's own address on an order that goes to a pickup point.
	if prints.ShippingAddress != 0 && !isBillingToo && order.Traces.Pickup == "" {
		order.Traces.Pickup = pickupByCarrier(r)
	}
	billedToPickup := order.Traces.Pickup != ""
	if !isBillingToo {
		billedToPickup = b.pickupByAddress(billing, prints.BillingAddress, "") != ""
	}
	if billedToPickup {
		prints.BillingAddress = 0
	}
}

func (b builder) addressPrint(address identity.Address) models.Fingerprint {
	if isHub(address) {
		return 0
	}
	return b.hasher.Address(address)
}
