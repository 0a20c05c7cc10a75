package view

import (
	"net/url"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMoneyFollowsItsCurrency(t *testing.T) {
	amount := decimal.RequireFromString("1240.5")
	for code, want := range map[string]string{"USD": "$1,240.50", "EUR": "€1,240.50", "JPY": "¥1,241", "KWD": "KWD\u00a01,240.500", "POINTS": "POINTS\u00a01,240.50", "": "1,240.50"} {
		expect(t, moneyIn(code, amount), want)
	}
	expect(t, moneyIn("GBP", amount.Neg()), "−£1,240.50")
}

func TestTimesAreInTheShopsZone(t *testing.T) {
	now := time.Date(2026, time.December, 1, 2, 0, 0, 0, time.UTC)
	for zone, want := range map[string]string{"America/Chicago": "30 Nov 2026, 20:00", "+05:30": "1 Dec 2026, 07:30", "Nowhere": "1 Dec 2026, 02:00"} {
		answer := &api.FrameResponse{Status: api.Status{Shop: &api.StatusShop{TimeZone: zone}}}
		expect(t, dateAndTime(WithFrame(t.Context(), NewFrame(answer, &url.URL{}, now)), now), want)
	}
}

func TestASentenceKeepsTheCaseOfNames(t *testing.T) {
	expect(t, Sentence("there is no such page"), "There is no such page.")
	expect(t, Sentence("returns.highRate is too high"), "returns.highRate is too high.")
	expect(t, Sentence("did you mean score?"), "Did you mean score?")
}
