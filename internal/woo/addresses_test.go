package woo_test

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func inLeeds(company, line string) mockshop.Address {
	return mockshop.Address{Company: company, Line1: line, City: "Leeds", Postcode: "LS1 6AA", Country: "GB"}
}

func TestPickupPoints(t *testing.T) {
	home, square := inLeeds("", "38 Holly Grove"), inLeeds("", "1 Market Square")
	sent := func(to mockshop.Address, method, name string, m meta) mockshop.Order {
		who := mockshop.Shopper{Billing: home, Shipping: to}
		return mockshop.Order{Shopper: who, ShippingMethod: method, ShippingName: name, Meta: m}
	}
	point := meta{"_parcel_machine_id": "KRA01"}
	checkExamples(t, func(o *models.Order) bool { return o.Traces.Pickup != "" }, map[string]example[bool]{
		"named as the company": {sent(inLeeds("Parcel locker LDS000", "1 Market Square"), "", "", nil), true},
		"named in the street":  {sent(inLeeds("", "Packstation 123"), "", "", nil), true},
		"by the method's id":   {sent(square, "dpd_parcelshop", "DPD", nil), true},
		"by the method's name": {sent(square, "flat_rate", "Point Relais", nil), true},
		"by a carrier's meta":  {sent(square, "flat_rate", "InPost", point), true},
		"by a carrier's options": {
			sent(square, "", "", meta{"_myparcel_delivery_options": `{"type":"pickup"}`}), true,
		},
		"a gift":                    {sent(square, "flat_rate", "Standard", nil), false},
		"a street named Locker":     {sent(inLeeds("", "Locker Lane 5"), "", "", nil), false},
		"the shopper's own address": {sent(home, "local_pickup", "", nil), false},
		"a point that was given up": {sent(square, "flat_rate", "Home delivery", point), false},
		"a point that is empty":     {sent(square, "", "", meta{"_parcel_machine_id": ""}), false},
	})
}

func TestTheShopsOwnAddressIsAPickupPoint(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		var id int64
		s.write(func(w *mockshop.Writer) {
			w.SetOption("woocommerce_store_address", "1 Market Sq")
			w.SetOption("woocommerce_store_postcode", "LS16AA")
			w.SetOption("woocommerce_default_country", "GB:LDS")
			counter := inLeeds("", "1 Market Square")
			id = place(w, mockshop.Order{Shopper: mockshop.Shopper{Billing: counter, Shipping: counter}}).ID
		})
		order := newShop(t, s.Shop).read()[id]
		same(t, "the evidence", order.Traces.Pickup, "it is the shop's own address")
		same(t, "the billing address", order.Fingerprints.BillingAddress, 0)
	})
}

func TestAnAddressIsPutTogether(t *testing.T) {
	at := func(line string, m meta) mockshop.Order {
		address := mockshop.Address{Line1: line, City: "Köln", Postcode: "50667", Country: "DE"}
		return mockshop.Order{Shopper: mockshop.Shopper{Billing: address, Shipping: address}, Meta: m}
	}
	door := hasher.Address(identity.Address{Line1: "Grosse Strasse 5", Postcode: "50667", Country: "DE"})
	shipping := func(o *models.Order) models.Fingerprint { return o.Fingerprints.ShippingAddress }
	checkExamples(t, shipping, map[string]example[models.Fingerprint]{
		"whole":                      {at("Große Straße 5", nil), door},
		"a number in meta":           {at("Große Straße", meta{"_shipping_house_number": "5"}), door},
		"the billing address's":      {at("Große Straße", meta{"_billing_number": "5"}), door},
		"a block checkout's field":   {at("Große Straße", meta{"_wc_shipping/shop/house-number": "5"}), door},
		"a tax number is none":       {at("Große Straße", meta{"_billing_vat_number": "5"}), 0},
		"no number":                  {at("Große Straße", nil), 0},
		"UTF-8 read as latin1":       {at("GroÃŸe StraÃŸe 5", nil), door},
		"and then read so once more": {at("GroÃƒÅ¸e StraÃƒÅ¸e 5", nil), door},
		"entities":                   {at("Gro&szlig;e Stra&#223;e 5", nil), door},
		"Persian digits":             {at("Große Straße ۵", nil), door},
	})
}

func TestNamesInAnyEncoding(t *testing.T) {
	examples := map[string]example[string]{}
	for stored, want := range map[string]string{
		"MÃ¼ller": "Müller", "Müller": "Müller", "Ð˜Ð²Ð°Ð½": "Иван", "João": "João", "CAFÉ®": "CAFÉ®",
		"A &amp; B": "A &amp; B",
	} {
		examples[stored] = example[string]{mockshop.Order{Shopper: mockshop.Shopper{LastName: stored}}, want}
	}
	checkExamples(t, func(o *models.Order) string { return o.Name }, examples)
}

func TestAMarketplacesRelayDetailsStandForNobody(t *testing.T) {
	hub := mockshop.Address{Line1: "1850 Airport Exchange Blvd #200", Postcode: "41025", Country: "US"}
	who := mockshop.Shopper{Email: "a1b2@members.ebay.com", Phone: "+1 303 555 0110", Billing: hub, Shipping: hub}
	prints := func(o *models.Order) models.Fingerprints { return o.Fingerprints }
	checkExamples(t, prints, map[string]example[models.Fingerprints]{
		"eBay's": {mockshop.Order{Shopper: who, Account: 5}, models.Fingerprints{}},
	})
}
