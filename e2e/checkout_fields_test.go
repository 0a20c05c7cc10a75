package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// conditionsOnEverything always hold, and between them show every field of a trigger in the log.
func conditionsOnEverything(g *kit.Instance, trigger string) (conditions []string) {
	var clauses []string
	for _, info := range g.Do(`{ ruleTriggers { trigger fields { name type } } }`).Get("ruleTriggers").List() {
		for _, field := range info.Get("fields").List() {
			name, kind := field.Get("name").String(), field.Get("type").String()
			switch {
			case info.Get("trigger").String() != trigger:
			case trigger == "CHECKOUT" && (name == "order.id" || name == "order.number"):
			case kind == "bool":
				clauses = append(clauses, name)
			case strings.Contains(kind, "string"):
				clauses = append(clauses, "len("+name+") > 0")
			default:
				clauses = append(clauses, name+" > 0")
			}
		}
	}
	for some := range slices.Chunk(clauses, 45) {
		conditions = append(conditions, strings.Join(some, " || ")+" || true")
	}
	return conditions
}

// valuesSeen gives a line for each field of each evaluation, oldest first.
func valuesSeen(evaluations kit.Value) (lines []string) {
	for _, evaluation := range slices.Backward(evaluations.List()) {
		for _, clause := range evaluation.Get("clauses").List() {
			for _, seen := range clause.Get("values").List() {
				email := evaluation.Get("customer.email")
				lines = append(lines, fmt.Sprint(email, " ", seen.Get("field"), "=", seen.Get("value")))
			}
		}
	}
	return lines
}

// busyWeek has each order checked out and then placed, some minutes apart.
func busyWeek(g *kit.Instance) {
	var coat, size, hat int64
	g.Sync(func(w *mockshop.Writer) {
		coat, hat = w.AddProduct("Coat", w.AddCategory("coats", "Coats", 0)), w.AddProduct("Hat")
		size = w.AddVariation(coat, "M")
		w.SetSKU(coat, "COAT")
		w.SetSKU(size, "COAT-M")
		w.SetSKU(hat, "HAT")
	})
	buy := func(email, street string, edit func(*mockshop.Order)) *mockshop.Order {
		order := kit.LivingAt(email, street)
		order.Billing.City, order.IP, order.UserAgent = "San  Antonio", "203.0.113.7", "Browser of "+email
		order.Lines = []mockshop.Line{{Product: coat, Variation: size, Quantity: 1, Cents: 90_00}}
		edit(&order)
		g.Clock.Advance(10 * time.Minute)
		decisionOn(g, order)
		placed := g.Place(order)
		g.Clock.Advance(time.Minute)
		return placed
	}
	plain := func(*mockshop.Order) {}
	withCoupon := func(o *mockshop.Order) { o.Coupon, o.DiscountCents, o.Phone = "welcome", 10_00, "512 555 0101" }
	first := buy(pat, "1 Elm Street", withCoupon)
	g.Sync(func(w *mockshop.Writer) { w.Return(first, "") })
	buy(pat, "1 Elm St", func(o *mockshop.Order) {
		o.Shipping = mockshop.Address{Line1: "9 Kings Rd", City: "London", Postcode: "sw1a 1aa", Country: "GB"}
		o.ShippingMethod, o.Account, o.CreatedVia = "flat_rate", 7, "store-api"
		o.Meta = map[string]string{"_goodfaith_ip_country": "NL"}
		o.Lines = append(o.Lines, mockshop.Line{Product: hat, Quantity: 2, Cents: 5_00})
	})
	buy(pat, "1 Elm St", plain)
	g.Do(`mutation { blockEmail(email: "crook@example.com") { id } }`)
	buy("first@example.com", "5 Oak St", plain)
	g.Do(`mutation { blockEmail(email: "first@example.com") { id } }`)
	buy("tester@mailinator.com", "5 Oak St", func(o *mockshop.Order) { o.Status = "failed" })
	g.Clock.Advance(3 * time.Hour)
	buy(sam, "1 elm st.", withCoupon)
	g.Clock.Advance(72 * time.Hour)
	buy(pat, "5 Oak Street", plain)
}

