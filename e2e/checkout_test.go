package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// till asks as the plugin does. Each call gives "allowed", or the reason and any seconds to wait.
type till struct{ kit.Client }

func (s till) send(mutation, input string, times int) (last string) {
	s.T.Helper()
	for range times {
		d := s.Do(`mutation { d: ` + mutation + `(input: {` + input + `}) { allowed reason retryAfterSeconds } }`).Get("d")
		last = strings.TrimSuffix(fmt.Sprint(d.Get("reason"), " ", d.Get("retryAfterSeconds")), " null")
		if d.Get("allowed").True() {
			last = strings.TrimSuffix("allowed "+last, " null")
		}
	}
	return last
}

func (s till) check(input string, times int) string   { return s.send("checkCheckout", input, times) }
func (s till) decline(input string, times int) string { return s.send("recordDecline", input, times) }

func device(number int) string {
	return fmt.Sprintf(`ip: "203.0.113.%d", userAgent: "Firefox"`, number)
}

// replica is one of two servers that take turns, with time between the turns for their jobs to share the counts.
type replica struct{ own, other *kit.Instance }

func (r replica) send(mutation, input string, times int) string {
	t := r.own.T
	t.Helper()
	kit.Must(t, r.other.CardTesting.Sync(t.Context()))
	kit.Must(t, r.own.CardTesting.Sync(t.Context()))
	answer := till{r.own.Client}.send(mutation, input, times)
	kit.Must(t, r.own.CardTesting.Sync(t.Context()))
	return answer
}

func (r replica) check(input string, times int) string { return r.send("checkCheckout", input, times) }
func (r replica) decline(input string, times int) string {
	return r.send("recordDecline", input, times)
}

func TestLockouts(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		order := kit.Order(pat)
		order.IP, order.UserAgent = "203.0.113.1", "Firefox"
		g, hook := automated(t, kind, orders(5, order), orders(4, kit.Order(sam))), kit.NewReceiver(t, nil)
		other := kit.StartOn(t, g.Shop, g.State, g.Clock)
		a, b := replica{g, other}, replica{other, g}
		endpoint, _ := addEndpoint(g.Client, hook.URL, "")
		addRule(g.Client, "CARD_TESTING_ATTACK", "event.repeat", `actions: [{webhook: {endpointId: `+endpoint+`}}]`)
		score := func() int {
			kit.Must(t, g.CardTesting.ReportAttacks(t.Context()))
			return g.Customer(pat, "score").Get("score").Int()
		}

		kit.Equal(t, []string{a.decline(device(1), 2), b.decline(device(1), 1), a.check(device(2), 1)}, []string{"allowed", "LOCKED_OUT 90", "allowed"})
		for input, want := range map[string]string{
			`email: "pat@example.com"`: "LOCKED_OUT 90", `email: "pat@example.com", signedIn: true`: "allowed", `email: "sam@example.com", signedIn: true`: "LOCKED_OUT 90",
			`email: "pat@example.com", signedIn: true, accountEmail: "sam@example.com"`: "LOCKED_OUT 90",
		} {
			kit.Equal(t, a.check(device(1)+", "+input, 1), want)
		}
		g.Clock.Advance(89 * time.Second)
		kit.Equal(t, []any{b.check(device(1), 20), score()}, []any{"LOCKED_OUT 1", 70})
		g.Clock.Advance(time.Second)
		kit.Equal(t, a.check(device(1), 1), "allowed")

		for _, want := range []string{"allowed", "allowed", "LOCKED_OUT 90"} { // six in ten minutes
			g.Clock.Advance(61 * time.Second)
			kit.Equal(t, a.decline(device(1), 1), want)
		}
		kit.Equal(t, score(), 40)
		g.Deliver()
		kit.Equal(t, len(hook.All()), 1)
		lockout := g.Do(`{ lockouts { subjectId network device { tainted } } attacks { totalCount } }`)
		kit.Contains(t, lockout.String(), `"totalCount":2`, `"tainted":true`, "203.0.113.0/24")
		g.Do(`mutation($id: ID!) { clearLockout(id: $id) }`, "id", lockout.Get("lockouts.0.subjectId").Raw).Is(t, `{"clearLockout": true}`)
		kit.Equal(t, b.decline(device(1), 2), "allowed")

		kit.Equal(t, []string{a.check(device(3), 9), b.check(device(3), 1)}, []string{"allowed", "LOCKED_OUT 90"})
		for ip, ninth := range map[string]string{"203.0.113.4": "LOCKED_OUT 90", "10.0.0.1": "allowed", "": "allowed"} {
			for i := range 8 {
				kit.Equal(t, a.decline(fmt.Sprintf(`ip: %q, userAgent: "%d"`, ip, i), 1), "allowed")
			}
			kit.Equal(t, a.decline(fmt.Sprintf(`ip: %q, userAgent: null`, ip), 1), ninth)
		}

		g.Do(`mutation { a: overrideDevice(device: {` + device(5) + `}, override: {exempt: true}) { id } b: overrideDevice(device: {` + device(6) + `}, override: {declines: 1}) { id } }`)
		kit.Equal(t, []string{a.decline(device(5), 12), a.decline(device(6), 1)}, []string{"allowed", "LOCKED_OUT 90"})

		kit.Must(t, g.Store.PruneCounters(t.Context(), g.Clock.Now(), 6))
		restarted := till{kit.StartOn(t, g.Shop, g.State, g.Clock).Client}
		kit.Equal(t, restarted.check(device(3), 1), "LOCKED_OUT 90") // lockouts are the last to go
	})
}

