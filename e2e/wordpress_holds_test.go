package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestWordPressHolds(t *testing.T) {
	shop, email := openWordPress(t), wpEmail()
	g := shop.start(func(config *app.Config) { config.Outside.REST = shop.Manager.ReadWrite.at(t, shop.URL) })
	t.Log(g.Do(`{ status { shop { version storage } } }`))
	g.Do(`mutation($condition: String!) { createRule(input: {name: "Hold", trigger: ORDER_PLACED, condition: $condition, mode: LIVE,
		actions: [{hold: {reason: "A <b>second</b> look"}}]}) { id } }`, "condition", fmt.Sprintf("customer.email == %q", email))

	var ids []string
	for _, order := range shop.orders("place", email, "processing", "processing") {
		ids = append(ids, fmt.Sprint(order.ID))
	}
	released, cancelled := ids[0], ids[1]
	hold := func(orderID string) kit.Value {
		return g.Do(`query($id: ID!) { order(id: $id) { hold { id status } } }`, "id", orderID).Get("order.hold")
	}
	check := func(orderID, holdStatus, orderStatus string, notes ...string) {
		t.Helper()
		order := shop.orders("show", orderID)[0]
		kit.Equal(t, []string{hold(orderID).Get("status").String(), order.Status}, []string{holdStatus, orderStatus})
		for _, note := range notes {
			if all := strings.Join(order.Notes, "\n"); strings.Count(all, note) != 1 {
				t.Errorf("%q is not there exactly once:\n%s", note, all)
			}
		}
	}

	wpCatchUp(g)
	for _, id := range ids {
		check(id, "HELD", "on-hold", "Held by Goodfaith: ", "A &lt;b&gt;second&lt;/b&gt; look")
	}

	g.Do(`mutation($id: ID!) { releaseHold(id: $id, reason: "Known to us") { id } }`, "id", hold(released).Get("id").String())
	g.Do(`mutation($id: ID!) { cancelHold(id: $id, reason: "No answer") { id } }`, "id", hold(cancelled).Get("id").String())
	g.Clock.Advance(time.Minute) // a shop too slow for the mutation's own wait is tried again
	g.Deliver()
	wpCatchUp(g)
	check(released, "RELEASED", "processing", "Released in Goodfaith by admin. Known to us")
	check(cancelled, "CANCELLED", "cancelled", "Cancelled in Goodfaith by admin. No answer")
	g.Do(`{ holds(filter: {open: true}) { totalCount } deliveries(status: FAILED) { totalCount } }`).
		Is(t, `{"holds": {"totalCount": 0}, "deliveries": {"totalCount": 0}}`)
}

func TestWordPressKeysAreToldApartByDoctor(t *testing.T) {
	shop := openWordPress(t)
	shop.orders("place", wpEmail(), "processing")
	doctor := func(key wpKey) []string {
		return []string{"doctor", "--shop-dsn=" + shop.DSN, "--data-dir=" + t.TempDir(), "--shop-url=" + shop.URL, "--shop-key=" + key.Key, "--shop-secret=" + key.Secret}
	}
	kit.Contains(t, succeeds(t, doctor(shop.Manager.ReadWrite)...), "REST key: it may change orders",
		"are the database's")
	kit.Contains(t, fails(t, doctor(shop.Manager.ReadOnly)...), "FAIL  REST key", "does not have write permissions", "Read/Write")
}
