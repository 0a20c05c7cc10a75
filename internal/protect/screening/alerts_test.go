package screening_test

import (
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestScreening(t *testing.T) {
	t.Parallel()
	shop, now, mails := kit.SampleShop(t, models.StorageHPOS), clock.NewManual(kit.SampleTime), kit.NewMailServer(t)
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, mails.Use, kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey))
	g.Sync()
	g.Do(`mutation { updateSettings(input: {screening: {recipients: ["desk@example.com"], holdsEnabled: true}}) { minimumOrders } }`)
	rule := g.AddRule("ORDER_ALERT", `event.alert == "BRACKETING"`, `actions: [{tag: {tags: ["brackets"]}}]`)

	three := kit.OrderIn("pending", "bracketer@example.com")
	three.Lines = nil
	for i, size := range []string{"s", "m", "l"} {
		three.Lines = append(three.Lines, mockshop.Line{Product: 9, Variation: int64(10 + i), Size: size, Quantity: 1, Cents: 80_00})
	}
	order := g.Place(three)
	for _, status := range []string{"processing", "pending", "on-hold"} {
		g.Sync(func(w *mockshop.Writer) { w.SetStatus(order.ID, status, "") })
	}
	g.Do(`query($id: ID!) { order(id: $id) { hold { id } alerts { kind reason } scoresWhenPlaced { score returnRisk reconstructed } customer { flagged tags } } }`, "id", order.ID).Get("order").Is(t, `{
		"hold": null, "scoresWhenPlaced": {"score": 5, "returnRisk": 78, "reconstructed": false}, "customer": {"flagged": true, "tags": ["brackets"]}, "alerts": [
		{"kind": "RETURN_RISK", "reason": "Return risk is 78 (high). Returns 80% (4 of 5 orders)"},
		{"kind": "BRACKETING", "reason": "Bracketing is 75% likely on S+M+L: likely to keep M and return S and L. 4 of 5 earlier multi-variant orders were bracketed"}]}`)
	g.RuleLog(rule, "outcome").Get("outcome").Is(t, `["FIRED", "SKIPPED"]`)
	g.Deliver()
	kit.Contains(t, shop.Notes(t, order.ID)[0], "Goodfaith alert: ", "likely to keep M")

	held := g.Place(kit.OrderIn("processing", "wardrober@example.com"))
	g.CheckHold(held, "HELD", "on-hold")
	sent := mails.Await(t, 2)
	kit.Equal(t, len(sent), 2)
	kit.Contains(t, sent[1].Subject+sent[1].Body, "is held for review", fmt.Sprint("Order: ", held.ID), "wardrober@example.com", "Score: 0 (CRITICAL)", "-40 Very high", "https://goodfaith.example.com/holds")
	g.Customer("wardrober@example.com", `orders { nodes { scoresWhenPlaced { score reconstructed } } }`).Get("orders.nodes.9.scoresWhenPlaced").Is(t, `{"score": 50, "reconstructed": true}`)

	g.Do(`mutation($id: ID!) { setHoldThreshold(id: $id, threshold: 101) { id } }`, "id", g.ID("wardrober@example.com"))
	g.HoldOf(g.Place(kit.OrderIn("processing", "wardrober@example.com")), "id").Is(t, `null`)
}

func TestWithNoShopKeyOrMailServerNothingClaimsToBeDone(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.Order("serial@example.com")))
	g.Do(`mutation { updateSettings(input: {screening: {enabled: true, holdsEnabled: true, recipients: ["owner@example.com"]}}) { minimumOrders } }`)
	g.Place(kit.OrderIn("processing", "serial@example.com"))
	g.Deliver()
	kit.Contains(t, g.Do(`{ deliveries { nodes { topic } } status { warnings } }`).String(), "is not held in the shop", "A delivery of the kind EMAIL was given up")
}
