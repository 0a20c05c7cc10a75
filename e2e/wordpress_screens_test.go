package e2e

import (
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/ui/web"
)

// wpOffice is a paired shop, with its staff logged in.
type wpOffice struct {
	*wpShop
	g              *kit.Instance
	admin, manager wpUser
}

func openOffice(t *testing.T) wpOffice {
	t.Helper()
	shop := openWordPress(t)
	shop.orders("place", wpEmail(), "completed")
	o := wpOffice{shop, shop.start(), shop.user("administrator"), shop.user("shop_manager")}
	kit.Contains(t, o.admin.paste(newCode(o.g)).Body, "Paired with")
	return o
}

// pairThrough pairs again, with a server that the test can stop and whose answers it can change.
func (o wpOffice) pairThrough(change func(body string) string) (stop func()) {
	o.t.Helper()
	handler := web.Handler(o.g.App, nil)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r.Header.Del("Accept-Encoding")
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer, r)
		w.WriteHeader(answer.Code)
		fmt.Fprint(w, change(answer.Body.String()))
	}))
	o.t.Cleanup(server.Close)
	o.pairAt(server.URL)
	return server.Close
}

func (o wpOffice) pairAt(address string) {
	o.t.Helper()
	const create = `mutation($at: String) { createPairingCode(address: $at, consoleAddress: $at) { code } }`
	code := o.g.Do(create, "at", address).Get("createPairingCode.code").String()
	kit.Contains(o.t, o.admin.paste(code).Body, "Paired with "+address)
}

func unchanged(body string) string { return body }

// holdOrdersOf has every order of a shopper held from now on.
func (o wpOffice) holdOrdersOf(email string) {
	const hold = `hourlyLimit: 100, actions: [{hold: {reason: "A <b>second</b> look"}}]`
	addRule(o.g.Client, "ORDER_ACCEPTED", fmt.Sprintf("customer.email == %q", email), hold)
}

// buy pays through the Store API, and gives the order once Goodfaith has acted on it.
func (o wpOffice) buy(buying wpBuying, email string) wpOrder {
	o.t.Helper()
	shopper := o.shopper(o.t, "192.0.2.9")
	shopper.wpBuying = buying
	shopper.header.Set("User-Agent", wpEmail())
	kit.Equal(o.t, shopper.storeAPI(email)("approve"), "paid")
	wpCatchUp(o.g)
	return o.now(wpOrder{ID: int64(shopper.last.JSON(o.t).Get("order_id").Int())})
}

func (s *wpShop) now(order wpOrder) wpOrder { return s.orders("show", fmt.Sprint(order.ID))[0] }

var (
	wpTag   = regexp.MustCompile(`<[^>]*>`)
	wpField = regexp.MustCompile(`name="(\w+)" value="([^"]*)"`)
	wpRow   = regexp.MustCompile(`<tr id="(?:order|post)-(\d+)"`)
)

// wpText gives what some HTML reads as.
func wpText(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(wpTag.ReplaceAllString(markup, " "))), " ")
}

// cell reads Goodfaith's column in the orders list.
func (u wpUser) cell(order wpOrder) string {
	u.t.Helper()
	pattern := fmt.Sprintf(`(?s)<tr id="(?:order|post)-%d".*?column-goodfaith[^>]*>(.*?)</td>`, order.ID)
	return wpText(u.find(u.get(u.shop.OrdersURL).Body, pattern))
}

// box reads Goodfaith's box on an order's screen.
func (u wpUser) box(order wpOrder) string {
	u.t.Helper()
	return wpText(u.find(u.get(order.EditURL).Body, `(?s)<div id="goodfaith" (.*?)<div id="[\w-]+" class="postbox`))
}

// decisionForm gives one of the box's forms as it would be sent.
func (u wpUser) decisionForm(order wpOrder, decision string) url.Values {
	u.t.Helper()
	form, fields := url.Values{}, u.find(u.get(order.EditURL).Body, `<form id="goodfaith-`+decision+`"(.*?)</form>`)
	for _, field := range wpField.FindAllStringSubmatch(fields, -1) {
		form.Set(field[1], field[2])
	}
	return form
}

// choose sends one of the box's forms, with more fields as in a query, and gives the notice that follows.
func (u wpUser) choose(order wpOrder, decision, more string) string {
	u.t.Helper()
	form := u.decisionForm(order, decision).Encode() + "&" + more
	page := u.send(http.MethodPost, u.shop.URL+wpAdminPost, "application/x-www-form-urlencoded", form)
	return wpText(u.find(page.Body, `goodfaith-notice">(.*?)</div>`))
}

// release gives the box once the shop has been asked. A slow shop outlasts the wait for the notice.
func (o wpOffice) release(order wpOrder, more string) string {
	o.t.Helper()
	o.manager.choose(order, "release", more)
	o.g.Clock.Advance(time.Minute)
	o.g.Deliver()
	return o.manager.box(order)
}

func wpListed(page kit.Response) (ids []string) {
	for _, row := range wpRow.FindAllStringSubmatch(page.Body, -1) {
		ids = append(ids, row[1])
	}
	return ids
}

