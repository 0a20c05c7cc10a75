package e2e

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestRingsGraphsAndEvidence(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := sample(t, kind)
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

func TestNeighboursFollowEachOther(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind, orders(3, livingAt(pat, "1 Elm St")))
		step := func(mutation string, patsScore int) {
			t.Helper()
			g.Do(fmt.Sprintf(`mutation { %s { id } }`, strings.NewReplacer("SAM", strconv.Quote(g.ID(sam)), "PAT", strconv.Quote(g.ID(pat))).Replace(mutation)))
			kit.Equal(t, g.Customer(pat, "score").Get("score").Int(), patsScore)
		}
		g.Sync(returner(livingAt(sam, "1 ELM STREET")))
		g.Customer(pat, `score timeline(first: 2) { nodes { summary linkedCustomer { email } } }`).Is(t, `{"score": 45, "timeline": {"nodes": [
			{"summary": "Score went from 55 to 45 (Normal to Caution)", "linkedCustomer": null},
			{"summary": "Linked to another account: billing address", "linkedCustomer": {"email": "sam@example.com"}}]}}`)
		step(`blockCustomer(id: SAM)`, 40)
		step(`allowlistCustomer(id: SAM)`, 50)
		step(`removeFromAllowlist(id: SAM)`, 45)

		step(`dismissLink(id: SAM, linkedId: PAT, reason: "Flatmates")`, 55)
		g.FullSync()
		g.Customer(pat, `linkedAccounts { via } all: linkedAccounts(includeDismissed: true) { dismissed dismissal { by reason } } linkGraph { edges { via } }`).Is(t,
			`{"linkedAccounts": [], "all": [{"dismissed": true, "dismissal": {"by": "admin", "reason": "Flatmates"}}], "linkGraph": {"edges": []}}`)
		g.Do(`{ rings { totalCount } }`).Get("rings.totalCount").Is(t, `0`)
		step(`blockCustomer(id: SAM)`, 55)
		step(`restoreLink(id: PAT, linkedId: SAM)`, 40)
		g.Fail(`mutation($id: ID!) { dismissLink(id: $id, linkedId: $id) { id } }`, "id", g.ID(pat)).Is(t, "NOT_FOUND", "linkedId", "not linked")
	})
}

func TestAValueThatBecomesCommonLinksNobody(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState)
	g.Do(`mutation { updateSettings(input: {links: {commonAbove: 3}}) { minimumOrders } }`)
	var last *mockshop.Order
	linked := func() int {
		return g.Do(`{ customers(filter: {linked: true}) { totalCount } }`).Get("customers.totalCount").Int()
	}
	for i, want := range []int{0, 2, 3, 0} {
		g.Sync(func(w *mockshop.Writer) { last = w.Place(livingAt(fmt.Sprintf("p%d@example.com", i), "1 Campus Way")) })
		kit.Equal(t, linked(), want)
	}
	g.Sync(func(w *mockshop.Writer) { w.SetStatus(last.ID, "failed", "") })
	kit.Equal(t, linked(), 3)
}

func TestTaintedDevices(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		order, typed := kit.Order(pat), kit.Order(sam)
		order.IP, order.UserAgent = "203.0.113.9", "Firefox"
		typed.IP, typed.UserAgent, typed.Status = order.IP, order.UserAgent, "failed"
		g := small(t, kind, orders(3, order), orders(3, kit.Order(sam)), orders(1, typed))

		device := g.Do(`mutation { taintDevice(device: {ip: "::ffff:203.0.113.9", userAgent: "Firefox"}, reason: "Tests cards") {
			id taint { reason } customers { email score signals { code reason } } } }`).Get("taintDevice")
		device.Get("customers").Is(t, `[{"email": "pat@example.com", "score": 25, "signals": [
			{"code": "CLEAN_ORDERS", "reason": "3 orders with no return"}, {"code": "TAINTED_DEVICE", "reason": "Ordered from 1 device marked for card testing"}]}]`)
		g.Customer(sam, "score").Is(t, `{"score": 55}`)
		kit.Equal(t, g.Do(`{ taintedDevices { nodes { id } } }`).Get("taintedDevices.nodes.id").Strings(), []string{device.Get("id").String()})

		g.Do(`mutation($id: ID) { clearDevice(device: {id: $id}) { tainted customers { score } } }`, "id", device.Get("id").Raw).Get("clearDevice").Is(t,
			`{"tainted": false, "customers": [{"score": 55}]}`)
		g.Fail(`mutation { taintDevice(device: {ip: "nowhere", userAgent: ""}) { id } }`).Is(t, "INVALID_INPUT", "device.ip")
		g.Fail(`mutation { taintDevice(device: {ip: "203.0.113.9"}) { id } }`).Is(t, "INVALID_INPUT", "device", "both ip and userAgent")
	})
}
