package woo_test

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestKindsOfPayment(t *testing.T) {
	examples := map[string]example[models.PaymentKind]{}
	for kind, gateways := range map[models.PaymentKind][]string{
		models.PaymentOnline:     {"stripe", "woocommerce_payments", "qr_code", "stripe_bacs_debit", "mollie_ideal"},
		models.PaymentOnDelivery: {"cod", "cash_on_delivery", "wc_dobirka", "dpd-cod"},
		models.PaymentByTransfer: {"bacs", "cheque", "mollie_wc_gateway_banktransfer", "ppcp-oxxo-gateway"},
		models.PaymentReversible: {"ppcp-gateway", "ppcp-credit-card-gateway", "paypal", "ppec_paypal"},
	} {
		for _, gateway := range gateways {
			examples[gateway] = example[models.PaymentKind]{mockshop.Order{Gateway: gateway}, kind}
		}
	}
	checkExamples(t, func(o *models.Order) models.PaymentKind { return o.Traces.Payment }, examples)
}

func TestWhatGatewaysSayOfAPayment(t *testing.T) {
	type said struct {
		Test, Uncaptured bool
		HeldFrom         string
	}
	by := func(gateway, key, value string) mockshop.Order {
		return mockshop.Order{Gateway: gateway, Meta: meta{key: value}}
	}
	test, uncaptured := said{Test: true}, said{Uncaptured: true}
	checkExamples(t, func(o *models.Order) said {
		return said{o.Traces.TestPayment, o.Traces.Uncaptured, o.Traces.GatewayHeldFrom}
	}, map[string]example[said]{
		"WooPayments' test":     {by(mockshop.WooPayments, "_wcpay_mode", "test"), test},
		"WooPayments, live":     {by(mockshop.WooPayments, "_wcpay_mode", "prod"), said{}},
		"PayPal's sandbox":      {by("ppcp-gateway", "_ppcp_paypal_payment_mode", "sandbox"), test},
		"Mollie's test mode":    {by("mollie_wc_gateway_ideal", "_mollie_payment_mode", "test"), test},
		"authorised by Stripe":  {by("stripe", "_stripe_charge_captured", "no"), uncaptured},
		"captured by Stripe":    {by("stripe", "_stripe_charge_captured", "yes"), said{}},
		"paid another way":      {by("bacs", "_stripe_charge_captured", "no"), said{}},
		"voided by WooPayments": {by(mockshop.WooPayments, "_intention_status", "canceled"), uncaptured},
		"authorised by PayPal":  {by("ppcp-gateway", "_ppcp_paypal_captured", "false"), uncaptured},
		"held by Stripe": {
			by("stripe", "_stripe_status_before_hold", "wc-completed"), said{HeldFrom: "completed"},
		},
	})
}

func TestOrderNumbers(t *testing.T) {
	with := func(m meta) mockshop.Order { return mockshop.Order{Meta: m} }
	checkExamples(t, func(o *models.Order) string { return o.OwnNumber }, map[string]example[string]{
		"none":      {with(nil), ""},
		"a counter": {with(meta{"_order_number": "1207"}), "1207"},
		"formatted": {with(meta{"_order_number": "1207", "_order_number_formatted": "WEB-1207"}), "WEB-1207"},
		"Tyche's":   {with(meta{"_alg_wc_custom_order_number": "9", "_alg_wc_full_custom_order_number": "#A9"}), "A9"},
	})
}

func TestOrderKeys(t *testing.T) {
	checkExamples(t, func(o *models.Order) models.Fingerprint { return o.Key }, map[string]example[models.Fingerprint]{
		"a key": {mockshop.Order{Key: "wc_order_abc"}, hasher.OrderKey("wc_order_abc")},
	})
}
