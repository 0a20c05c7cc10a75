package models

import "github.com/shopspring/decimal"

// OrderDetails are what rules can see of an order beyond what scoring needs.
type OrderDetails struct {
	Billing  Locality `cbor:"1,keyasint,omitzero"`
	Shipping Locality `cbor:"2,keyasint,omitzero"`

	ShippingMethod string          `cbor:"3,keyasint,omitempty"` // its id, such as flat_rate
	Discount       decimal.Decimal `cbor:"4,keyasint,omitzero"`  // what the coupons took off, with tax
	SignedIn       bool            `cbor:"5,keyasint,omitempty"`
	IPCountry      string          `cbor:"6,keyasint,omitempty"`
	// Reference is that of the decision at checkout, where the plugin has saved it on the order.
	Reference string     `cbor:"7,keyasint,omitempty"`
	Checks    CardChecks `cbor:"8,keyasint,omitzero"`
}

// Locality is the part of an address that is kept as text.
type Locality struct {
	Postcode string `cbor:"1,keyasint,omitempty"` // in capitals, with no spaces
	Town     string `cbor:"2,keyasint,omitempty"` // in lower case
}

// CardChecks are a gateway's findings on a payment, in the words of docs/rule-fields.md. Each is empty if unknown.
type CardChecks struct {
	RiskLevel    string `cbor:"1,keyasint,omitempty"`
	AVS          string `cbor:"2,keyasint,omitempty"`
	CVV          string `cbor:"3,keyasint,omitempty"`
	ThreeDSecure string `cbor:"4,keyasint,omitempty"`
}

// ShippingDiffers reports whether an order goes to another address than the billing one.
// It goes by the countries and postcodes where a street has no fingerprint.
func (o *Order) ShippingDiffers() bool {
	prints := o.Fingerprints
	if prints.BillingAddress != 0 && prints.ShippingAddress != 0 {
		return prints.BillingAddress != prints.ShippingAddress
	}
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	return differ(o.BillingCountry, o.ShippingCountry) ||
		differ(o.Details.Billing.Postcode, o.Details.Shipping.Postcode)
}
