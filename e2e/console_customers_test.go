package e2e

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// found gives what the group in a pattern matches in some HTML.
func found(t *testing.T, page, pattern string) string {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(page)
	if match == nil {
		t.Fatalf("%s is not in:\n%s", pattern, mainOf(page))
	}
	return html.UnescapeString(match[1])
}

func TestConsoleFiltersAndPagesCustomers(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, returner(kit.Order(pat)), func(w *mockshop.Writer) {
		for i := range 50 {
			w.Place(kit.Order(fmt.Sprintf("other%d@example.com", i)))
		}
	})
	viewer := signIn(g.As("VIEWER"))
	for _, filter := range []string{"search=PAT%40", "segment=RISK&segment=CRITICAL", "maxScore=49&blocked=no", "minOrders=2&minScore=", "minReturnRate=99.5", "signal=WARDROBING"} {
		kit.Contains(t, viewer.page("/customers?"+filter), "1 of 51 customers", pat, "$300.00")
	}
	kit.Contains(t, viewer.page("/customers?lastOrderFrom=2026-12-02"), "No customer matches")

	first := viewer.page("/customers?sort=SCORE_DESC")
	kit.Lacks(t, first, pat, `rel="prev"`)
	second := viewer.page(found(t, first, `rel="next" href="(.*?)"`))
	kit.Contains(t, second, pat, "Page 2")
	kit.Equal(t, found(t, second, `rel="prev" href="(.*?)"`), "/customers?sort=SCORE_DESC")

	for path, status := range map[string]int{
		"/customers?minScore=low": 400, "/customers?minReturnRate=NaN": 400, "/customers?segment=GOLD": 400, "/customers?after=x": 400,
		"/customers?lastOrderFrom=yesterday": 400, "/rings?minSize=x": 400, "/customers/nobody": 404, "/nowhere": 404, "/keys": 403,
	} {
		answer := viewer.get(path)
		kit.Equal(t, fmt.Sprint(path, answer.Status), fmt.Sprint(path, status))
		kit.Contains(t, answer.Body, "Go back")
	}
}

func TestConsoleDecidesAboutCustomersAndLinks(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, returner(livingAt(pat, "1 Elm St")), orders(3, livingAt(sam, "1 Elm Street")))
	reviewer, profile := signIn(g.As("REVIEWER")), "/customers/"+g.ID(pat)
	both := func(inputs ...string) { reviewer.do("/customers", append(inputs, "id", g.ID(pat), "id", g.ID(sam))...) }

	both("action", "block", "reason", "One ring")
	both("action", "tag", "tags", "watch, Café")
	both("action", "untag", "tags", "watch")
	both("action", "note", "text", "Line one\r\nLine two")
	g.Customer(sam, `block { by reason } tags notes { text }`).Is(t,
		`{"block": {"by": "reviewer", "reason": "One ring"}, "tags": ["café"], "notes": [{"text": "Line one\nLine two"}]}`)
	both("action", "unblock")
	g.Customer(sam, `blocked`).Is(t, `{"blocked": false}`)
	both("action", "allowlist")
	kit.Contains(t, reviewer.page(profile), "Allowlisted", "Score without the allowlist")
	both("action", "unallowlist")
	reviewer.do(found(t, reviewer.page(profile), `action="(/notes/.*?)"`))
	g.Customer(pat, `allowlisted notes { id }`).Is(t, `{"allowlisted": false, "notes": []}`)
	kit.Equal(t, reviewer.post("/customers", "action", "block").Status, http.StatusBadRequest)

	graph := reviewer.page(found(t, reviewer.page("/rings"), `href="([^"]*)">Show graph`))
	kit.Contains(t, graph, ">address</text>", ">"+sam+"</text>")
	reviewer.do(found(t, graph, `data-action="([^"]*/dismiss)"`), "reason", "A household")
	g.Customer(sam, `linkedAccounts { via }`).Is(t, `{"linkedAccounts": []}`)
	reviewer.do(found(t, reviewer.page(profile+"/links"), `action="([^"]*/restore)"`))
	g.Customer(sam, `linkedAccounts { customer { email } }`).Get("linkedAccounts.customer.email").Is(t, `["pat@example.com"]`)
}
