package woo

import "strings"

// Capture is what a gateway does with a payment that it has only authorised, when the order's status changes.
type Capture struct {
	Gateway string // its name, for a reader
	// OnProcessing is set if it takes the money when the order reaches processing, and OnCompletion if only then.
	OnProcessing, OnCompletion bool
	// Optional is set where the merchant can switch that off.
	Optional      bool
	VoidsOnCancel bool
	// HonouredDays is set where the gateway stands by an authorisation for less long than a card's bank does.
	HonouredDays int
}

// captures knows a gateway by how its id begins.
var captures = map[string]Capture{
	// class-wc-stripe-order-handler.php
	"stripe": {Gateway: "Stripe", OnProcessing: true, VoidsOnCancel: true},
	// ppcp-wc-gateway/src/WCGatewayModule.php, and developer.paypal.com/docs/checkout/advanced/authorization-honor
	"ppcp": {Gateway: "PayPal", OnProcessing: true, Optional: true, HonouredDays: 3},
	// class-wc-payment-gateway-wcpay.php
	"woocommerce_payments": {Gateway: "WooPayments", OnCompletion: true, VoidsOnCancel: true},
}

// CaptureBy says what a gateway does, and whether that is known.
func CaptureBy(gateway string) (Capture, bool) {
	for prefix, capture := range captures {
		if strings.HasPrefix(gateway, prefix) {
			return capture, true
		}
	}
	return Capture{}, false
}
