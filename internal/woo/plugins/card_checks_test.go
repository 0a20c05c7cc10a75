package plugins

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestGatewaysChecksAreReadInOneVocabulary(t *testing.T) {
	payPal := []metaRow{
		{key: payPalFraudKey, value: `a:2:{s:8:"avs_code";s:1:"Z";s:9:"cvv2_code";s:1:"N";}`},
		{key: payPalThreeDSKey, value: `a:2:{s:15:"liability_shift";s:8:"POSSIBLE";s:14:"three_d_secure";` +
			`a:2:{s:17:"enrollment_status";s:1:"Y";s:21:"authentication_status";s:1:"Y";}}`},
	}
	for name, c := range map[string]struct {
		gateway, details string
		rows             []metaRow
		want             models.CardChecks
	}{
		"PayPal": {
			gateway: "ppcp-credit-card-gateway", rows: payPal,
			want: models.CardChecks{AVS: "PARTIAL", CVV: "FAIL", ThreeDSecure: "AUTHENTICATED"},
		},
		"PayPal's meta, and then another gateway": {gateway: "stripe", rows: payPal},
		"PayPal with no codes": {
			gateway: "ppcp-gateway", rows: []metaRow{{key: payPalFraudKey, value: `a:1:{s:8:"avs_code";s:0:"";}`}},
		},
		"WooPayments": {
			gateway: "woocommerce_payments", rows: []metaRow{{key: riskLevelKey, value: "elevated"}},
			details: `{"card": {"checks": {"address_line1_check": "fail", "address_postal_code_check": "pass",
				"cvc_check": "pass"}, "three_d_secure": {"result": "attempt_acknowledged"}}}`,
			want: models.CardChecks{RiskLevel: "ELEVATED", AVS: "PARTIAL", CVV: "PASS", ThreeDSecure: "ATTEMPTED"},
		},
		"WooPayments with only a postcode checked": {
			gateway: "woocommerce_payments",
			details: `{"card": {"three_d_secure": [], "checks": {"address_line1_check": null,
				"address_postal_code_check": "fail", "cvc_check": "unavailable"}}}`,
			want: models.CardChecks{AVS: "FAIL"},
		},
		"damaged": {gateway: "woocommerce_payments", details: `{"card": `},
	} {
		if got := (Meta{c.rows}).CardChecks(c.gateway, c.details); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
