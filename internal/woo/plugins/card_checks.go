package plugins

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	riskLevelKey     = "_charge_risk_level"           // WooPayments, in class-wc-payments-order-service.php
	payPalFraudKey   = "_ppcp_paypal_fraud_result"    // PayPal Payments, in CreditCardOrderInfoHandlingTrait.php
	payPalThreeDSKey = "_ppcp_paypal_3DS_auth_result" // likewise
)

var checkKeys = []string{riskLevelKey, payPalFraudKey, payPalThreeDSKey}

// These are the results that rules see.
const (
	checkPassed  = "PASS"
	checkPartial = "PARTIAL"
	checkFailed  = "FAIL"

	authenticated        = "AUTHENTICATED"
	authenticationTried  = "ATTEMPTED"
	authenticationFailed = "FAILED"
)

// WooPayments stores Stripe's names for the results.
var (
	stripeRisks   = map[string]string{"normal": "NORMAL", "elevated": "ELEVATED", "highest": "HIGHEST"}
	stripeChecks  = map[string]string{"pass": checkPassed, "fail": checkFailed}
	stripeThreeDS = map[string]string{
		"authenticated": authenticated, "attempt_acknowledged": authenticationTried, "failed": authenticationFailed,
	}
)

// PayPal stores the card networks' codes. Its FraudProcessorResponse.php and CardAuthenticationResult.php list them.
var (
	payPalAVS     = byCode(map[string]string{checkPassed: "DFMXY0", checkPartial: "ABPWZ2", checkFailed: "CN1"})
	payPalCVV     = byCode(map[string]string{checkPassed: "M0", checkFailed: "N1"})
	payPalThreeDS = byCode(map[string]string{authenticated: "Y", authenticationTried: "A", authenticationFailed: "NR"})
)

func byCode(codes map[string]string) map[string]string {
	words := map[string]string{}
	for word, letters := range codes {
		for _, letter := range letters {
			words[string(letter)] = word
		}
	}
	return words
}

// CardChecks returns the card checks that WooPayments or PayPal stored. The Stripe plugin stores none. The details are
// WooPayments' JSON about the payment method. Only the order's own gateway is read, because the meta remains when the
// shopper tries again with another gateway.
func (m Meta) CardChecks(gateway, details string) models.CardChecks {
	switch {
	case strings.HasPrefix(gateway, "woocommerce_payments"):
		checks := stripeCardChecks(details)
		checks.RiskLevel = stripeRisks[m.text(riskLevelKey)]
		return checks
	case strings.HasPrefix(gateway, "ppcp"):
		code := func(key, field string) string { return cmp.Or(serializedValues(m.raw(key), field)...) }
		return models.CardChecks{
			AVS:          payPalAVS[code(payPalFraudKey, "avs_code")],
			CVV:          payPalCVV[code(payPalFraudKey, "cvv2_code")],
			ThreeDSecure: payPalThreeDS[code(payPalThreeDSKey, "authentication_status")],
		}
	}
	return models.CardChecks{}
}

func stripeCardChecks(details string) models.CardChecks {
	var method struct {
		Card struct {
			Checks struct {
				Street   string `json:"address_line1_check"`
				Postcode string `json:"address_postal_code_check"`
				Code     string `json:"cvc_check"`
			}
			ThreeDSecure struct{ Result string } `json:"three_d_secure"`
		}
	}
	// PHP writes an empty object as a list. That is a decoding error, but the other fields are still decoded.
	if details != "" {
		_ = json.Unmarshal([]byte(details), &method)
	}
	card := method.Card
	street, postcode := stripeChecks[card.Checks.Street], stripeChecks[card.Checks.Postcode]
	checks := models.CardChecks{
		AVS: cmp.Or(street, postcode), CVV: stripeChecks[card.Checks.Code],
		ThreeDSecure: stripeThreeDS[card.ThreeDSecure.Result],
	}
	if street != "" && postcode != "" && street != postcode {
		checks.AVS = checkPartial
	}
	return checks
}

// CardFingerprint returns the card's fingerprint from WooPayments' JSON about the payment method, or "".
func CardFingerprint(details string) string {
	var method struct{ Card struct{ Fingerprint string } }
	if details == "" || json.Unmarshal([]byte(details), &method) != nil {
		return ""
	}
	return method.Card.Fingerprint
}
