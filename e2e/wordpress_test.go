package e2e

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// wpPaidOrders counts a customer's paid orders, so that a refusal is known to be more than a message.
func wpPaidOrders(g *kit.Instance, email string) int {
	g.T.Helper()
	g.Sync()
	return strings.Count(g.Customer(email, "orders { nodes { status } }").String(), `"processing"`)
}

func TestWordPressCheckouts(t *testing.T) {
	shop, blocked := openWordPress(t), wpEmail()
	shop.orders("place", blocked, "completed")
	g := shop.start()
	stop := shop.connect(g)
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(blocked))

	for i, checkout := range wpCheckouts {
		t.Run(checkout.name+" refuses a blocked customer", func(t *testing.T) {
			ip, alias, other := fmt.Sprint("198.51.100.", 1+i), strings.Replace(blocked, "@", "+again@", 1), wpEmail()
			for email, want := range map[string]string{blocked: "refused", alias: "refused", other: "paid"} {
				kit.Equal(t, checkout.begin(shop.shopper(t, ip), email)("approve"), want)
			}
			kit.Equal(t, []int{wpPaidOrders(g, blocked), wpPaidOrders(g, alias), wpPaidOrders(g, other)}, []int{0, 0, 1})
		})

		t.Run(checkout.name+" locks a device out for 90 seconds", func(t *testing.T) {
			email := wpEmail()
			pay := checkout.begin(shop.shopper(t, fmt.Sprint("203.0.113.", 1+i)), email)
			for range 3 {
				kit.Equal(t, pay("decline"), "declined")
			}
			kit.Equal(t, pay("approve"), "refused")
			g.Do(`{ lockouts { scope network declines } }`).Get("lockouts").Is(t, `[{"scope": "DEVICE", "network": "203.0.113.0/24", "declines": 3}]`)
			kit.Equal(t, checkout.begin(shop.shopper(t, fmt.Sprint("192.0.2.", 1+i)), wpEmail())("approve"), "paid")
			g.Clock.Advance(89 * time.Second)
			kit.Equal(t, pay("approve"), "refused")
			kit.Equal(t, wpPaidOrders(g, email), 0)
			g.Clock.Advance(time.Second)
			kit.Equal(t, pay("approve"), "paid")
			kit.Equal(t, wpPaidOrders(g, email), 1)
		})
	}

	stop()
	for i, checkout := range wpCheckouts {
		t.Run(checkout.name+" sells with Goodfaith stopped", func(t *testing.T) {
			pay := checkout.begin(shop.shopper(t, "198.51.100.9"), blocked)
			kit.Equal(t, []string{pay("decline"), pay("approve")}, []string{"declined", "paid"})
			kit.Equal(t, wpPaidOrders(g, blocked), 1+i)
		})
	}
}

func TestWordPressShowsTheScoreThatARefundMoves(t *testing.T) {
	shop, email := openWordPress(t), wpEmail()
	placed := shop.orders("place", email, "completed", "completed", "completed")
	g := shop.start()
	stop := shop.connect(g)
	manager := shop.shopper(t, "192.0.2.1")
	manager.submit(shop.URL+"/wp-login.php", url.Values{"log": {shop.Manager.Login}, "pwd": {shop.Manager.Password}, "redirect_to": {shop.OrdersURL}})
	row := func() string {
		return regexp.MustCompile(fmt.Sprintf(`(?s)<tr id="(order|post)-%d".*?</tr>`, placed[0].ID)).FindString(manager.get(shop.OrdersURL).Body)
	}

	before := g.Customer(email, "score").Get("score").Int()
	kit.Contains(t, row(), fmt.Sprintf(">%d Normal</a>", before), "/customers/"+g.ID(email))

	shop.orders("refund", fmt.Sprint(placed[0].ID), fmt.Sprint(placed[1].ID), fmt.Sprint(placed[2].ID))
	wpCatchUp(g)
	after := g.Customer(email, "score stats { refundedOrders } scoreHistory(first: 1) { nodes { previousScore cause } }")
	after.Get("stats.refundedOrders").Is(t, "3")
	after.Get("scoreHistory.nodes").Is(t, fmt.Sprintf(`[{"previousScore": %d, "cause": "REFUND"}]`, before))
	kit.Contains(t, row(), fmt.Sprintf(">%d Critical</a>", after.Get("score").Int()), "100%")

	stop()
	kit.Contains(t, row(), "Unavailable")
}
