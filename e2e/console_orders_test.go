package e2e

import (
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// heldBesideABlock holds order 2, which has markup in all that a shopper types, at a blocked customer's address.
func heldBesideABlock(t *testing.T) *kit.Instance {
	t.Helper()
	order := livingAt(pat, "1 Elm St")
	order.FirstName, order.Phone, order.Coupon, order.Lines[0].Name = markup, markup, markup, markup
	order.Shipping = mockshop.Address{Line1: markup, Line2: markup, City: markup, Company: markup, Country: "CA"}
	g := small(t, kit.SQLiteState, orders(1, livingAt(sam, "1 Elm St")), func(w *mockshop.Writer) {
		w.SetOption("home", "https://shop.example.com")
	})
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(sam))
	addRule(g.Client, "ORDER_ACCEPTED", "customer.linkedBlocked > 0", `actions: [{hold: {}}]`)
	payFor(g, order)
	return g
}

func TestConsoleShowsAHeldOrdersEvidence(t *testing.T) {
	t.Parallel()
	g := heldBesideABlock(t)
	reviewer, viewer := signIn(g.As("REVIEWER")), signIn(g.As("VIEWER"))
	for _, path := range []string{"/holds", "/orders/2"} {
		page := reviewer.page(path)
		kit.Contains(t, page, sam, "Blocked", "Billing address: on this order and their", `href="/orders/1"`,
			"Not the billing address", "/orders/2/addresses", "/orders/2/block/ask", "/holds/1/release")
		kit.Lacks(t, page, "Elm St", "<img src=x")
		kit.Lacks(t, viewer.page(path), "/orders/2/addresses", "/orders/2/block", "/holds/1/")
	}
	kit.Contains(t, reviewer.page("/orders/2"), "/wp-admin/post.php?action=edit&amp;post=2", "linked to them is 1.")
	kit.Lacks(t, g.Do(`{ auditLog { nodes { action } } }`).String(), "ADDRESSES_READ")

	addresses := reviewer.post("/orders/2/addresses").Body
	kit.Contains(t, addresses, "1 Elm St", "&lt;img src=x&gt;")
	kit.Lacks(t, addresses, "<img src=x")
	kit.Equal(t, viewer.post("/orders/2/addresses").Status, http.StatusForbidden)

	unknown := reviewer.get("/orders/77")
	kit.Equal(t, unknown.Status, http.StatusNotFound)
	kit.Contains(t, unknown.Body, "takes some seconds to arrive", "post=77")
	kit.Equal(t, reviewer.get("/orders/%3Cimg").Status, http.StatusBadRequest)

	kit.Contains(t, reviewer.page("/holds?overdue=yes"), "No hold matches")
	g.Clock.Advance(25 * time.Hour)
	kit.Must(t, g.Holds.SendReminders(t.Context()))
	kit.Contains(t, signIn(g.Client).page("/holds?overdue=yes"), "Overdue (1)", `href="/orders/2"`)
}

func TestConsoleBlocksFromAnOrder(t *testing.T) {
	t.Parallel()
	g := heldBesideABlock(t)
	reviewer := signIn(g.As("REVIEWER"))
	kit.Contains(t, reviewer.post("/orders/2/block/ask").Body, "Block "+pat, "also used by", "Also cancel order")
	holds := func() kit.Value { return g.Do(`{ holds { nodes { open } } }`).Get("holds.nodes.open") }

	reviewer.do("/orders/2/block", "id", g.ID(pat), "reason", markup)
	holds().Is(t, `[true]`)
	kit.Contains(t, reviewer.page("/orders/2"), "by reviewer on")
	kit.Lacks(t, reviewer.page("/orders/2"), "/block/ask", "<img src=x")

	reviewer.do("/orders/2/block", "id", g.ID(pat), "cancel", "1")
	holds().Is(t, `[false]`)

	nobodys := place(g, kit.Order(""))
	address := fmt.Sprint("/orders/", nobodys.ID)
	kit.Contains(t, reviewer.page(address), "counts for nobody")
	kit.Equal(t, reviewer.post(address+"/block/ask").Status, http.StatusBadRequest)
}

func TestConsoleFiltersOrders(t *testing.T) {
	t.Parallel()
	g := heldBesideABlock(t)
	place(g, kit.Order(""))
	viewer := signIn(g.As("VIEWER"))
	for query, want := range map[string]string{
		"": "3 orders,", "held=yes": "1 order,", "number=%231": "1 order,", "search=example.com": "2 orders,",
		"blocked=yes&status=completed": "1 order,", "placedBefore=2020-01-01": "No order matches",
		"search=%22%3E%3Cimg+src%3Dx%3E": "No order matches", "number=%22%3E%3Cimg+src%3Dx%3E": "No order matches",
	} {
		page := viewer.page("/orders?" + query)
		kit.Contains(t, page, want)
		kit.Lacks(t, page, "<img src=x")
	}
	kit.Contains(t, viewer.get("/orders?placedFrom=soon").Body, "Placed from must be a date")
}

func decideOnTheOrdersPage(t *testing.T, g *kit.Instance, b *kit.Browser) {
	addRule(g.Client, "ORDER_ACCEPTED", `customer.email == "kim@example.com"`, `actions: [{hold: {}}]`)
	order := payFor(g, livingAt("kim@example.com", "7 Quince Lane"))
	b.Visit(g.URL + "/holds")
	b.Follow(".hold h2 a")
	kit.Equal(t, kit.Ask(b, chromedp.Location()), g.URL+"/orders/"+strconv.FormatInt(order, 10))
	b.Click("#addresses button")
	b.AwaitText("#addresses", "7 Quince Lane")

	b.Click("[data-target=block-buyer] button")
	b.Click("#block-buyer [name=cancel]")
	b.Click("#block-buyer .primary")
	b.AwaitText("#notice", "Blocked the customer. Order")
	kit.Equal(t, g.Shop.Status(t, order), "cancelled")
	g.Customer("kim@example.com", "blocked").Is(t, `{"blocked": true}`)
}

func tagAWholeFilter(t *testing.T, g *kit.Instance, b *kit.Browser) {
	g.Sync(crowd)
	b.Visit(g.URL + "/customers?search=crowd")
	b.Click("tbody [name=id]")
	b.Click("[name=matching]")
	b.Click("tbody [name=id]")
	kit.Equal(t, b.Text(".bulk output"), "49 selected")
	b.Click("[name=matching]")
	kit.Equal(t, b.Text(".bulk output"), "230 selected")

	b.Click("[data-opens=tag]")
	b.Type("#tag [name=tags]", "bots")
	b.Click("#tag .primary")
	b.AwaitText("#confirm-question", "Tag 230 customers?")
	kit.Equal(t, countOf(g, `tags: ["bots"]`), 0)
	b.Click("#confirm [value=yes]")
	b.AwaitText("#notice", "Tagged 230 customers.")
	kit.Equal(t, countOf(g, `tags: ["bots"]`), 230)
}
