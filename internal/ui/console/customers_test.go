package console_test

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
		t.Fatalf("%s is not in:\n%s", pattern, kit.MainOf(page))
	}
	return html.UnescapeString(match[1])
}

func TestConsoleFiltersAndPagesCustomers(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.Order(pat)), func(w *mockshop.Writer) {
		for i := range 50 {
			w.Place(kit.Order(fmt.Sprintf("other%d@example.com", i)))
		}
	})
	viewer := kit.SignIn(g.As("VIEWER"))
	for _, filter := range []string{"search=PAT%40", "segment=RISK&segment=CRITICAL", "maxScore=49&blocked=no", "minOrders=2&minScore=", "minReturnRate=99.5", "signal=WARDROBING"} {
		kit.Contains(t, viewer.Page("/customers?"+filter), "1 of 51 customers", pat, "$300.00")
	}
	kit.Contains(t, viewer.Page("/customers?lastOrderFrom=2026-12-02"), "No customer matches")

	first := viewer.Page("/customers?sort=SCORE_DESC")
	kit.Lacks(t, first, pat, `rel="prev"`)
	second := viewer.Page(found(t, first, `rel="next" href="(.*?)"`))
	kit.Contains(t, second, pat, "Page 2")
	kit.Equal(t, found(t, second, `rel="prev" href="(.*?)"`), "/customers?sort=SCORE_DESC")

	for path, status := range map[string]int{
		"/customers?minScore=low": 400, "/customers?minReturnRate=NaN": 400, "/customers?segment=GOLD": 400, "/customers?after=x": 400,
		"/customers?lastOrderFrom=yesterday": 400, "/rings?minSize=x": 400, "/customers/nobody": 404, "/nowhere": 404, "/keys": 403,
	} {
		answer := viewer.Get(path)
		kit.Equal(t, fmt.Sprint(path, answer.Status), fmt.Sprint(path, status))
		kit.Contains(t, answer.Body, "Go back")
	}
}

func TestConsoleDecidesAboutCustomersAndLinks(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.LivingAt(pat, "1 Elm St")), kit.Orders(3, kit.LivingAt(sam, "1 Elm Street")))
	reviewer, profile := kit.SignIn(g.As("REVIEWER")), "/customers/"+g.ID(pat)
	both := func(inputs ...string) {
		reviewer.Submit("/customers", append(inputs, "id", g.ID(pat), "id", g.ID(sam))...)
	}

	both("action", "block", "reason", "One ring")
	both("action", "tag", "tags", "watch, Café")
	both("action", "untag", "tags", "watch")
	both("action", "note", "text", "Line one\r\nLine two")
	g.Customer(sam, `block { by reason } tags notes { text }`).Is(t,
		`{"block": {"by": "reviewer", "reason": "One ring"}, "tags": ["café"], "notes": [{"text": "Line one\nLine two"}]}`)
	both("action", "unblock")
	g.Customer(sam, `blocked`).Is(t, `{"blocked": false}`)
	both("action", "allowlist")
	kit.Contains(t, reviewer.Page(profile), "Allowlisted", "Score without the allowlist")
	both("action", "unallowlist")
	reviewer.Submit(found(t, reviewer.Page(profile), `action="(/notes/.*?)"`))
	g.Customer(pat, `allowlisted notes { id }`).Is(t, `{"allowlisted": false, "notes": []}`)
	kit.Equal(t, reviewer.Post("/customers", "action", "block").Status, http.StatusBadRequest)

	graph := reviewer.Page(found(t, reviewer.Page("/rings"), `href="([^"]*)">Show graph`))
	kit.Contains(t, graph, ">address</text>", ">"+sam+"</text>")
	reviewer.Submit(found(t, graph, `data-action="([^"]*/dismiss)"`), "reason", "A household")
	g.Customer(sam, `linkedAccounts { via }`).Is(t, `{"linkedAccounts": []}`)
	reviewer.Submit(found(t, reviewer.Page(profile+"/links"), `action="([^"]*/restore)"`))
	g.Customer(sam, `linkedAccounts { customer { email } }`).Get("linkedAccounts.customer.email").Is(t, `["pat@example.com"]`)
}

func TestConsoleShowsTheCountBeforeABulkAction(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Crowd, kit.Orders(1, kit.Order(pat)))
	reviewer := kit.SignIn(g.As("REVIEWER"))
	const list = "/customers?search=crowd"
	kit.Contains(t, reviewer.Page(list), "All 230 that match", `value="`+list+`"`)
	form := []string{"action", "block", "reason", kit.Markup, "id", g.ID(pat), "matching", list}

	question := reviewer.Post("/customers", form...).Body
	kit.Contains(t, question, "Block 230 customers?", `name="count" value="230"`, "&lt;img src=x&gt;")
	kit.Lacks(t, question, "<img src=x", "No filter is set")
	kit.Contains(t, reviewer.Post("/customers", "action", "block", "matching", "/customers").Body, "No filter is set")
	for _, broken := range []string{"/customers?search=%zz", "/customers?minScore=x", "search=crowd"} {
		answer := reviewer.Post("/customers", "action", "block", "matching", broken, "count", "231")
		kit.Equal(t, answer.Status, http.StatusBadRequest)
	}
	kit.Equal(t, reviewer.Post("/customers", append(form, "count", "50")...).Status, http.StatusConflict)
	form = append(form, "count", "230")
	kit.Equal(t, kit.SignIn(g.As("VIEWER")).Post("/customers", form...).Status, http.StatusForbidden)
	kit.Equal(t, g.CountCustomers("blocked: true"), 0)

	reviewer.Submit("/customers", form...)
	kit.Equal(t, g.CountCustomers("blocked: true"), 230)
	g.Customer(pat, "blocked").Is(t, `{"blocked": false}`)
}
