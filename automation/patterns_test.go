package automation_test

import (
	"fmt"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
)

// ofSize is a condition with a pattern whose size is some thousands, and a little more.
func ofSize(thousands, more int) string {
	return `customer.email matches "` + strings.Repeat("[a-z]{1000}", thousands) + strings.Repeat("@", more) + `"`
}

func validations(count int) string {
	var fields strings.Builder
	for i := range count {
		fmt.Fprintf(&fields, `v%d: validateRule(includeWarnings: true, input: {name: "Test", trigger: ORDER_PLACED,
			condition: $condition, actions: [{flag: {}}]}) { severity message } `, i)
	}
	return `query($condition: String!) { ` + fields.String() + `}`
}

func TestPatternsAreLimitedInAConditionAndInARequest(t *testing.T) {
	t.Parallel()
	viewer := kit.StartSmall(t, kit.SQLiteState).As("VIEWER")
	for condition, tooLarge := range map[string]bool{
		ofSize(10, 0):                        false,
		ofSize(10, 1):                        true,
		ofSize(5, 0) + " || " + ofSize(5, 1): true,
		`customer.email not matches "` + strings.Repeat("[a-z]{0,1000}", 150) + `"`: true,
		`any(customer.tags, # matches "^\\pL{900}$")`:                               true,
		`customer.email matches "^[a-z0-9._%+-]{1,64}@[a-z0-9.-]{1,255}$"`:          false,
	} {
		answer := viewer.Do(validations(1), "condition", condition).String()
		saysSo := strings.Contains(answer, "patterns are too large")
		if saysSo != tooLarge || strings.Contains(answer, "ERROR") != tooLarge {
			t.Errorf("%.60s gives %s", condition, answer)
		}
	}
	viewer.Do(validations(5), "condition", ofSize(10, 0))
	viewer.Fail(validations(6), "condition", ofSize(10, 0)).Is(t, "LIMIT_EXCEEDED", "input.condition", "fewer rules")
}

func TestAStoredRuleWithAHugePatternFailsWithoutBeingCompiled(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	id := g.AddRule("ORDER_PLACED", "true", `actions: [{flag: {}}]`)
	kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
		rule := kit.Checked(c.Tx.Rule(1))(t)
		rule.Condition = ofSize(150, 0)
		rule.Version++
		return c.Tx.PutRule(rule)
	}))
	g.Place(kit.Order("pat@example.com"))
	g.RuleLog(id, "outcome").Is(t, `[{"outcome": "FAILED"}]`)
	g.Do(`{ rules { warnings { message } } }`).Get("rules").Is(t, `[{"warnings": []}]`)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "no longer compiles")
	g.Do(`mutation { setRuleMode(id: 1, mode: OFF) { id } }`)
}

func TestTheReasonCitesTheClauseThatDecidedANegatedGroup(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	const holds, fails = "customer.score > 10", "customer.returnRisk > 90"
	for condition, want := range map[string]string{
		"!(" + holds + " && " + fails + ")":                        fails,
		"not (" + holds + " || " + fails + ")":                     holds,
		"!(customer.blocked || !(" + holds + " || " + fails + "))": holds,
	} {
		tried := g.Do(`query($condition: String!, $id: ID) { testRule(customerId: $id, input: {name: "Test",
			trigger: SCORE_CHANGED, condition: $condition, actions: [{flag: {}}]}) { reason explanation } }`,
			"condition", condition, "id", g.ID("p0@example.com")).Get("testRule")
		reason := tried.Get("reason").String()
		kit.Equal(t, []bool{strings.Contains(reason, holds), strings.Contains(reason, fails)},
			[]bool{want == holds, want == fails})
		kit.Equal(t, strings.Contains(tried.Get("explanation").String(), "trust score"), want == holds)
	}
}
