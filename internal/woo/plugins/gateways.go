package plugins

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// paymentKinds classifies a gateway by its id.
var paymentKinds = newClassifier([]class[models.PaymentKind]{
	// WooCommerce's own id, and the words for it in the ids of carriers' and local plugins.
	{models.PaymentOnDelivery, []string{
		"cod", "codpf", "*ondelivery*", "*onpickup*", "cop", "*nachnahme*", "*contrassegno*", "*reembolso*", "rembours",
		"*dobirk*", "*dobierk*", "*pobrani*", "ramburs", "*utanvet*", "*antikatavol*", "*kapida*", "*pouzec*",
	}},
	// Stripe's Bacs Direct Debit is not a bank transfer.
	{models.PaymentOnline, []string{"debit"}},
	// WooCommerce's bacs and cheque, Germanized's invoice, and the vouchers and transfers of Stripe, PayPal and Mollie.
	{models.PaymentByTransfer, []string{
		"bacs", "cheque", "invoice", "*banktransfer*", "*wiretransfer*", "*purchaseorder*", "vorkasse", "*prepayment*",
		"bonifico", "virement", "transferencia", "*boleto*", "multibanco", "oxxo", "konbini",
	}},
	// PayPal Payments uses ppcp-…, PayPal Standard paypal, and PayPal Checkout ppec_paypal.
	{models.PaymentReversible, []string{"ppcp", "*paypal*"}},
})

// PaymentKind returns how a gateway is paid.
func PaymentKind(gateway string) models.PaymentKind { return paymentKinds.find(gateway) }

// TakesCards reports whether a gateway may take a card at checkout. It is true for an unknown gateway.
func TakesCards(gateway string) bool {
	kind := paymentKinds.find(gateway)
	return kind != models.PaymentByTransfer && kind != models.PaymentOnDelivery
}

// gatewayFlag is a meta value with which a gateway describes its payment. A flag counts only on that gateway's orders,
// because the meta remains when the shopper tries again with another gateway.
type gatewayFlag struct {
	gateway string // a prefix of the gateway's id
	key     string
	values  []string
}

var testFlags = []gatewayFlag{
	{"woocommerce_payments", "_wcpay_mode", []string{"test"}},
	{"ppcp", "_ppcp_paypal_payment_mode", []string{"sandbox"}}, // PayPal Payments
	{"ppcp", "_ppcp_environment", []string{"sandbox"}},         // Payment Plugins for PayPal
	{"stripe", "_wc_stripe_mode", []string{"test"}},            // Payment Plugins for Stripe
	{"mollie", "_mollie_payment_mode", []string{"test"}},
	{"k", "_wc_klarna_environment", []string{"test"}}, // klarna_payments and kco
	{"braintree", "_wc_braintree_credit_card_environment", []string{"sandbox"}},
	{"authorize_net", "_wc_authorize_net_cim_credit_card_environment", []string{"test"}},
}

var uncapturedFlags = []gatewayFlag{
	{"stripe", "_stripe_charge_captured", []string{"no"}},
	{"woocommerce_payments", "_intention_status", []string{"requires_capture", "canceled"}},
	{"ppcp", "_ppcp_paypal_captured", []string{"false"}},
	{"square", "_wc_square_credit_card_charge_captured", []string{"no"}},
	{"braintree", "_wc_braintree_credit_card_charge_captured", []string{"no"}},
	{"authorize_net", "_wc_authorize_net_cim_credit_card_charge_captured", []string{"no"}},
}

// IsTestPayment reports whether the order's gateway was in test mode.
func (m Meta) IsTestPayment(gateway string) bool { return m.hasFlag(gateway, testFlags) }

// IsUncaptured reports whether the order's gateway authorised the payment and has not captured it.
func (m Meta) IsUncaptured(gateway string) bool { return m.hasFlag(gateway, uncapturedFlags) }

func (m Meta) hasFlag(gateway string, flags []gatewayFlag) bool {
	return slices.ContainsFunc(flags, func(flag gatewayFlag) bool {
		return strings.HasPrefix(gateway, flag.gateway) && slices.Contains(flag.values, m.text(flag.key))
	})
}

// HeldFromKey is where Stripe saves an order's status before it holds the order for a dispute or a review.
const HeldFromKey = "_stripe_status_before_hold"

// GatewayHeldFrom returns the status that the order had before its gateway held it, or "".
func (m Meta) GatewayHeldFrom() string { return strings.TrimPrefix(m.text(HeldFromKey), "wc-") }

// Capture describes what a gateway does with an authorised payment when the order's status changes.
type Capture struct {
	Gateway string // the name to show
	// OnProcessing is set if the gateway captures when the order reaches processing, and OnCompletion if it waits
	// until the order is completed.
	OnProcessing, OnCompletion bool
	// Optional is set if the merchant can switch the automatic capture off.
	Optional      bool
	VoidsOnCancel bool
	// HonouredDays is set if the gateway honours an authorisation for a shorter time than a card's bank does.
	HonouredDays int
}

// captures is keyed by a prefix of the gateway's id.
var captures = map[string]Capture{
	// class-wc-stripe-order-handler.php
	"stripe": {Gateway: "Stripe", OnProcessing: true, VoidsOnCancel: true},
	// ppcp-wc-gateway/src/WCGatewayModule.php, and developer.paypal.com/docs/checkout/advanced/authorization-honor
	"ppcp": {Gateway: "PayPal", OnProcessing: true, Optional: true, HonouredDays: 3},
	// class-wc-payment-gateway-wcpay.php
	"woocommerce_payments": {Gateway: "WooPayments", OnCompletion: true, VoidsOnCancel: true},
}

// CaptureBy returns how a gateway captures payments, and whether the gateway is known.
func CaptureBy(gateway string) (Capture, bool) {
	for prefix, capture := range captures {
		if strings.HasPrefix(gateway, prefix) {
			return capture, true
		}
	}
	return Capture{}, false
}

// paymentPhrases occur in the note that is added when a gateway's webhook marks an order as paid.
var paymentPhrases = []string{
	"Payment via ", "Payment complete.", // WooCommerce, in WC_Order::payment_complete
	"Stripe charge complete", "The opened review for this order is now closed", // class-wc-stripe-webhook-handler.php
	"Payment successfully captured", // PayPal Payments, in PaymentCaptureCompleted.php
}

// IsPaymentNote reports whether an order note records a payment. A note that is not in English is recognised by the
// transaction id in it, if the id is too long to occur by chance.
func IsPaymentNote(note, transactionID string) bool {
	const minIDLength = 8
	has := func(phrase string) bool { return strings.Contains(note, phrase) }
	return slices.ContainsFunc(paymentPhrases, has) || (len(transactionID) >= minIDLength && has(transactionID))
}
