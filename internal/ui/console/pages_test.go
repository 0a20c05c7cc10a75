package console_test

import (
	"html"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// shopWithEverything has something on every page, and markup wherever a person can type.
func shopWithEverything(t *testing.T) *kit.Instance {
	t.Helper()
	order := kit.LivingAt(pat, "1 Elm St")
	order.FirstName, order.Lines[0].Name, order.IP, order.UserAgent = kit.Markup, kit.Markup, "203.0.113.7", kit.Markup
	var placed []*mockshop.Order
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(3, kit.LivingAt(sam, "1 Elm St")), func(w *mockshop.Writer) {
		placed = kit.PlaceMany(w, 4, order)
		for _, returned := range placed[:3] {
			w.Return(returned, kit.Markup)
		}
	})
	g.Do(`mutation($text: String!, $id: ID!, $order: ID!, $url: String!) {
		createRule(input: {name: $text, trigger: ORDER_ACCEPTED, condition: "customer.email != '<img src=x>'", mode: LIVE, actions: [{hold: {reason: $text}}]}) { id }
		createWebhookEndpoint(input: {url: $url, name: $text}) { secret }
		setList(name: "odd", entries: [$text]) { size }
		addNote(id: $id, text: $text) { id }
		tagCustomer(id: $id, tags: [$text]) { id }
		flagCustomers(ids: [$id], reason: $text) { id }
		enterDispute(input: {orderId: $order, status: OPEN, reason: $text, reference: $text}) { id }
		taintDevice(device: {ip: "203.0.113.7", userAgent: $text}, reason: $text) { id }
		overrideDevice(device: {ip: "203.0.113.8", userAgent: "till"}, override: {declines: 9}) { id }
		createApiKey(name: $text, role: VIEWER) { secret }
	}`, "text", kit.Markup, "url", g.URL+"/hook", "id", g.ID(pat), "order", strconv.FormatInt(placed[3].ID, 10))
	g.PayFor(order)
	for range 3 {
		g.Do(`mutation { recordDecline(input: {ip: "203.0.113.9", userAgent: "bot"}) { allowed } }`)
	}
	g.Do(`mutation($text: String!) { freezeCheckout(reason: $text) { orders } pauseAutomation(reason: $text) { orders } }`, "text", kit.Markup)
	return g
}

var (
	linkPattern   = regexp.MustCompile(`<a [^>]*href="(/[^"#]*)`)
	actionPattern = regexp.MustCompile(`(?:method="post" action|formaction|data-action)="(/[^"]*)`)
)

// crawl opens all that can be reached from the overview, and gives the pages by their address. It follows one link
// for each set of parameters, since the calendar has no end.
func crawl(v kit.Visitor) map[string]string {
	v.T.Helper()
	pages, seen, values := map[string]string{}, map[string]bool{"/": true}, regexp.MustCompile(`=[^&]*`)
	for queue := []string{"/"}; len(queue) > 0; queue = queue[1:] {
		pages[queue[0]] = v.Page(queue[0])
		for _, link := range linkPattern.FindAllStringSubmatch(pages[queue[0]], -1) {
			address := html.UnescapeString(link[1])
			isFile := strings.HasSuffix(address, "/export") || strings.HasSuffix(address, ".zip")
			if shape := values.ReplaceAllString(address, ""); !seen[shape] && !isFile {
				seen[shape], queue = true, append(queue, address)
			}
		}
	}
	return pages
}

// actionsIn lists where the forms on some pages are posted to.
func actionsIn(pages map[string]string) []string {
	actions := map[string]bool{}
	for _, page := range pages {
		for _, match := range actionPattern.FindAllStringSubmatch(page, -1) {
			actions[match[1]] = true
		}
	}
	delete(actions, "/sign-out")
	maps.DeleteFunc(actions, func(action string, _ bool) bool { return strings.HasPrefix(action, "/downloads/") })
	return slices.Sorted(maps.Keys(actions))
}

