package e2e

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

const (
	refusing = `actions: [{refuse: {reason: "Too much"}}]`
	holding  = `actions: [{hold: {reason: "Look at this one"}}]`
)

// formOf is what the plugin would send of an order.
func formOf(order mockshop.Order) map[string]any {
	type object = map[string]any
	money := func(cents int64) string { return fmt.Sprintf("%d.%02d", cents/100, cents%100) }
	address := func(a mockshop.Address) object {
		return object{"line1": a.Line1, "city": a.City, "postcode": a.Postcode, "country": a.Country}
	}
	lines, coupons := []object{}, strings.Fields(order.Coupon)
	for _, line := range order.Lines {
		lines = append(lines, object{
			"productId": fmt.Sprint(line.Product), "variationId": fmt.Sprint(line.Variation), "quantity": line.Quantity,
			"total": money(line.Cents * int64(line.Quantity)),
		})
	}
	return object{
		"email": order.Email, "ip": order.IP, "userAgent": order.UserAgent, "phone": order.Phone,
		"gateway": cmp.Or(order.Gateway, "stripe"), "createdVia": cmp.Or(order.CreatedVia, "checkout"),
		"accountId": fmt.Sprint(order.Account), "signedIn": order.Account != 0,
		"ipCountry": order.Meta["_goodfaith_ip_country"],
		"billing":   address(order.Billing), "shipping": address(order.Shipping),
		"basket": object{
			"total": money(order.Cents()), "discount": money(order.DiscountCents), "coupons": coupons, "lines": lines,
			"shippingMethod": order.ShippingMethod,
		},
	}
}

// decisionOn asks about an order. More of the input is given as name, value, name, value.
func decisionOn(g *kit.Instance, order mockshop.Order, more ...any) kit.Value {
	g.T.Helper()
	input := formOf(order)
	for i := 0; i < len(more); i += 2 {
		input[fmt.Sprint(more[i])] = more[i+1]
	}
	return g.Do(`mutation($input: CheckoutInput!) { d: checkCheckout(input: $input) {
		allowed reason withheldGateways reference challenge { algorithm challenge salt signature maxNumber } } }`,
		"input", input).Get("d")
}

func answers(g *kit.Instance, order mockshop.Order, want string, more ...any) {
	g.T.Helper()
	d := decisionOn(g, order, more...)
	kit.Equal(g.T, d.Get("allowed").String()+" "+d.Get("reason").String(), want)
}

func checkoutLog(g *kit.Instance, rule, fields string) kit.Value {
	g.T.Helper()
	kit.Must(g.T, g.Checkouts.Flush(g.T.Context()))
	return logOf(g, rule, fields)
}

func costing(email string, cents int64) mockshop.Order {
	order := inStatus("processing", email)
	order.Lines[0].Cents = cents
	return order
}

