package disputes_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func fromStripe(g *kit.Instance, order *mockshop.Order, status string, daysLater int, secret string) kit.Response {
	g.T.Helper()
	body := fmt.Sprintf(`{"type": "charge.dispute.updated", "created": %d, "data": {"object": {"id": "dp_%d", "charge": "ch_mock%[2]d", "payment_intent": null,
		"status": %q, "reason": "product_not_received", "amount": 4550, "currency": "usd", "created": %d}}}`,
		kit.SampleTime.AddDate(0, 0, daysLater).Unix(), order.ID, status, kit.SampleTime.Unix())
	mac := hmac.New(sha256.New, []byte(secret))
	fmt.Fprintf(mac, "%d.%s", kit.SampleTime.Unix(), body)
	return g.HTTP("POST", "/webhooks/stripe", []byte(body), "Stripe-Signature", fmt.Sprintf("t=%d,v1=00,v1=%x", kit.SampleTime.Unix(), mac.Sum(nil)))
}

func TestOneDisputeSeenThreeWays(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		const secret = "whsec_test"
		g := kit.Start(t, kit.EmptyShop(t, storage), kit.SQLiteState, func(config *app.Config) { config.Outside.StripeSecret = secret })
		g.Sync(kit.Orders(2, kit.Order(pat)))
		order := g.Place(kit.Order(pat))
		is := func(want string) {
			t.Helper()
			g.FullSync()
			got := g.Customer(pat, `score disputes { status source }`)
			kit.Equal(t, fmt.Sprint(got.Get("score"), got.Get("disputes.status").Strings(), got.Get("disputes.source").Strings()), want)
		}
		kit.Equal(t, fromStripe(g, order, "lost", 9, "whsec_other").Status, http.StatusBadRequest)
		kit.Contains(t, fromStripe(g, &mockshop.Order{ID: 99999}, "lost", 9, secret).Body, "ignored")
		is("55 [] []")

		fromStripe(g, order, "needs_response", 0, secret)
		g.Change(func(w *mockshop.Writer) { w.OpenDispute(order) })
		is("35 [OPEN] [STRIPE_WEBHOOK]")
		for _, late := range []struct {
			status string
			day    int
		}{{"lost", 9}, {"under_review", 3}, {"under_review", 9}, {"lost", 9}} {
			kit.Equal(t, fromStripe(g, order, late.status, late.day, secret).Status, http.StatusOK)
		}
		is("25 [LOST] [STRIPE_WEBHOOK]")

		id := strconv.FormatInt(order.ID, 10)
		g.Do(`mutation { enterDispute(input: {orderId: `+id+`, status: WON}) { disputes { amount reason reference enteredBy } } }`).Get("enterDispute.disputes").Is(t,
			`[{"amount": "45.50", "reason": "product not received", "reference": "dp_`+id+`", "enteredBy": "admin"}]`)
		is("50 [WON] [MERCHANT]")
		g.Do(`mutation { voidDispute(orderId: ` + id + `) { id } }`)
		g.Do(`{ orders(filter: {disputed: true}) { nodes { id } } }`).Get("orders.nodes.id").Is(t, `["`+id+`"]`)
		is("50 [] []") // on hold, and so not counted
		g.Do(`mutation { revertDispute(orderId: ` + id + `) { id } }`)
		is("25 [LOST] [STRIPE_WEBHOOK]")

		g.Clock.Advance(5*time.Minute + time.Second)
		kit.Contains(t, fromStripe(g, order, "won", 20, secret).Body, "five minutes old")
	})
}

func TestDisputeRatioAndEvidence(t *testing.T) {
	t.Parallel()
	order := kit.LivingAt(pat, "1 Elm St")
	order.Shipping, order.IP, order.Gateway = order.Billing, "203.0.113.4", "ppcp-gateway"
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) { w.Now = w.Now.Add(-130 * day); kit.PlaceMany(w, 2, order) }, kit.Orders(49, kit.Order(sam)))
	id, rule := g.Place(order).ID, g.AddRule("DISPUTE_OPENED", "true", `actions: [{flag: {}}]`)
	g.Clock.Advance(day)
	g.Fail(`mutation($id: ID!) { enterDispute(input: {orderId: $id, status: OPEN, openedAt: "2020-01-01T00:00:00Z"}) { id } }`, "id", id).Is(t, "INVALID_INPUT", "openedAt")
	g.Do(`mutation($id: ID!) { enterDispute(input: {orderId: $id, status: OPEN}) { id } }`, "id", id)
	g.RuleLog(rule, "outcome").Is(t, `[{"outcome": "FIRED"}]`)

	for limits, level := range map[string]string{"1, criticalRatio: 2": "CRITICAL", "2, criticalRatio: 2.01": "WARNING", "2.01, criticalRatio: 3": "OK"} {
		g.Do(`mutation { updateSettings(input: {disputes: {warningRatio: ` + limits + `}}) { minimumOrders } }`)
		g.Do(`{ disputeRatios(months: 1) { month orders disputes ratio level } }`).Get("disputeRatios").Is(t,
			`[{"month": "2026-12", "orders": 50, "disputes": 1, "ratio": 2, "level": "`+level+`"}]`)
	}
	evidence := g.Do(`query($id: ID!) { disputeEvidence(orderId: $id) { findings earlierOrders { daysBefore shared } } }`, "id", id).Get("disputeEvidence")
	evidence.Get("earlierOrders.0").Is(t, `{"daysBefore": 130, "shared": ["SHIPPING_ADDRESS", "BILLING_ADDRESS", "IP"]}`)
	kit.Contains(t, evidence.Get("findings").String(), "shipped to the billing address", "never disputed: 2", "2 had the same IP address")
}

func TestTheLimitsOfAnEnteredDispute(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	enter := func(fields string) string {
		return `mutation { enterDispute(input: {orderId: 1, status: LOST, ` + fields + `}) { disputes { amount } } }`
	}
	for field, limit := range map[string]int{"reason": 500, "reference": 100} {
		g.Do(enter(field + `: "` + strings.Repeat("é", limit) + `"`))
		g.Fail(enter(field+`: "`+strings.Repeat("e", limit+1)+`"`)).Is(t, "LIMIT_EXCEEDED", field, strconv.Itoa(limit))
	}
	g.Clock.Advance(time.Hour)
	g.Do(enter(`openedAt: "2026-12-01T00:00:00Z", amount: "5"`))
	g.Fail(enter(`openedAt: "2026-12-01T00:00:01Z"`)).Is(t, "INVALID_INPUT", "openedAt", "decided")
	g.Fail(enter(`amount: "5", clearAmount: true`)).Is(t, "INVALID_INPUT", "amount")
	g.Do(enter(`amount: null`)).Get("enterDispute.disputes.amount").Is(t, `["5.00"]`)
	g.Do(enter(`clearAmount: true`)).Get("enterDispute.disputes.amount").Is(t, `[null]`)
}
