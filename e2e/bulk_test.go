package e2e

import (
	"fmt"
	"net/http"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// crowd is more customers than one page, one step or one list of ids holds.
func crowd(w *mockshop.Writer) {
	for i := range 230 {
		w.Place(kit.Order(fmt.Sprintf("bot%d@crowd.example.com", i)))
	}
}

func countOf(g *kit.Instance, filter string) int {
	g.T.Helper()
	return g.Do(`{ customers(filter: {` + filter + `}) { totalCount } }`).Get("customers.totalCount").Int()
}

func changeAll(filter string, count int, change string) string {
	return fmt.Sprintf(`mutation { all: changeMatchingCustomers(filter: {%s}, expectedCount: %d, change: {%s}) {
		done skipped problem } }`, filter, count, change)
}

func TestABulkActionCoversAWholeFilter(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind, crowd, orders(1, kit.Order(pat)))
		const bots = `search: "crowd", blocked: false`
		g.As("VIEWER").Fail(changeAll(bots, 230, "action: BLOCK")).Is(t, "FORBIDDEN", "")
		g.Fail(changeAll(bots, 229, "action: BLOCK")).Is(t, "CONFLICT", "expectedCount", "now picks 230")
		g.Fail(changeAll(bots, 20_001, "action: BLOCK")).Is(t, "LIMIT_EXCEEDED", "filter")
		g.Fail(changeAll(bots, 230, "action: TAG")).Is(t, "INVALID_INPUT", "tags")
		g.Fail(changeAll(bots, 230, "action: ADD_NOTE")).Is(t, "INVALID_INPUT", "text")
		kit.Equal(t, countOf(g, "blocked: true"), 0)

		// Each block takes its customer out of the filter.
		g.As("REVIEWER").Do(changeAll(bots, 230, `action: BLOCK, reason: "Bots"`)).Get("all").
			Is(t, `{"done": 230, "skipped": 0, "problem": null}`)
		kit.Equal(t, countOf(g, "blocked: false"), 1)
		g.Customer("bot229@crowd.example.com", "block { by reason }").Get("block").
			Is(t, `{"by": "reviewer", "reason": "Bots"}`)
	})
}

func TestABulkActionPassesOverWhomItCannotChange(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, orders(1, kit.Order(pat)), orders(1, kit.Order(sam)))
	for i := 0; ; i++ {
		tagged := g.Try(`mutation($id: ID!, $tag: String!) { tagCustomer(id: $id, tags: [$tag]) { id } }`,
			"id", g.ID(pat), "tag", fmt.Sprint("tag", i))
		if !tagged.Get("errors").IsNull() {
			break
		}
	}
	result := g.Do(changeAll("", 2, `action: TAG, tags: ["sale"]`)).Get("all")
	kit.Contains(t, result.String(), `"done":1`, `"skipped":1`, "tags")
	g.Customer(sam, "tags").Is(t, `{"tags": ["sale"]}`)
}

func TestConsoleShowsTheCountBeforeABulkAction(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, crowd, orders(1, kit.Order(pat)))
	reviewer := signIn(g.As("REVIEWER"))
	const list = "/customers?search=crowd"
	kit.Contains(t, reviewer.page(list), "All 230 that match", `value="`+list+`"`)
	form := []string{"action", "block", "reason", markup, "id", g.ID(pat), "matching", list}

	question := reviewer.post("/customers", form...).Body
	kit.Contains(t, question, "Block 230 customers?", `name="count" value="230"`, "&lt;img src=x&gt;")
	kit.Lacks(t, question, "<img src=x", "No filter is set")
	kit.Contains(t, reviewer.post("/customers", "action", "block", "matching", "/customers").Body, "No filter is set")
	for _, broken := range []string{"/customers?search=%zz", "/customers?minScore=x", "search=crowd"} {
		answer := reviewer.post("/customers", "action", "block", "matching", broken, "count", "231")
		kit.Equal(t, answer.Status, http.StatusBadRequest)
	}
	kit.Equal(t, reviewer.post("/customers", append(form, "count", "50")...).Status, http.StatusConflict)
	form = append(form, "count", "230")
	kit.Equal(t, signIn(g.As("VIEWER")).post("/customers", form...).Status, http.StatusForbidden)
	kit.Equal(t, countOf(g, "blocked: true"), 0)

	reviewer.do("/customers", form...)
	kit.Equal(t, countOf(g, "blocked: true"), 230)
	g.Customer(pat, "blocked").Is(t, `{"blocked": false}`)
}