func TestEveryFieldIsTheSameInABacktestAsLive(t *testing.T) {
	t.Parallel()
	const fields = `customer { email } clauses { values { field value } }`
	for storage, state := range map[models.Storage]kit.StateKind{
		models.StorageHPOS: kit.SQLiteState, models.StoragePosts: kit.MySQLState,
	} {
		t.Run(string(storage), func(t *testing.T) {
			t.Parallel()
			g := kit.StartOn(t, kit.SQLiteShop(t, storage), kit.NewState(t, state), clock.NewManual(kit.SampleTime))
			g.Sync()
			type rule struct{ trigger, condition, id string }
			var rules []rule
			for _, trigger := range []string{"CHECKOUT", "ORDER_ACCEPTED", "ORDER_REFUNDED"} {
				for _, condition := range conditionsOnEverything(g, trigger) {
					id := g.AddRule(trigger, condition, `actions: [{email: {to: ["a@example.com"]}}]`)
					rules = append(rules, rule{trigger, condition, id})
				}
			}
			busyWeek(g)
			seen := map[string]string{}
			for _, r := range rules {
				live := valuesSeen(checkoutLog(g, r.id, fields))
				backtest := g.Do(`query($c: String!) { backtestRule(input: {name: "x", trigger: `+r.trigger+`,
					condition: $c, actions: [{hold: {}}]}) { examples { `+fields+` } } }`, "c", r.condition)
				replayed := valuesSeen(backtest.Get("backtestRule.examples"))
				kit.Equal(t, len(replayed), len(live))
				for i := range min(len(live), len(replayed)) {
					if live[i] != replayed[i] {
						t.Errorf("on %s, live saw %s and the backtest %s", r.trigger, live[i], replayed[i])
					}
				}
				seen[r.trigger] += strings.Join(live, "\n") + "\n"
			}
			for _, trigger := range []string{"CHECKOUT", "ORDER_ACCEPTED"} {
				kit.Contains(t, seen[trigger],
					`order.shippingPostcode="SW1A1AA"`, `order.billingTown="san antonio"`, `order.shippingDiffers=true`,
					`order.shippingMethod="flat_rate"`, `order.skus=["COAT-M","HAT"]`, `order.categories=["coats"]`,
					"order.discount=10\n", "order.discountPercent=10\n", `order.createdVia="store-api"`,
					`order.signedIn=true`, `order.ipCountry="NL"`,
					pat+" order.newAddress=false", pat+" order.newAddress=true", sam+" order.newPhone=true",
					sam+" address.emailsLastDay=2", sam+" address.emailsLastHour=1", sam+" phone.returnsLastDay=1",
					sam+" ip.declinesLastDay=1", sam+" ip.ordersLastDay=4", pat+" customer.ordersLast30Days=3",
					`"COUPON_REUSED"`, pat+" customer.linkedBlocked=1")
			}
			kit.Contains(t, seen["CHECKOUT"],
				"tester@mailinator.com customer.disposableEmail=true", "tester@mailinator.com customer.linkedBlocked=1")
			g.Do(`{ ruleImpact(input: {name: "x", trigger: CHECKOUT, condition: "customer.linkedBlocked > 0",
				actions: [{refuse: {}}]}) { canStop orders stopped } }`).
				Is(t, `{"ruleImpact": {"canStop": true, "orders": 7, "stopped": 2}}`)
			g.Do(`query($id: ID) { testRule(customerId: $id, input: {name: "x", trigger: CHECKOUT,
				condition: "order.isFirst", actions: [{refuse: {}}]}) { outcome actions { status } } }`,
				"id", g.ID(sam)).
				Is(t, `{"testRule": {"outcome": "FIRED", "actions": [{"status": "SIMULATED"}]}}`)
		})
	}
}