func TestADeviceOnACommonAddressIsNotTainted(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, func(w *mockshop.Writer) {
		for i := range 11 {
			order := kit.Order(fmt.Sprintf("p%d@example.com", i))
			order.IP = "203.0.113.1"
			w.Place(order)
		}
	})
	for _, wait := range []time.Duration{time.Hour, 25 * time.Hour, 0} {
		till{g.Client}.decline(device(1), 3)
		if wait != time.Hour {
			till{g.Client}.decline(device(2), 3) // over a day apart
		}
		kit.Must(t, g.CardTesting.ReportAttacks(t.Context()))
		g.Clock.Advance(wait)
	}
	g.Do(`{ attacks { totalCount } taintedDevices { nodes { id } } }`).Is(t, `{"attacks": {"totalCount": 5}, "taintedDevices": {"nodes": []}}`)
}

func TestBlocksFreezesAndHiddenGateways(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, returner(kit.Order(sam)), orders(1, kit.Order("pat.doe+shop@gmail.com")))
	s, number := till{g.As("CHECKOUT")}, 0
	as := func(input string) string { number++; return s.check(device(number)+", "+input, 1) }
	g.Do(`mutation($id: ID!) { blockEmail(email: "PatDoe@gmail.com") { id } allowlistCustomer(id: $id) { id }
		updateSettings(input: {checkout: {hiddenGateways: [{segment: CRITICAL, gateway: "cod"}]}}) { minimumOrders } }`, "id", g.ID("pat.doe+shop@gmail.com"))
	for input, want := range map[string]string{
		`email: "patdoe@gmail.com"`: "BLOCKED", `email: " Pat.Doe+new@googlemail.com"`: "BLOCKED", `email: "pat.doe+shop@gmail.com"`: "allowed",
		`email: "x@example.com", signedIn: true, accountEmail: "patdoe@gmail.com"`: "BLOCKED", `email: "not an email"`: "allowed",
		`email: "sam@example.com", gateway: "cod"`: "GATEWAY_HIDDEN", `email: "sam@example.com", gateway: "stripe"`: "allowed", `gateway: "cod"`: "allowed",
	} {
		kit.Equal(t, input+" "+as(input), input+" "+want)
	}
	s.Do(`{ hiddenGateways(email: "sam@example.com") }`).Is(t, `{"hiddenGateways": ["cod"]}`)

	g.Fail(`mutation { freezeCheckout(minutes: 16) { orders } }`).Is(t, "LIMIT_EXCEEDED", "minutes", "15")
	g.Do(`mutation { freezeCheckout(minutes: 2) { orders } }`)
	kit.Equal(t, as(`email: "pat.doe+shop@gmail.com", signedIn: true`), "FROZEN 120")
	g.Clock.Advance(2 * time.Minute)
	kit.Equal(t, as(""), "allowed")

	g.Do(`mutation { updateSettings(input: {checkout: {enforce: false}}) { minimumOrders } }`)
	kit.Equal(t, as(`email: "patdoe@gmail.com"`), "allowed BLOCKED")
	g.As("REVIEWER").Fail(`mutation { checkCheckout(input: {ip: ""}) { allowed } }`).Is(t, "FORBIDDEN", "")
}
