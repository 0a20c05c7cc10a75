package woo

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

// The words that rules see.
const (
	checkPassed  = "PASS"
	checkPartial = "PARTIAL"
	checkFailed  = "FAIL"

	authenticated        = "AUTHENTICATED"
	authenticationTried  = "ATTEMPTED"
	authenticationFailed = "FAILED"
)

// WooPayments passes on Stripe's words.
var (
	stripeRisks   = map[string]string{"normal": "NORMAL", "elevated": "ELEVATED", "highest": "HIGHEST"}
	stripeChecks  = map[string]string{"pass": checkPassed, "fail": checkFailed}
	stripeThreeDS = map[string]string{
		"authenticated": authenticated, "attempt_acknowledged": authenticationTried, "failed": authenticationFailed,
	}
)

// PayPal's codes are the card networks', as its FraudProcessorResponse.php and CardAuthenticationResult.php list them.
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

// checksOf reads only the order's own gateway, since meta stays behind when a shopper tries again with another.
// The Stripe plugin stores none of these.
func checksOf(gateway string, r *record) models.CardChecks {
	switch {
	case strings.HasPrefix(gateway, "woocommerce_payments"):
		checks := stripeCardChecks(r.fields[fCardDetails])
		checks.RiskLevel = stripeRisks[r.meta(riskLevelKey)]
		return checks
	case strings.HasPrefix(gateway, "ppcp"):
		code := func(key, field string) string { return cmp.Or(serializedValues(r.rawMeta(key), field)...) }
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
	// PHP writes an empty object as a list, which spoils only that part.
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
