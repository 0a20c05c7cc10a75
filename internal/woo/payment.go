package woo

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// paymentKinds knows a gateway by its id. The first match applies.
var paymentKinds = newNames([]named[models.PaymentKind]{
	// WooCommerce's own id, and the words for it in the ids of carriers' and local plugins.
	{models.PaymentOnDelivery, []string{
		"cod", "codpf", "*ondelivery*", "*onpickup*", "cop", "*nachnahme*", "*contrassegno*", "*reembolso*", "rembours",
		"*dobirk*", "*dobierk*", "*pobrani*", "ramburs", "*utanvet*", "*antikatavol*", "*kapida*", "*pouzec*",
	}},
	// Stripe's Bacs Direct Debit is no transfer.
	{models.PaymentOnline, []string{"debit"}},
	// WooCommerce's bacs and cheque, Germanized's invoice, and the vouchers and transfers of Stripe, PayPal and Mollie.
	{models.PaymentByTransfer, []string{
		"bacs", "cheque", "invoice", "*banktransfer*", "*wiretransfer*", "*purchaseorder*", "vorkasse", "*prepayment*",
		"bonifico", "virement", "transferencia", "*boleto*", "multibanco", "oxxo", "konbini",
	}},
	// PayPal Payments has ppcp-…; PayPal Standard has paypal; PayPal Checkout has ppec_paypal.
	{models.PaymentReversible, []string{"ppcp", "*paypal*"}},
})

// gatewayMark is meta with which a gateway says something of its payment. It counts only on that gateway's orders,
// since it stays behind when the shopper tries again with another.
type gatewayMark struct {
	gateway string // how the id begins
	key     string
	values  []string
}

func (m gatewayMark) metaKeys() []string { return []string{m.key} }

var testMarks = []gatewayMark{
	{"woocommerce_payments", "_wcpay_mode", []string{"test"}},
	{"ppcp", "_ppcp_paypal_payment_mode", []string{"sandbox"}}, // PayPal Payments
	{"ppcp", "_ppcp_environment", []string{"sandbox"}},         // Payment Plugins for PayPal
	{"stripe", "_wc_stripe_mode", []string{"test"}},            // Payment Plugins for Stripe
	{"mollie", "_mollie_payment_mode", []string{"test"}},
	{"k", "_wc_klarna_environment", []string{"test"}}, // klarna_payments and kco
	{"braintree", "_wc_braintree_credit_card_environment", []string{"sandbox"}},
	{"authorize_net", "_wc_authorize_net_cim_credit_card_environment", []string{"test"}},
}

var uncapturedMarks = []gatewayMark{
	{"stripe", "_stripe_charge_captured", []string{"no"}},
	{"woocommerce_payments", "_intention_status", []string{"requires_capture", "canceled"}},
	{"ppcp", "_ppcp_paypal_captured", []string{"false"}},
	{"square", "_wc_square_credit_card_charge_captured", []string{"no"}},
	{"braintree", "_wc_braintree_credit_card_charge_captured", []string{"no"}},
	{"authorize_net", "_wc_authorize_net_cim_credit_card_charge_captured", []string{"no"}},
}

const heldFromKey = "_stripe_status_before_hold"

func setPayment(order *models.Order, r *record) {
	marked := func(mark gatewayMark) bool {
		return strings.HasPrefix(order.Gateway, mark.gateway) && slices.Contains(mark.values, r.meta(mark.key))
	}
	order.Traces.Payment = paymentKinds.find(order.Gateway)
	order.Traces.TestPayment = slices.ContainsFunc(testMarks, marked)
	order.Traces.Uncaptured = slices.ContainsFunc(uncapturedMarks, marked)
	order.Traces.GatewayHeldFrom = strings.TrimPrefix(r.meta(heldFromKey), "wc-")
}