func TestWordPressListsHoldsConcernsAndScores(t *testing.T) {
	o, held, bad := openOffice(t), wpEmail(), wpEmail()
	stop, list, manager := o.pairThrough(unchanged), o.OrdersURL, o.manager
	kit.Equal(t, wpListed(manager.get(list+"&goodfaith_held=1")), nil)

	den := wpStranger(o.ProductID)
	blocked, linked := o.buy(den, bad), o.buy(den, wpEmail())
	o.g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", o.g.ID(bad))
	regular := o.orders("place", wpEmail(), "completed", "completed", "completed")[0]
	stranger := o.orders("place", wpEmail(), "on-hold")[0]
	o.holdOrdersOf(held)
	holds := o.orders("place", held, "processing", "processing")
	kit.Equal(t, manager.cell(stranger), "No score yet")
	wpCatchUp(o.g)

	kit.Equal(t, manager.cell(stranger), "New")
	kit.Equal(t, manager.cell(blocked), "Blocked")
	kit.Contains(t, manager.cell(linked), "Linked to blocked")
	kit.Lacks(t, manager.cell(linked), "Normal", "New")
	kit.Contains(t, manager.cell(regular), " Normal +")
	kit.Contains(t, manager.cell(holds[0]), "Held New", "A <b>second</b> look")
	kit.Contains(t, manager.box(linked), "Linked accounts "+bad+" Blocked Same ", "phone", "Return risk 0 Standard")

	view := html.UnescapeString(manager.find(manager.get(list).Body, `href="([^"]*)">Held by Goodfaith`))
	first, second := fmt.Sprint(holds[0].ID), fmt.Sprint(holds[1].ID)
	page := manager.get(view + "&orderby=ID&order=asc")
	kit.Equal(t, wpListed(page), []string{first, second})
	kit.Contains(t, page.Body, ">2 items<", `name="goodfaith_held"`)
	kit.Equal(t, wpListed(manager.get(view+"&s="+second)), []string{second})
	kit.Equal(t, wpListed(manager.get(view+"&s="+url.QueryEscape(bad))), nil)

	stop()
	kit.Contains(t, manager.get(list).Body, "Held by Goodfaith")
	page = manager.get(view + "&orderby=ID&order=desc")
	kit.Equal(t, wpListed(page)[:2], []string{second, first}) // the shop still has the holds of earlier runs
	kit.Contains(t, page.Body, "only the orders that it put on hold are listed")
	kit.Equal(t, manager.cell(holds[0]), "Held Unavailable")
	kit.Contains(t, manager.box(linked), "Unavailable")
}

func TestWordPressShowsATypedEmailAsNobodys(t *testing.T) {
	o, good, bad := openOffice(t), wpEmail(), wpEmail()
	own := o.orders("place", good, "completed", "completed", "completed")[0]
	den := wpStranger(o.ProductID)
	kit.Contains(t, o.manager.choose(o.buy(den, bad), "block", "also[]=ADDRESS"), "is blocked")
	score, _, _ := strings.Cut(o.manager.cell(own), " +")

	shopper := o.shopper(t, "192.0.2.10")
	shopper.wpBuying = den
	kit.Equal(t, shopper.storeAPI(good)("approve"), "refused")
	o.g.Do(`mutation { updateSettings(input: {checkout: {enforce: false}}) { checkout { enforce } } }`)
	typed := o.buy(den, good)

	cell, box := o.manager.cell(typed), o.manager.box(typed)
	kit.Contains(t, cell, "Borrowed email", "Blocked detail")
	kit.Contains(t, box, "not believed to be the order of "+good, bad+" Blocked", "not its owner")
	kit.Lacks(t, cell+box, score, "Allowlist")
	kit.Lacks(t, o.manager.get(typed.EditURL).Body, o.g.ID(good))

	kit.Contains(t, o.manager.choose(typed, "confirm", ""), "now counts as")
	kit.Contains(t, o.manager.get(typed.EditURL).Body, o.g.ID(good))
}

func TestWordPressKeepsTextAsTextOnOrders(t *testing.T) {
	o, email := openOffice(t), wpEmail()
	kit.Must(t, o.g.Forecasts.Ready(t.Context())) // an order older than every model has no forecast
	den := wpStranger(o.ProductID)
	o.buy(den, wpEmail())
	past := o.orders("place", email, "completed", "completed", "completed")
	o.orders("refund", fmt.Sprint(past[0].ID), fmt.Sprint(past[1].ID), fmt.Sprint(past[2].ID))
	o.holdOrdersOf(email)
	order := o.buy(den, email)

	// Any of Goodfaith's words may quote a customer, so all of them do here.
	words := regexp.MustCompile(`"(reason|label|detail|email|explanation|releaseEffect|by|message)":"|"reasons":\["`)
	o.pairThrough(func(body string) string {
		body = strings.ReplaceAll(body, `"learned":false`, `"learned":true`) // the shop is too small to learn from
		return words.ReplaceAllString(body, `$0<img src=x>\"'`)
	})
	check := func(page kit.Response, atLeast int) {
		t.Helper()
		kit.Lacks(t, page.Body, "<img src=x")
		if count := strings.Count(page.Body, "&lt;img src=x&gt;&quot;&#039;"); count < atLeast {
			t.Errorf("the text is there %d times, and not %d", count, atLeast)
		}
	}
	check(o.manager.get(o.OrdersURL), 3)
	check(o.manager.get(order.EditURL), 10)
	kit.Contains(t, o.manager.last.Body, "% chance that some of this order comes back")
	advice := o.manager.find(o.manager.last.Body, `(?s)refund-items">.*?goodfaith-advice">(.*?)</p>`)
	given := o.g.Do(`query($id: ID!) { order(id: $id) { returnAdvice { label } } }`, "id", order.ID)
	kit.Contains(t, wpText(advice), markup+given.Get("order.returnAdvice.label").String())

	kit.Contains(t, o.manager.choose(order, "release", "reason="+url.QueryEscape(markup)), markup)
	check(o.manager.last, 10)
}
