package graph_test

import (
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func changeAll(filter string, count int, change string) string {
	return fmt.Sprintf(`mutation { all: changeMatchingCustomers(filter: {%s}, expectedCount: %d, change: {%s}) {
		done skipped problem } }`, filter, count, change)
}

func TestABulkActionCoversAWholeFilter(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind, kit.Crowd, kit.Orders(1, kit.Order(pat)))
		const bots = `search: "crowd", blocked: false`
		g.As("VIEWER").Fail(changeAll(bots, 230, "action: BLOCK")).Is(t, "FORBIDDEN", "")
		g.Fail(changeAll(bots, 229, "action: BLOCK")).Is(t, "CONFLICT", "expectedCount", "now picks 230")
		g.Fail(changeAll(bots, 20_001, "action: BLOCK")).Is(t, "LIMIT_EXCEEDED", "filter")
		g.Fail(changeAll(bots, 230, "action: TAG")).Is(t, "INVALID_INPUT", "tags")
		g.Fail(changeAll(bots, 230, "action: ADD_NOTE")).Is(t, "INVALID_INPUT", "text")
		kit.Equal(t, g.CountCustomers("blocked: true"), 0)

		// Each block takes its customer out of the filter.
		g.As("REVIEWER").Do(changeAll(bots, 230, `action: BLOCK, reason: "Bots"`)).Get("all").
			Is(t, `{"done": 230, "skipped": 0, "problem": null}`)
		kit.Equal(t, g.CountCustomers("blocked: false"), 1)
		g.Customer("bot229@crowd.example.com", "block { by reason }").Get("block").
			Is(t, `{"by": "reviewer", "reason": "Bots"}`)
	})
}

func TestABulkActionPassesOverWhomItCannotChange(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)), kit.Orders(1, kit.Order(sam)))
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
