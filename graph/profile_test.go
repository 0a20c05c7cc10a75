package graph_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestRingsGraphsAndEvidence(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSample(t, kind)
		rings := g.Do(`{ rings(first: 2) { totalCount pageInfo { endCursor } nodes { size highRiskCount averageScore lowestScore refundValue } } }`).Get("rings")
		rings.Get("totalCount").Is(t, `5`)
		rings.Get("nodes.0").Is(t, `{"size": 6, "highRiskCount": 4, "averageScore": 15.83, "lowestScore": 0, "refundValue": "1296.00"}`)
		g.Do(`query($after: String) { rings(after: $after) { nodes { averageScore } } }`, "after", rings.Get("pageInfo.endCursor").Raw).Get("rings.nodes.averageScore").Is(t, `[50, 50, 75]`)

		for arguments, want := range map[string][]any{
			"depth: 0": {1, 0, false}, "depth: 1": {2, 1, false}, "depth: 2": {6, 11, false}, "depth: 2, maxNodes: 3": {3, 2, true},
		} {
			graph := g.Customer("ring-phone@example.com", `linkGraph(`+arguments+`) { nodes { id } edges { via } truncated }`).Get("linkGraph")
			kit.Equal(t, []any{len(graph.Get("nodes").List()), len(graph.Get("edges").List()), graph.Get("truncated").True()}, want)
		}
		g.Fail(`{ customers { nodes { linkGraph(depth: 7) { truncated } } } }`).Is(t, "LIMIT_EXCEEDED", "depth")

		for email, via := range map[string]string{
			"ring-phone": `["PHONE"]`, "device-a": `["IP", "DEVICE"]`, "card-a": `["PAYMENT"]`, "alias": `["EMAIL_ALIAS"]`,
			"household-a": `["SHIPPING_ADDRESS", "BILLING_ADDRESS"]`,
		} {
			g.Customer(email+"@example.com", `linkedAccounts { via }`).Get("linkedAccounts.0.via").Is(t, via)
		}
		evidence := g.Customer("ring-phone@example.com", `linkedAccounts { evidence { orderId linkedOrderId } }`).Get("linkedAccounts.0.evidence.0")
		g.Do(`query($a: ID!, $b: ID!) { a: order(id: $a) { customer { email } } b: order(id: $b) { customer { email } } }`,
			"a", evidence.Get("orderId").Raw, "b", evidence.Get("linkedOrderId").Raw).Is(t,
			`{"a": {"customer": {"email": "ring-phone@example.com"}}, "b": {"customer": {"email": "ring-d@example.com"}}}`)
	})
}

func TestProfile(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)

	g.Customer(" Wardrober@Example.com ", `score explanation signals { reason } stats { returnRate netValue averageOrderValue unitsReturned }
		categoryStats { category { slug weight } orders returnedOrders refundValue } orders { totalCount } refunds { totalCount }`).Is(t, `{
		"score": 0, "explanation": "50 to start with and -55 from 7 signals make -5, and a score stops at 0.",
		"signals": [{"reason": "Very high return rate: 67% (6 of 9 orders)"}, {"reason": "Possible wardrobing: 100% (6 of 6 returns) refunded in full"},
			{"reason": "A very large sum refunded: 2400.00 USD"}, {"reason": "3 orders with no return"}, {"reason": "Has spent 1200.00 USD after refunds"},
			{"reason": "High return rate in Clothing: 67% (6 of 9 orders)"}, {"reason": "Customer for 90 days or more, since 2026-07-03"}],
		"stats": {"returnRate": 66.6667, "netValue": "1200.00", "averageOrderValue": "400.00", "unitsReturned": 6},
		"categoryStats": [{"category": {"slug": "clothing", "weight": 1}, "orders": 9, "returnedOrders": 6, "refundValue": "2400.00"}],
		"orders": {"totalCount": 9}, "refunds": {"totalCount": 6}}`)

	g.Customer("newcomer@example.com", `scored explanation`).Is(t,
		`{"scored": false, "explanation": "Not scored yet: 2 counted orders, and the minimum is 3, so the score stays at 50."}`)
	g.Customer("wcpay-lost@example.com", `disputes { status source reason order { status counted } } refunds { nodes { isReturn chargeback amount } }`).Is(t,
		`{"disputes": [{"status": "LOST", "source": "WOOPAYMENTS", "reason": "Product not received", "order": {"status": "refunded", "counted": true}}],
		"refunds": {"nodes": [{"isReturn": false, "chargeback": true, "amount": "60.00"}]}}`)
	g.Customer("bracketer@example.com", `refunds(first: 1) { nodes { lines { quantity line { attributes { name value } } } } }`).Get("refunds.nodes.0.lines").Is(t,
		`[{"quantity": 1, "line": {"attributes": [{"name": "size", "value": "s"}]}}, {"quantity": 1, "line": {"attributes": [{"name": "size", "value": "l"}]}}]`)
	g.Customer("euros@example.com", `orders(first: 1) { nodes { currency total totalInShopCurrency } }`).Get("orders.nodes.0").Is(t,
		`{"currency": "EUR", "total": "400.00", "totalInShopCurrency": "500.00"}`)
	kit.Contains(t, g.Customer("markup@example.com", `name`).String(), `=1+1 <b>\"Ünï\" 名前 🙂`)
	g.Customer("nobody@example.com", `id`).Is(t, `null`)
	g.Do(`{ order(id: 289) { status customer { email } } none: order(id: 291) { id } }`).Is(t,
		`{"order": {"status": "on-hold", "customer": {"email": "stripe-open@example.com"}}, "none": null}`)
	g.Fail(`{ order(id: "abc") { id } }`).Is(t, "INVALID_INPUT", "id", "must be a number")
	g.Fail(`{ customer { id } }`).Is(t, "INVALID_INPUT", "id", "either id or email")
}

func TestReconstructedHistoryLeadsToEachScore(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
	for _, customer := range g.Do(`{ customers(first: 70) { nodes { email score scoreHistory(first: 60) { nodes { score previousScore cause reconstructed } } } } }`).Get("customers.nodes").List() {
		score := customer.Get("score").Int()
		for _, change := range customer.Get("scoreHistory.nodes").List() {
			if change.Get("score").Int() != score || change.Get("cause").String() == "IMPORT" || !change.Get("reconstructed").True() {
				t.Errorf("%s does not lead to %d in %s", change, score, customer)
			}
			score = change.Get("previousScore").Int()
		}
		kit.Equal(t, score, 50)
	}
	g.Customer("stripe-lost@example.com", `timeline(kinds: [DISPUTE_OPENED, DISPUTE_CLOSED]) { nodes { summary } }`).Get("timeline.nodes.summary").Is(t,
		`["The shop lost the dispute on order 287", "Disputed order 287"]`)
}
