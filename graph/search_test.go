package graph_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestCustomerFilters(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSample(t, kind)
		for filter, want := range map[string]string{
			`search: "ZOE loyal"`:                          "loyal",
			`search: "名前"`:                                 "markup",
			`search: "#289"`:                               "stripe-open",
			`search: "alias+"`:                             "alias+deal",
			`search: "%"`:                                  "",
			`search: "ring_a"`:                             "",
			`search: "' OR 1=1 ?"`:                         "",
			`search: "\u0000"`:                             "",
			`segments: [VIP]`:                              "gift-giver loyal",
			`minScore: 18, maxScore: 20, linked: false`:    "chargebacks groceries no-rate",
			`signals: ["WARDROBING", "REFUND_VALUE"]`:      "serial wardrober",
			`minReturnRate: 80, minOrders: 3`:              "bracketer",
			`lastOrderBefore: "2020-01-01T00:00:00+02:00"`: "",
		} {
			found := g.Do(`{ customers(filter: {` + filter + `}) { totalCount nodes { email } } }`).Get("customers")
			emails := slices.Sorted(slices.Values(found.Get("nodes.email").Strings()))
			kit.Equal(t, filter+": "+strings.ReplaceAll(strings.Join(emails, " "), "@example.com", ""), filter+": "+want)
			kit.Equal(t, found.Get("totalCount").Int(), len(emails))
		}
		g.Do(`{ segments { minScore maxScore customerCount } }`).Get("segments.1").Is(t, `{"minScore": 70, "maxScore": 89, "customerCount": 5}`)
		g.Do(`{ orders(filter: {statuses: ["wc-cancelled", "pending"]}) { totalCount } }`).Get("orders.totalCount").Is(t, `4`)
		g.Fail(`{ customers(filter: {minScore: 60, maxScore: 10}) { totalCount } }`).Is(t, "INVALID_INPUT", "filter.minScore")
		g.Fail(`{ customers(filter: {signals: ["WARDROBE"]}) { totalCount } }`).Is(t, "INVALID_INPUT", "filter.signals", "WARDROBING")
		g.Fail(`query($s: [Segment!]) { customers(filter: {segments: $s}) { totalCount } }`, "s", []string{"vip"}).Is(t, "INVALID_INPUT", "filter.segments", "capitals")
	})
}

// allPages follows the cursors of the connection at a path.
func allPages(g *kit.Instance, query, path string) (nodes []kit.Value) {
	for after, more := any(nil), true; more; {
		page := g.Do(`query($after: String) { `+strings.ReplaceAll(query, "PAGE", "pageInfo { hasNextPage endCursor }")+` }`, "after", after).Get(path)
		nodes, after, more = append(nodes, page.Get("nodes").List()...), page.Get("pageInfo.endCursor").Raw, page.Get("pageInfo.hasNextPage").True()
	}
	return nodes
}

func TestPagingVisitsEverythingOnceInOrder(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSample(t, kind)
		const fields = `nodes { email score stats { returnRate refundValue lastOrderAt } }`
		for order, first := range map[string][2]string{
			"SCORE_ASC": {"score", "0"}, "SCORE_DESC": {"score", "95"}, "RETURN_RATE_DESC": {"email", "newcomer@example.com"},
			"REFUND_VALUE_DESC": {"email", "wardrober@example.com"}, "LAST_ORDER_DESC": {"stats.lastOrderAt", "2026-11-30T12:00:00Z"},
		} {
			paged := allPages(g, `customers(orderBy: `+order+`, first: 9, after: $after, filter: {maxScore: 99}) { PAGE `+fields+` }`, "customers")
			kit.Equal(t, paged, g.Do(`{ customers(orderBy: `+order+`, first: 200) { `+fields+` } }`).Get("customers.nodes").List())
			kit.Equal(t, paged[0].Get(first[0]).String(), first[1])
		}
		kit.Equal(t, len(allPages(g, `orders(first: 100, after: $after) { PAGE nodes { id } }`, "orders")), 333)
		for _, list := range []string{"orders", "refunds", "timeline", "scoreHistory"} {
			paged := allPages(g, `customer(email: "coupon-cycle@example.com") { `+list+`(first: 2, after: $after) { PAGE nodes { __typename } } }`, "customer."+list)
			kit.Equal(t, len(paged), g.Customer("coupon-cycle@example.com", list+` { totalCount }`).Get(list+".totalCount").Int())
		}

		cursor := g.Do(`{ customers(first: 1) { edges { cursor } } }`).Get("customers.edges.0.cursor").Raw
		for _, bad := range []any{cursor, "nonsense", "bnVsbA"} {
			g.Fail(`query($after: String) { customers(orderBy: SCORE_DESC, after: $after) { totalCount } }`, "after", bad).Is(t, "INVALID_INPUT", "after")
		}
	})
}

func TestAPageCostsAFixedNumberOfQueries(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSample(t, kind)
		cost := func(first int, fields string) int64 {
			before := g.Store.Queries()
			g.Do(fmt.Sprintf(`{ customers(first: %d) { nodes { %s } } }`, first, fields))
			return g.Store.Queries() - before
		}
		// The page, its profiles, their links, and the profiles at the far ends.
		kit.Equal(t, cost(50, `signals { code } linkedAccounts { via customer { email signals { code } } }`), 4)

		const all = `notes { text } tags devices { tainted } disputes { id } categoryStats { orders } orders(first: 5) { nodes { device { id } customer { email } } }
			timeline(first: 5) { nodes { order { id } } } linkedAccounts { customer { linkedAccounts { since } } }`
		kit.Equal(t, cost(50, all), cost(10, all))
	})
}