var (
	downloadForm   = regexp.MustCompile(`(?s)<form [^>]*action="/downloads/.*?</form>`)
	downloadButton = regexp.MustCompile(`action="(/downloads/[^"]*)`)
)

// downloadsIn lists the addresses that a browser would ask for on pressing each button of the download forms.
func downloadsIn(pages map[string]string) []string {
	addresses := map[string]bool{}
	for _, page := range pages {
		for _, form := range downloadForm.FindAllString(page, -1) {
			query := url.Values{}
			for input := range slices.Chunk(hiddenInputs(form), 2) {
				query.Add(input[0], input[1])
			}
			for _, button := range downloadButton.FindAllStringSubmatch(form, -1) {
				addresses[button[1]+"?"+query.Encode()] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(addresses))
}

func TestConsolePagesForEachRole(t *testing.T) {
	t.Parallel()
	g := shopWithEverything(t)
	viewer, reviewer := kit.SignIn(g.As("VIEWER")), kit.SignIn(g.As("REVIEWER"))
	pages := crawl(kit.SignIn(g.Client))

	t.Run("every section is reached and people's text stays text", func(t *testing.T) {
		profile := "/customers/" + g.ID(pat)
		for _, path := range []string{
			"/orders", "/orders/4",
			"/", "/holds", "/alerts", "/customers", profile, profile + "/orders", profile + "/returns", profile + "/links", profile + "/timeline", "/rings",
			"/disputes", "/devices", "/rules", "/rules/1", "/rules/1/edit", "/rules/1/versions", "/inspector", "/lists/odd", "/webhooks", "/keys", "/audit",
		} {
			// The banners quote it on every page, so only what follows them counts.
			if _, content, _ := strings.Cut(pages[path], "<h1"); !strings.Contains(content, "&lt;img src=x&gt;") {
				t.Errorf("%s does not show the text:\n%s", path, kit.MainOf(pages[path]))
			}
		}
		for _, page := range pages {
			kit.Lacks(t, page, "<img src=x", " style=", "<script>", "NaN")
		}
	})

	t.Run("every download works with the inputs of its form", func(t *testing.T) {
		var pressed []string
		for _, address := range downloadsIn(pages) {
			path, _, _ := strings.Cut(address, "?")
			pressed = append(pressed, strings.TrimPrefix(path, "/downloads/"))
			viewer.Page(address)
		}
		kit.Equal(t, slices.Compact(pressed), []string{"customers.csv", "flagged.csv", "holds.csv", "serial-returners.csv"})
	})
	t.Run("a viewer is offered nothing", func(t *testing.T) {
		kit.Equal(t, actionsIn(crawl(viewer)), nil)
	})
	// TestEveryRouteWorksForItsRoleAndNoLowerOne sends each of these forms.
	t.Run("a reviewer is offered only what a reviewer can do", func(t *testing.T) {
		offered, roles := actionsIn(crawl(reviewer)), lowestRoles()
		kit.Contains(t, strings.Join(offered, " "), "/holds/1/release", "/unfreeze", "/customers/import")
		for _, action := range offered {
			if role := roles[routeOf("POST "+action)]; role == "" || role == asAdmin {
				t.Errorf("%s is offered, and no case shows that it works for a reviewer", action)
			}
		}
	})
}

func TestConsoleBeforeTheFirstImportAndOnAnEmptyShop(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState)
	admin := kit.SignIn(g.Client)
	for address, page := range crawl(admin) {
		if !strings.HasPrefix(address, "/downloads/") {
			kit.Contains(t, page, "The first import is 0% done")
		}
	}
	g.Sync()
	pages := crawl(admin)
	for _, page := range pages {
		kit.Lacks(t, page, "The first import is", "NaN")
	}
	kit.Contains(t, pages["/customers"], "No customers yet")
	kit.Contains(t, pages["/holds"], "Nothing is waiting")
}
