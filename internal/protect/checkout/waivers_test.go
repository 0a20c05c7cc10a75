package checkout_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const endWaiver = `mutation($reference: String!) { endLetThrough(reference: $reference) { letThroughEnded { by } } }`

func blockEmail(g *kit.Instance, email string) {
	g.Do(`mutation($email: String!) { blockEmail(email: $email) { id } }`, "email", email)
}

func blockValue(g *kit.Instance, kind, value string) {
	g.Do(`mutation($kind: BlockKind!, $value: String!) { addBlock(kind: $kind, value: $value) { id } }`,
		"kind", kind, "value", value)
}

func alertsOn(g *kit.Instance, order mockshop.Order) string {
	g.T.Helper()
	found := g.Do(`query($id: ID!) { order(id: $id) { alerts { kind } } }`, "id", g.Place(order).ID)
	return found.Get("order.alerts.kind").String()
}

func TestALaterBlockTakesPrecedenceOverAWaiver(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		email, alert string
		block        func(*kit.Instance)
	}{
		"email": {"tenant@example.com", "BLOCKED_CUSTOMER", func(g *kit.Instance) {
			blockEmail(g, "tenant@example.com")
		}},
		"alias": {"bad@example.com", "BLOCKED_CUSTOMER", func(g *kit.Instance) { blockEmail(g, "bad+2@example.com") }},
		"value": {"bad@example.com", "BLOCKED_VALUE", func(g *kit.Instance) { blockValue(g, "PHONE", "217 555 0199") }},
		"again": {"bad@example.com", "BLOCKED_CUSTOMER", func(g *kit.Instance) { blockBad(g, ``) }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := startWithBad(t, kit.SQLiteState)
			blockBad(g, `ADDRESS`)
			order := with(person(c.email, den), func(o *mockshop.Order) { o.Phone = "217 555 0199" })
			letThrough(g, check(g, typing(order)))
			kit.Equal(t, refusalOf(g, order), "")
			c.block(g)
			kit.Equal(t, refusalOf(g, order), checkout.Blocked)
			kit.Contains(t, alertsOn(g, order), c.alert)

			letThrough(g, check(g, typing(order)))
			kit.Equal(t, refusalOf(g, order), "")
		})
	}
}

func TestAWaiverCoversOnlyItsCause(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS`)
	g.AddRule("CHECKOUT", `order.total > 50`, `actions: [{refuse: {reason: "Large"}}]`)
	g.AddRule("CHECKOUT", `order.total > 60`, `actions: [{refuse: {reason: "Larger"}}]`)
	g.Do(`mutation { updateSettings(input: {checkout: {hiddenGateways: [
		{segment: NORMAL, gateway: "stripe"}, {segment: NORMAL, gateway: "cod"}]}}) { minimumOrders } }`)
	g.Do(`mutation { freezeCheckout { orders } }`)
	shopper := typing(with(person("tenant@example.com", den), func(o *mockshop.Order) { o.IP = "203.0.113.9" }))
	for range 3 {
		kit.Checked(g.Gate.Decline(t.Context(), shopper))(t)
	}
	for _, cause := range []checkout.Refusal{
		checkout.Blocked, checkout.Frozen, checkout.LockedOut, checkout.ByRule, checkout.ByRule, checkout.GatewayHidden,
	} {
		decision := check(g, shopper)
		kit.Equal(t, decision.Refusal, cause)
		letThrough(g, decision)
	}
	decision := check(g, shopper)
	kit.Equal(t, decision.Allowed, true)
	kit.Equal(t, decision.WithheldGateways, []string{"cod"})

	g.Clock.Advance(time.Second)
	g.Do(`mutation { freezeCheckout { orders } }`)
	kit.Equal(t, check(g, shopper).Refusal, checkout.Frozen)
}

func TestAWaiverFromAnEarlierReleaseWorksUntilItEnds(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS`)
	g.AddRule("CHECKOUT", `true`, `actions: [{refuse: {reason: "No"}}]`)
	kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
		until := c.Now.Add(models.PassLifetime)
		return c.Tx.PutWaivers([]models.Pass{
			{CustomerID: g.ID("bad@example.com"), Until: until, Reference: "AAAA-AAAA", Reason: "BLOCKED"},
		})
	}))
	bad := person("bad@example.com", den)
	g.Clock.Advance(models.PassLifetime - time.Second)
	kit.Equal(t, refusalOf(g, bad), "")
	blockValue(g, "PHONE", "217 555 0199")
	kit.Equal(t, refusalOf(g, with(bad, func(o *mockshop.Order) { o.Phone = "217 555 0199" })), checkout.Blocked)
	g.Clock.Advance(time.Second)
	kit.Equal(t, refusalOf(g, bad), checkout.Blocked)
}

func TestAWaiverIsEndedWithItsExceptions(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS`)
	tenant, reviewer := person("tenant@example.com", den), kit.SignIn(g.As("REVIEWER"))
	first, second := check(g, typing(tenant)), check(g, typing(tenant))
	g.Fail(endWaiver, "reference", first.Reference).Is(t, "CONFLICT", "reference", "was not let through")
	g.Fail(endWaiver, "reference", "none").Is(t, "NOT_FOUND", "reference")
	letThrough(g, second)
	button := "/refusals/" + first.Reference + "/end-waiver"
	for _, wait := range []time.Duration{0, 2 * models.PassLifetime} {
		reviewer.Submit("/refusals/" + first.Reference + "/let-through")
		g.Clock.Advance(wait)
		reviewer = kit.SignIn(g.As("REVIEWER"))
		kit.Equal(t, refusalOf(g, tenant), "")
		kit.Contains(t, reviewer.Page("/refusals"), button)
		reviewer.Submit(button)
		reviewer.Submit(button)
		kit.Equal(t, refusalOf(g, tenant), checkout.Blocked)
		kit.Lacks(t, reviewer.Page("/refusals"), "/end-waiver")
	}
	ended := 0
	for _, action := range g.Do(`{ auditLog { nodes { action } } }`).Get("auditLog.nodes.action").Strings() {
		if action == "LET_THROUGH_ENDED" {
			ended++
		}
	}
	kit.Equal(t, ended, 3)
}

func TestACouponsWaiverIsGoodForOneOrder(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	order := withCoupon("ann@example.com", den, "processing")
	g.Sync(placing(order))
	letThrough(g, check(g, typing(order)))
	kit.Equal(t, keepsCoupon(g, order, "first", ""), true)
	kit.Equal(t, keepsCoupon(g, order, "second", ""), false)

	g.Clock.Advance(time.Minute)
	g.Sync(placing(withCoupon("ann@example.com", den, "failed")))
	kit.Equal(t, keepsCoupon(g, order, "third", ""), true)
	g.Sync(placing(order))
	g.Clock.Advance(2 * time.Hour)
	kit.Equal(t, keepsCoupon(g, order, "fourth", ""), false)

	letThrough(g, check(g, typing(order)))
	kit.Equal(t, keepsCoupon(g, order, "fourth", ""), true)
}
