package graph_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const addressesOf = `query($id: ID!) { orderAddresses(id: $id) {
	billing { name line1 postcode phone } shipping { line1 city } unavailable } }`

func TestAddressesAreReadFromTheShopWhenAskedFor(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		shop := kit.EmptyShop(t, storage)
		g := kit.Start(t, shop, kit.SQLiteState)
		order := kit.LivingAt(pat, "1 Zebedee St")
		order.Phone = "512 555 0100"
		order.Shipping = mockshop.Address{Line1: "2 Smith &amp; Sons Yard", City: "Köln", Country: "DE"}
		placed, anonymised := g.Place(order), g.Place(kit.LivingAt(sam, "3 Oak St"))
		erased, deleted := g.Place(kit.LivingAt("kim@example.com", "4 Oak St")), g.Place(kit.LivingAt(sam, "5 Oak St"))

		g.As("REVIEWER").Do(addressesOf, "id", placed.ID).Get("orderAddresses").Is(t, `{"unavailable": null,
			"billing": {"name": "Pat Doe", "line1": "1 Zebedee St", "postcode": "78701", "phone": "512 555 0100"},
			"shipping": {"line1": "2 Smith & Sons Yard", "city": "Köln"}}`)
		g.Do(`{ auditLog(first: 1) { nodes { actor action } } }`).Get("auditLog.nodes").
			Is(t, `[{"actor": "reviewer", "action": "ADDRESSES_READ"}]`)
		kit.Lacks(t, g.StateText(), "Zebedee", "zebedee")
		g.As("VIEWER").Fail(addressesOf, "id", placed.ID).Is(t, "FORBIDDEN", "")
		g.Fail(addressesOf, "id", 999).Is(t, "NOT_FOUND", "id")

		// Goodfaith has not seen these two changes yet.
		g.Change(func(w *mockshop.Writer) {
			w.Anonymize(anonymised.ID)
			w.Delete(deleted.ID)
		})
		g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID("kim@example.com"))
		for id, why := range map[int64]string{anonymised.ID: "erased", erased.ID: "erased", deleted.ID: "no longer"} {
			answer := g.Do(addressesOf, "id", id).String()
			kit.Contains(t, answer, why)
			kit.Lacks(t, answer, "Oak")
		}
	})
}

func TestAddressesOfTheSampleAreTheSameInBothStorages(t *testing.T) {
	t.Parallel()
	var answers []string
	for _, storage := range []models.Storage{models.StorageHPOS, models.StoragePosts} {
		g := kit.Start(t, kit.SampleShop(t, storage), kit.SQLiteState)
		g.Sync()
		id := g.Customer("wardrober@example.com", "orders(first: 1) { nodes { id } }").Get("orders.nodes.0.id").Raw
		answer := g.Do(addressesOf, "id", id).Get("orderAddresses")
		kit.Contains(t, answer.Get("billing.line1").String(), " ")
		answers = append(answers, answer.String())
	}
	kit.Equal(t, answers[0], answers[1])
}

func TestAnOrderNamesTheAccountsThatItLinks(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.LivingAt(sam, "1 Elm St")))
	unpaid := kit.LivingAt(pat, "1 ELM STREET")
	unpaid.Status = "pending"
	shared, apart := g.Place(unpaid), g.Place(kit.LivingAt(pat, "9 Oak St"))
	links := func(order *mockshop.Order) kit.Value {
		return g.Do(`query($id: ID!) { order(id: $id) { linkedAccounts {
			customer { email } via evidence { orderId linkedOrderId } } } }`, "id", order.ID).
			Get("order.linkedAccounts")
	}
	const toSam = `[{"customer": {"email": "sam@example.com"}, "via": ["BILLING_ADDRESS"],
		"evidence": [{"orderId": "2", "linkedOrderId": "1"}]}]`
	links(shared).Is(t, toSam)
	g.Customer(pat, "linkedAccounts { via }").Is(t, `{"linkedAccounts": []}`)

	g.Sync(func(w *mockshop.Writer) { w.SetStatus(shared.ID, "processing", "") })
	links(shared).Is(t, toSam)
	links(apart).Is(t, `[]`)

	g.Do(`mutation($a: ID!, $b: ID!) { dismissLink(id: $a, linkedId: $b) { id } }`, "a", g.ID(pat), "b", g.ID(sam))
	links(shared).Is(t, `[]`)
	links(g.Place(unpaid)).Is(t, `[]`)
}

func TestOrdersAreFilteredByHoldAlertAndCustomer(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind, kit.Orders(1, kit.Order(sam)), kit.Orders(1, kit.Order("")))
		g.AddRule("ORDER_ACCEPTED", `customer.email == "pat@example.com"`, `actions: [{hold: {}}]`)
		g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(sam))
		g.PayFor(kit.Order(pat))
		g.Place(kit.OrderIn("completed", sam))
		g.PayFor(kit.Order(sam))
		for filter, want := range map[string]string{
			`held: true, customer: {blocked: false}`:   `["3"]`,
			`held: false, alerted: false`:              `["2", "1"]`,
			`alerted: true`:                            `["5", "4"]`,
			`customer: {search: "SAM"}`:                `["5", "4", "1"]`,
			`customer: {search: "%' OR 1=1 --"}`:       `[]`,
			`customer: {}, statuses: ["wc-completed"]`: `["4", "1"]`,
		} {
			found := g.Do(`{ orders(filter: {` + filter + `}) { totalCount nodes { id } } }`).Get("orders")
			found.Get("nodes.id").Is(t, want)
			kit.Equal(t, found.Get("totalCount").Int(), len(found.Get("nodes").List()))
		}
		g.Fail(`{ orders(filter: {customer: {signals: ["NO_SUCH"]}}) { totalCount } }`).
			Is(t, "INVALID_INPUT", "filter.signals")
	})
}

func TestReasonsKeepTheirArithmeticApart(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
	g.Do(`mutation { updateSettings(input: {categories: {cap: 20, weights: [{slug: "clothing", weight: 2}]}}) {
		minimumOrders } }`)
	g.FullSync()
	g.Customer("wardrober@example.com", "signals { points reason arithmetic }").Get("signals.5").Is(t, `{"points": -20,
		"reason": "High return rate in Clothing: 67% (6 of 9 orders)",
		"arithmetic": "Returns in Clothing count 2 times, so 15 points become 30. `+
		`Signals of this kind take off 20 points at most, so this one takes 20 instead of 30."}`)

	rule := g.AddRule("ORDER_ACCEPTED", "customer.score < 30 && order.total > 500", `actions: [{hold: {}}]`)
	g.PayFor(kit.Order("wardrober@example.com"))
	g.RuleLog(rule, "reason explanation").Is(t, `[{"reason": "order.total > 500 is false: 100",
		"explanation": "The order's total is 100.00 USD, which is not over 500.00 USD."}]`)
}