func TestARuleRefusesACheckoutWithoutTheWriteLock(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := automated(t, kind, orders(1, kit.Order(pat)), orders(1, kit.Order(sam)))
		g.Do(`mutation($id: ID!) { allowlistCustomer(id: $id) { id } }`, "id", g.ID(sam))
		broken := addRule(g.Client, "CHECKOUT", `order.coupons[3] == "x" && ip.ordersLastDay == 0`, refusing)
		rule := addRule(g.Client, "CHECKOUT", `order.total > 500`, refusing)
		kit.Must(t, g.Ledger.Update(t.Context(), func(*ledger.Change) error {
			answers(g, costing(pat, 100_00), "true null")
			answers(g, costing("new@example.com", 600_00), "false RULE")
			answers(g, costing(sam, 600_00), "true null")
			return nil
		}))
		checkoutLog(g, rule, `outcome reason customer { email } actions { kind status detail }`).Is(t, `[
			{"outcome": "FIRED", "reason": "order.total > 500 is true: 600", "customer": {"email": "sam@example.com"},
				"actions": [{"kind": "REFUSE", "status": "SKIPPED", "detail": "the customer is allowlisted"}]},
			{"outcome": "FIRED", "reason": "order.total > 500 is true: 600", "customer": null,
				"actions": [{"kind": "REFUSE", "status": "DONE", "detail": "refuse the checkout: Too much"}]},
			{"outcome": "SKIPPED", "reason": "order.total > 500 is false: 100",
				"customer": {"email": "pat@example.com"}, "actions": []}]`)
		checkoutLog(g, broken, `outcome`).Get("outcome").Is(t, `["FAILED", "FAILED", "FAILED"]`)

		g.Do(`mutation { setRuleMode(id: ` + rule + `, mode: SHADOW) { id } }`)
		answers(g, costing(pat, 600_00), "true null")
		checkoutLog(g, rule, `actions { status }`).List()[0].Is(t, `{"actions": [{"status": "SIMULATED"}]}`)
		g.Do(`mutation { setRuleMode(id: ` + rule + `, mode: LIVE) { id } pauseAutomation { orders } }`)
		answers(g, costing(pat, 600_00), "true null")
		g.Do(`mutation { resumeAutomation { orders }
			updateSettings(input: {checkout: {enforce: false}}) { minimumOrders } }`)
		answers(g, costing(pat, 600_00), "true RULE")
		kit.Contains(t, checkoutLog(g, rule, `actions { detail }`).List()[0].String(), "checkout.enforce is off")
	})
}

func TestWhatACheckoutLeavesOutMatchesNoRule(t *testing.T) {
	t.Parallel()
	g := automated(t, kit.SQLiteState)
	rule := addRule(g.Client, "CHECKOUT",
		`order.total < 5 || order.billingCountry != "US" || customer.emailDomain == "bad.example"`, refusing)
	answers(g, costing(pat, 1_00), "true null", "basket", nil)
	kit.Contains(t, checkoutLog(g, rule, `reason`).String(), "it rests on order.total, which the checkout did not give")
	answers(g, costing(pat, 1_00), "true null", "basket", map[string]any{"total": "1,00"})
	answers(g, costing(pat, 1_00), "true null", "basket", map[string]any{"total": "900", "currency": "JPY"})
	answers(g, costing("x@bad.example", 1_00), "false RULE", "basket", nil)
	answers(g, costing(pat, 1_00), "false RULE")
}

func TestACheckoutRulePausesAtItsLimitOfShoppers(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := automated(t, kind)
		replica := kit.StartOn(t, g.Shop, g.State, g.Clock)
		rule := addRule(g.Client, "CHECKOUT", `true`, `hourlyLimit: 3, cooldownSeconds: 600, `+refusing)
		for range 5 {
			answers(g, kit.Order(pat), "false RULE")
		}
		answers(g, kit.Order(sam), "false RULE")
		kit.Must(t, g.Checkouts.Flush(t.Context()))
		answers(replica, kit.Order("third@example.com"), "false RULE")
		answers(replica, kit.Order("fourth@example.com"), "true null")
		kit.Must(t, replica.Checkouts.Flush(t.Context()))
		kit.Contains(t, g.Do(`{ rule(id: `+rule+`) { pause { reason } } }`).String(), "stopped 3 shoppers")
		g.Clock.Advance(2 * time.Second)
		answers(g, kit.Order(pat), "true null")
		g.Do(`mutation { resumeRule(id: ` + rule + `) { id } }`)
		answers(g, kit.Order("fifth@example.com"), "false RULE")
	})
}

