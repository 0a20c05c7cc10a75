package ledger_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestNeighboursFollowEachOther(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind, kit.Orders(3, kit.LivingAt(pat, "1 Elm St")))
		step := func(mutation string, patsScore int) {
			t.Helper()
			g.Do(fmt.Sprintf(`mutation { %s { id } }`, strings.NewReplacer("SAM", strconv.Quote(g.ID(sam)), "PAT", strconv.Quote(g.ID(pat))).Replace(mutation)))
			kit.Equal(t, g.Customer(pat, "score").Get("score").Int(), patsScore)
		}
		g.Sync(kit.Returner(kit.LivingAt(sam, "1 ELM STREET")))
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
	g := kit.StartSmall(t, kit.SQLiteState)
	g.Do(`mutation { updateSettings(input: {links: {commonAbove: 3}}) { minimumOrders } }`)
	var last *mockshop.Order
	linked := func() int {
		return g.Do(`{ customers(filter: {linked: true}) { totalCount } }`).Get("customers.totalCount").Int()
	}
	for i, want := range []int{0, 2, 3, 0} {
		g.Sync(func(w *mockshop.Writer) {
			last = w.Place(kit.LivingAt(fmt.Sprintf("p%d@example.com", i), "1 Campus Way"))
		})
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
		g := kit.StartSmall(t, kind, kit.Orders(3, order), kit.Orders(3, kit.Order(sam)), kit.Orders(1, typed))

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
