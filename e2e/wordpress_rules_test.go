package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

func TestWordPressObeysRulesAtCheckout(t *testing.T) {
	shop := openWordPress(t)
	g := shop.start()
	shop.connect(g) // which makes new REST keys
	client := shop.Manager.ReadWrite.at(t, shop.URL)
	g.Holds.CurrentREST = func() *rest.Client { return client }
	const details = `order.discount == 2 && order.discountPercent == 10 && "goodfaith-test" in order.skus &&
		len(order.products) == 1 && order.billingPostcode == "78701" && order.billingTown == "austin" &&
		!order.shippingDiffers && !order.signedIn && order.createdVia != "" && order.newPhone &&
		order.shippingMethod != "x" && order.ipCountry != "XX" && order.total == 18 && order.units == 1`
	atCheckout := addRule(g.Client, "CHECKOUT", details, holding)
	onceAccepted := addRule(g.Client, "ORDER_ACCEPTED", details, `actions: [{flag: {}}]`)
	addRule(g.Client, "CHECKOUT", `customer.disposableEmail`, refusing)
	coupon := shop.make("coupon", "10").Name

	for i, way := range wpCheckouts[:2] {
		throwaway := shop.shopper(t, fmt.Sprint("192.0.2.", 11+i))
		kit.Equal(t, way.begin(throwaway, "someone@mailinator.com")("approve"), "refused")
		kit.Lacks(t, throwaway.last.Body, "Too much")

		shopper := shop.shopper(t, fmt.Sprint("192.0.2.", 1+i))
		shopper.coupon = coupon
		kit.Equal(t, way.begin(shopper, wpEmail())("approve"), "paid")
		order := shopper.find(shopper.last.Body, `"order_id":(\d+)`)
		kit.Must(t, g.Checkouts.Flush(t.Context()))
		wpCatchUp(g)
		kit.Equal(t, way.name+" "+shop.orders("show", order)[0].Status, way.name+" on-hold")

		seen := func(rule string) []string {
			latest := logOf(g, rule, `orderId clauses { summary }`).List()[0]
			return slices.Insert(latest.Get("clauses.summary").Strings(), 0, latest.Get("orderId").String())
		}
		kit.Equal(t, strings.Join(seen(atCheckout), "\n"), strings.Join(seen(onceAccepted), "\n"))
	}
}