func TestARuleWithholdsChallengesAndNotifies(t *testing.T) {
	t.Parallel()
	g, hook := automated(t, kit.SQLiteState, returner(kit.Order(pat))), kit.NewReceiver(t, nil)
	g.Gate.ChallengeNumbers = 10
	endpoint, _ := addEndpoint(g.Client, hook.URL, "")
	addRule(g.Client, "CHECKOUT", `customer.score < 30`, `actions: [{withhold: {gateways: ["cod"]}}]`)
	addRule(g.Client, "CHECKOUT", `order.total < 5`,
		`hourlyLimit: 2, actions: [{challenge: {}}, {webhook: {endpointId: `+endpoint+`}}]`)

	decisionOn(g, kit.Order(pat)).Get("withheldGateways").Is(t, `["cod"]`)
	answers(g, kit.Order(pat), "false GATEWAY_HIDDEN", "gateway", "cod")
	answers(g, kit.Order(sam), "true null", "gateway", "cod")
	g.Do(`{ pat: hiddenGateways(email: "pat@example.com") sam: hiddenGateways(email: "sam@example.com") }`).
		Is(t, `{"pat": ["cod"], "sam": []}`)

	cheap := costing(sam, 1_00)
	answers(g, cheap, "true null", "preflight", true)
	asked := decisionOn(g, cheap, "canChallenge", true).Get("challenge")
	solution := kit.Solve(t, checkout.Challenge{
		Algorithm: asked.Get("algorithm").String(), Challenge: asked.Get("challenge").String(),
		Salt: asked.Get("salt").String(), Signature: asked.Get("signature").String(),
		MaxNumber: asked.Get("maxNumber").Int(),
	})
	answers(g, cheap, "true null", "canChallenge", true, "solution", solution)
	kit.Must(t, g.Checkouts.Flush(t.Context()))
	g.Deliver()
	kit.Equal(t, len(hook.All()), 1)
	data := hook.All()[0].JSON(t).Get("data")
	kit.Equal(t, data.Get("customer.email").String()+" "+data.Get("order.total").String(), sam+" 1.00")
	kit.Equal(t, data.Get("order.id").IsNull(), true)

	for range 5 {
		answers(g, cheap, "true null")
	}
	kit.Must(t, g.Checkouts.Flush(t.Context()))
	g.Deliver()
	kit.Equal(t, len(hook.All()), 2)
}

func TestARuleAtCheckoutHoldsTheOrderOnceItIsPaid(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := automated(t, kind)
		rule := addRule(g.Client, "CHECKOUT", `order.total > 500 && order.isFirst`, holding)
		checkedOut := func(email string) mockshop.Order {
			order := costing(email, 600_00)
			order.Meta = map[string]string{"_goodfaith_reference": decisionOn(g, order).Get("reference").String()}
			return order
		}
		unpaid := checkedOut(pat)
		unpaid.Status = "pending"
		checkoutLog(g, rule, `actions { status }`).Is(t, `[{"actions": [{"status": "QUEUED"}]}]`)
		late := place(g, unpaid)
		kit.Equal(t, logOf(g, rule, `orderId`).Get("orderId").Strings(), []string{fmt.Sprint(late.ID)})
		g.Clock.Advance(3 * time.Hour)
		g.Sync(func(w *mockshop.Writer) { w.SetStatus(late.ID, "processing", "") })

		beforeTheLog := place(g, checkedOut(sam))
		unmarked := checkedOut("old-plugin@example.com")
		unmarked.Meta = nil
		checkedOut("changed-mind@example.com")
		kit.Must(t, g.Checkouts.Flush(t.Context()))
		byTotal, smaller := place(g, unmarked), place(g, costing("changed-mind@example.com", 20_00))

		g.Deliver()
		for _, order := range []*mockshop.Order{late, beforeTheLog, byTotal} {
			kit.Equal(t, order.Email+" "+g.Shop.Status(t, order.ID), order.Email+" on-hold")
		}
		kit.Equal(t, g.Shop.Status(t, smaller.ID), "processing")
		logOf(g, rule, `orderId actions { status hold { reason } }`).List()[3].Is(t, fmt.Sprintf(
			`{"orderId": "%d", "actions": [{"status": "DONE", "hold": {"reason": "Look at this one"}}]}`, late.ID))
	})
}

