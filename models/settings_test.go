package models_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for patch, want := range map[string]string{
		`"minimumOrders": 0`:                                  "minimumOrders must be from 1 to 1000, not 0",
		`"returns": {"highRate": 60}`:                         "returns.highRate (60) must be below returns.criticalRate (60)",
		`"returns": {"criticalRate": 101}`:                    "returns.criticalRate must be from 0.01 to 100",
		`"returns": {"highRefundValue": "2000"}`:              "returns.highRefundValue (2000) must be below",
		`"returns": {"ignoredReasons": [" "]}`:                "returns.ignoredReasons[0] must have 1 to 200 characters",
		`"segments": {"trusted": 95}`:                         "segments.trusted (95) must be below segments.vip (90)",
		`"links": {"accounts": {"medium": 5}}`:                "links.accounts.medium (5) must be below links.accounts.high (5)",
		`"shipping": {"velocityDays": 91}`:                    "shipping.velocityDays must be from 7 to 90",
		`"countedStatuses": []`:                               "countedStatuses must have 1 to 50 entries",
		`"countedStatuses": ["On hold"]`:                      "countedStatuses holds \"on hold\", which is no status slug",
		`"countedStatuses": ["trash"]`:                        "countedStatuses holds \"trash\", but trashed",
		`"exchangeRates": [{"currency": "EUR", "rate": "0"}]`: "exchangeRates[0].rate must be from",
		`"exchangeRates": [{"currency": "€", "rate": "1"}]`:   "exchangeRates holds \"€\"",
		`"categories": {"weights": [{"slug": "a", "weight": 1}, {"slug": "A", "weight": 2}]}`: "categories.weights names \"a\" twice",
	} {
		var changes map[string]any
		kit.Must(t, json.Unmarshal([]byte("{"+patch+"}"), &changes))
		_, err := models.DefaultSettings().Patched(changes)
		refusal, ok := errors.AsType[*models.Error](err)
		if !ok || refusal.Field != strings.Fields(want)[0] || !strings.HasPrefix(refusal.Message, want) {
			t.Errorf("%s gives %v, want %s", patch, err, want)
		}
	}
}
