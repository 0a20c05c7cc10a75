package automation_test

import (
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestARuleThatPanicsDoesNothingAndStopsNoOther(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind)
		g.Rules.Desk = nil // an order note now panics
		const doomed = `actions: [{tag: {tags: ["half"]}}, {orderNote: {text: "Seen"}}]`
		broken := g.AddRule("ORDER_ACCEPTED", "true", doomed)
		g.AddRule("SCHEDULE", "true", kit.Hourly+doomed)
		g.AddRule("ORDER_ACCEPTED", "true", `actions: [{flag: {}}]`)
		g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{tag: {tags: ["whole"]}}]`)
		g.Place(kit.OrderIn("processing", pat))
		g.RunHourly()

		g.Customer(pat, `flagged tags timeline(kinds: [TAG_ADDED]) { totalCount }`).
			Is(t, `{"flagged": true, "tags": ["whole"], "timeline": {"totalCount": 1}}`)
		g.RuleLog(broken, "outcome actions { kind }").Is(t, `[{"outcome": "FAILED", "actions": []}]`)
		failures := func() int { return strings.Count(g.Do(`{ status { warnings } }`).String(), "last failed at") }
		kit.Equal(t, failures(), 2)
		g.Do(`mutation { setRuleMode(id: ` + broken + `, mode: OFF) { id } }`)
		kit.Equal(t, failures(), 1)
	})
}
