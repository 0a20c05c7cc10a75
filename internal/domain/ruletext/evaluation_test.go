package ruletext

import (
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// clause takes the values that were seen as field, JSON, field, JSON.
func clause(source string, holds bool, seen ...string) models.Clause {
	made := models.Clause{Source: source, Holds: &holds}
	for i := 0; i < len(seen); i += 2 {
		made.Values = append(made.Values, models.ClauseValue{Field: seen[i], Value: seen[i+1]})
	}
	return made
}

func TestAClauseReadsAsASentence(t *testing.T) {
	const score, total, country = "customer.score", "order.total", "order.billingCountry"
	for want, c := range map[string]models.Clause{
		"the trust score is 12, which is under 30":     clause("customer.score < 30", true, score, "12"),
		"the trust score is 30, which is not under 30": clause("30 > customer.score", false, score, "30"),
		"the trust score is 42, which is over 40":      clause("!(customer.score <= 40)", true, score, "42"),
		"the trust score is 50":                        clause("customer.score != 50", false, score, "50"),
		"the order's total is 99.50 USD, which is under 100.00 USD": clause(
			"order.total >= 100", false, total, "99.5"),
		"the return rate is 66.67%, which is over 50%": clause(
			"customer.returnRate > 50", true, "customer.returnRate", "66.6667"),
		"the customer is not blocked": clause("!customer.blocked", true, "customer.blocked", "false"),
		"the segment is “Normal”, which is not “Risk” or “VIP”": clause(
			`customer.segment in ["RISK", "VIP"]`, false, "customer.segment", `"NORMAL"`),
		"the tags do not include “trade”": clause(`"trade" not in customer.tags`, true, "customer.tags", "[]"),
		"the order's billing country is “US”, which is not on the list “far”": clause(
			"order.billingCountry in lists.far", false, country, `"US"`),
		"the order's billing country is “US”, which differs from the IP address's country (blank)": clause(
			"order.billingCountry != order.ipCountry", true, country, `"US"`, "order.ipCountry", `""`),
		"the number of emails at this address in the last 24 hours is 4, which is over 3": clause(
			"address.emailsLastDay > 3", true, "address.emailsLastDay", "4"),
		"“customer.score * 2 < 30” does not hold, as the trust score is 20": clause(
			"customer.score * 2 < 30", false, score, "20"),
		"the rule applies every time":       clause("true", true),
		"“1 / x >” could not be worked out": {Source: "1 / x >"},
	} {
		if got := Clause(c, "USD"); got != want {
			t.Errorf("%s reads\n%s, not\n%s", c.Source, got, want)
		}
	}
}

func TestAnEvaluationNamesOnlyWhatDecidedIt(t *testing.T) {
	const stored, skipped = "As stored at 2026-12-01T02:00:00Z.", models.OutcomeSkipped
	at := time.Date(2026, 12, 1, 2, 0, 0, 0, time.UTC)
	for name, c := range map[string]struct {
		evaluation models.Evaluation
		want       string
	}{
		"fired": {models.Evaluation{Outcome: models.OutcomeFired}, "It is the customer's first order."},
		"did not match": {
			models.Evaluation{Outcome: skipped, ConditionFalse: true},
			"The trust score is 42, which is not under 30.",
		},
		"in a cooldown": {
			models.Evaluation{Outcome: skipped, CooldownUntil: at},
			"The condition holds, but the rule is in its cooldown until 30 Nov 2026, 20:00.",
		},
		"a summary": {
			models.Evaluation{Outcome: skipped, Unlogged: &models.UnloggedCheckouts{Since: at, Total: 9, Matched: 2}},
			"Since 30 Nov 2026, 20:00, 9 checkouts were not logged one by one. Of those, 2 matched.",
		},
		"held back, or skipped by an earlier release": {models.Evaluation{Outcome: skipped}, stored},
		"failed": {models.Evaluation{Outcome: models.OutcomeFailed, ConditionFalse: true}, stored},
	} {
		c.evaluation.Reason = stored
		c.evaluation.Clauses = []models.Clause{
			clause("customer.score < 30", false, "customer.score", "42"),
			clause("order.isFirst", true, "order.isFirst", "true"),
		}
		if got := Evaluation(&c.evaluation, models.Shop{TimeZone: "America/Chicago"}); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func FuzzClause(f *testing.F) {
	f.Add("customer.score < -3", "12", true)
	f.Add(`customer.score in [1, "a", [true]]`, `["cut sho`, false)
	f.Add("customer.score not in 1..5", "null", false)
	f.Fuzz(func(t *testing.T, source, value string, holds bool) {
		if strings.TrimSpace(Clause(clause(source, holds, "customer.score", value), "USD")) == "" {
			t.Error("it says nothing")
		}
	})
}
