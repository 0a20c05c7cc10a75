package console_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// heldBesideABlock holds order 2, which has markup in all that a shopper types, at a blocked customer's address.
func heldBesideABlock(t *testing.T) *kit.Instance {
	t.Helper()
	order := kit.LivingAt(pat, "1 Elm St")
	order.FirstName, order.Phone, order.Coupon, order.Lines[0].Name = kit.Markup, kit.Markup, kit.Markup, kit.Markup
	order.Shipping = mockshop.Address{Line1: kit.Markup, Line2: kit.Markup, City: kit.Markup, Company: kit.Markup, Country: "CA"}
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.LivingAt(sam, "1 Elm St")), func(w *mockshop.Writer) {
		w.SetOption("home", "https://shop.example.com")
	})
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(sam))
	g.AddRule("ORDER_ACCEPTED", "customer.linkedBlocked > 0", `actions: [{hold: {}}]`)
	g.PayFor(order)
	return g
}

func TestConsoleShowsAHeldOrdersEvidence(t *testing.T) {
	t.Parallel()
	g := heldBesideABlock(t)
	reviewer, viewer := kit.SignIn(g.As("REVIEWER")), kit.SignIn(g.As("VIEWER"))
	for _, path := range []string{"/holds", "/orders/2"} {
		page := reviewer.Page(path)
		kit.Contains(t, page, sam, "Blocked", "Billing address: on this order and their", `href="/orders/1"`,
			"Not the billing address", "/orders/2/addresses", "/orders/2/block/ask", "/holds/1/release")
		kit.Lacks(t, page, "Elm St", "<img src=x")
		kit.Lacks(t, viewer.Page(path), "/orders/2/addresses", "/orders/2/block", "/holds/1/")
	}
	kit.Contains(t, reviewer.Page("/orders/2"), "/wp-admin/post.php?action=edit&amp;post=2", "linked to them is 1.")
	kit.Lacks(t, g.Do(`{ auditLog { nodes { action } } }`).String(), "ADDRESSES_READ")

	addresses := reviewer.Post("/orders/2/addresses").Body
	kit.Contains(t, addresses, "1 Elm St", "&lt;img src=x&gt;")
	kit.Lacks(t, addresses, "<img src=x")
	kit.Equal(t, viewer.Post("/orders/2/addresses").Status, http.StatusForbidden)

	unknown := reviewer.Get("/orders/77")
	kit.Equal(t, unknown.Status, http.StatusNotFound)
	kit.Contains(t, unknown.Body, "takes some seconds to arrive", "post=77")
	kit.Equal(t, reviewer.Get("/orders/%3Cimg").Status, http.StatusBadRequest)

	kit.Contains(t, reviewer.Page("/holds?overdue=yes"), "No hold matches")
	g.Clock.Advance(25 * time.Hour)
	kit.Must(t, g.Holds.SendReminders(t.Context()))
	kit.Contains(t, kit.SignIn(g.Client).Page("/holds?overdue=yes"), "Overdue (1)", `href="/orders/2"`)
}

func TestConsoleBlocksFromAnOrder(t *testing.T) {
	t.Parallel()
	g := heldBesideABlock(t)
	reviewer := kit.SignIn(g.As("REVIEWER"))
	kit.Contains(t, reviewer.Post("/orders/2/block/ask").Body, "Block "+pat, "also used by", "Also cancel order")
	holds := func() kit.Value { return g.Do(`{ holds { nodes { open } } }`).Get("holds.nodes.open") }

	reviewer.Submit("/orders/2/block", "id", g.ID(pat), "reason", kit.Markup)
	holds().Is(t, `[true]`)
	kit.Contains(t, reviewer.Page("/orders/2"), "by reviewer on")
	kit.Lacks(t, reviewer.Page("/orders/2"), "/block/ask", "<img src=x")

	reviewer.Submit("/orders/2/block", "id", g.ID(pat), "cancel", "1")
	holds().Is(t, `[false]`)

	nobodys := g.Place(kit.Order(""))
	address := fmt.Sprint("/orders/", nobodys.ID)
	kit.Contains(t, reviewer.Page(address), "counts for nobody")
	kit.Equal(t, reviewer.Post(address+"/block/ask").Status, http.StatusBadRequest)
}

func TestConsoleFiltersOrders(t *testing.T) {
	t.Parallel()
	g := heldBesideABlock(t)
	g.Place(kit.Order(""))
	viewer := kit.SignIn(g.As("VIEWER"))
	for query, want := range map[string]string{
		"": "3 orders,", "held=yes": "1 order,", "number=%231": "1 order,", "search=example.com": "2 orders,",
		"blocked=yes&status=completed": "1 order,", "placedBefore=2020-01-01": "No order matches",
		"search=%22%3E%3Cimg+src%3Dx%3E": "No order matches", "number=%22%3E%3Cimg+src%3Dx%3E": "No order matches",
	} {
		page := viewer.Page("/orders?" + query)
		kit.Contains(t, page, want)
		kit.Lacks(t, page, "<img src=x")
	}
	kit.Contains(t, viewer.Get("/orders?placedFrom=soon").Body, "Placed from must be a date")
}

func TestAnOrdersPageWorksWhileTheShopIsDown(t *testing.T) {
	t.Parallel()
	shop := kit.EmptyShop(t, models.StorageHPOS)
	proxy := kit.NewProxy(t, shop.DSN)
	shop.DSN = proxy.DSN
	g := kit.Start(t, shop, kit.SQLiteState)
	address := fmt.Sprint("/orders/", g.Place(kit.LivingAt(pat, "1 Elm St")).ID)
	proxy.SetDown(true)
	admin := kit.SignIn(g.Client)
	kit.Contains(t, admin.Page(address), pat, "78701")
	kit.Contains(t, admin.Post(address+"/addresses").Body, "cannot be read at the moment")
}