func TestActionsMustFitTheirTrigger(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState)
	for input, want := range map[string]string{
		`trigger: ORDER_PLACED, actions: [{refuse: {}}]`:                             "the trigger CHECKOUT",
		`trigger: CHECKOUT, actions: [{block: {}}]`:                                  "use ORDER_ACCEPTED",
		`trigger: CHECKOUT, actions: [{withhold: {gateways: []}}]`:                   "1 to 20 payment methods",
		`trigger: CHECKOUT, actions: [{withhold: {gateways: ["Cash on delivery"]}}]`: "not the id of a payment method",
	} {
		answer := g.Try(`mutation { createRule(input: {name: "x", condition: "true", ` + input + `}) { id } }`)
		kit.Contains(t, answer.String(), want)
	}
	for condition, want := range map[string]string{
		`order.shippingPostcode == "sw1a 1aa"`:  `SW1A1AA`,
		`order.shippingMethod == "flat_rate:3"`: `no instance`,
		`order.billingTown == "Leeds"`:          `leeds`,
		`order.avs == "FAIL"`:                   `not known until the order is paid`,
	} {
		kit.Contains(t, g.Do(`query($c: String!) { validateRule(includeWarnings: true, input: {name: "x",
			trigger: CHECKOUT, condition: $c, actions: [{refuse: {}}]}) { message suggestion } }`,
			"c", condition).String(), want)
	}
}

func TestErasureCoversWhatCheckoutRulesKeep(t *testing.T) {
	t.Parallel()
	g, order := automated(t, kit.SQLiteState), livingAt(pat, "1 Elm St")
	order.Billing.City, order.Status = "Quuxville", "processing"
	place(g, order)
	rule := addRule(g.Client, "CHECKOUT", `order.billingTown != "" && address.emailsLastDay >= 1`, holding)
	g.Do(`mutation($input: CheckoutInput!) { recordDecline(input: $input) { allowed } }`, "input", formOf(order))
	decisionOn(g, order)
	kit.Must(t, g.Checkouts.Flush(t.Context()))
	export := g.Do(`query($id: ID!) { exportCustomer(id: $id) }`, "id", g.ID(pat)).Get("exportCustomer")
	kit.Contains(t, export.Get("orders").String(), "quuxville")
	kit.Equal(t, len(export.Get("awaitedHolds").List()), 1)
	kit.Equal(t, len(export.Get("reportedDeclines").List()), 2)

	decisionOn(g, order) // not yet written
	g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID(pat))
	checkoutLog(g, rule, `id`).Is(t, `[]`)
	view := g.Store.View(t.Context())
	awaited, err := view.AwaitedHolds([]string{g.ID(pat)})
	kit.Must(t, err)
	kit.Equal(t, len(awaited), 0)
	left, err := view.UnownedOrders(0, 1)
	kit.Must(t, err)
	kit.Equal(t, left[0].Details.Billing.Town+left[0].Details.Billing.Postcode, "")
	g.Clock.Advance(time.Minute)
	decisionOn(g, livingAt(sam, "1 Elm St"))
	kit.Contains(t, checkoutLog(g, rule, `clauses { summary }`).String(), "is true: 1")
}

func TestNoRuleStopsAShopperWhoWasLetThrough(t *testing.T) {
	t.Parallel()
	g := automated(t, kit.SQLiteState)
	rule := addRule(g.Client, "CHECKOUT", `true`, refusing)
	reference := decisionOn(g, kit.Order(pat)).Get("reference").String()
	g.Do(`mutation($reference: String!) { letThrough(reference: $reference) { reference } }`, "reference", reference)
	answers(g, kit.Order(pat), "true null")
	kit.Contains(t, checkoutLog(g, rule, `actions { detail }`).List()[0].String(),
		"a person has let this shopper through")
	answers(g, kit.Order(sam), "false RULE")
}
