package checkout_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	den       = "12 Elm Street"
	badsPhone = "217 555 0134"
	badsCard  = `{"card": {"fingerprint": "Fp0123456789abcd"}}`
)

// startWithBad starts a shop with a bad customer, their housemate, and a good customer who lives elsewhere.
func startWithBad(t *testing.T, state kit.StateKind) *kit.Instance {
	t.Helper()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), state)
	good := with(person("good@example.com", "1 Oak Road"), func(o *mockshop.Order) {
		o.FirstName, o.Account, o.Phone = "Grace", 8, "217 555 0188"
	})
	g.Sync(placing(good, good, good, good, person("mate@example.com", den),
		with(person("bad@example.com", den), func(o *mockshop.Order) {
			o.Phone, o.Account = badsPhone, 7
			o.Meta = map[string]string{"_wcpay_payment_method_details": badsCard}
		})))
	g.Clock.Advance(time.Hour)
	return g
}

func blockBad(g *kit.Instance, also string) {
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id, reason: "Chargebacks", also: [`+also+`]) { id } }`,
		"id", g.ID("bad@example.com"))
}

func refusalOf(g *kit.Instance, order mockshop.Order) checkout.Refusal {
	g.T.Helper()
	return check(g, typing(order)).Refusal
}

func TestABlockFollowsThePersonAsFarAsItWasAskedTo(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, state kit.StateKind) {
		g := startWithBad(t, state)
		elsewhere := person("new@example.com", "5 New Road")
		withCard := typing(elsewhere)
		withCard.CardFingerprint = "Fp0123456789abcd"
		disguises := []checkout.Shopper{
			typing(person("new@example.com", "12 ELM ST.")),
			typing(with(elsewhere, func(o *mockshop.Order) { o.Phone = "+1 (217) 555-0134" })),
			typing(with(elsewhere, func(o *mockshop.Order) { o.Account = 7 })),
			withCard,
		}
		allowed := func() (all []bool) {
			for _, shopper := range disguises {
				all = append(all, check(g, shopper).Allowed)
			}
			return all
		}
		blockBad(g, ``)
		kit.Equal(t, allowed(), []bool{true, true, true, true})
		blockBad(g, `PHONE`)
		kit.Equal(t, allowed(), []bool{true, false, true, true})
		blockBad(g, `ADDRESS, PHONE, ACCOUNT, PAYMENT`)
		kit.Equal(t, allowed(), []bool{false, false, false, false})
		values := g.Customer("bad@example.com", `blockableValues { kind sharedWith { email } block { kind } }`)
		kit.Equal(t, values.Get("blockableValues.block.kind").String(), `["ACCOUNT","ADDRESS","PAYMENT","PHONE"]`)
		kit.Contains(t, values.String(), "mate@example.com")

		mate := person("mate@example.com", den)
		kit.Equal(t, refusalOf(g, mate), "")
		kit.Equal(t, refusalOf(g, with(mate, func(o *mockshop.Order) { o.Phone = badsPhone })), checkout.Blocked)
		kit.Equal(t, refusalOf(g, person("good@example.com", den)), checkout.Blocked)

		g.Do(`mutation($id: ID!) { allowlistCustomer(id: $id) { id } }`, "id", g.ID("good@example.com"))
		gift := person("good@example.com", den)
		kit.Equal(t, refusalOf(g, gift), checkout.Blocked)
		kit.Equal(t, refusalOf(g, with(gift, func(o *mockshop.Order) { o.Account = 99 })), checkout.Blocked)
		kit.Equal(t, refusalOf(g, with(gift, func(o *mockshop.Order) { o.Account = 8 })), "")

		g.Do(`mutation($id: ID!) { unblockCustomer(id: $id) { id } }`, "id", g.ID("bad@example.com"))
		kit.Equal(t, allowed(), []bool{true, true, true, true})
		kit.Contains(t, g.Do(`{ auditLog { nodes { action } } }`).String(), "BLOCK_EXTENDED", "BLOCK_EXTENSION_LIFTED")
	})
}

func TestAnOrderThatGetsPastIsNoticedAndEarnsNoPlaceAsAHousemate(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS, PAYMENT`)
	g.Do(`mutation { a: addBlock(kind: IP_RANGE, value: "198.51.100.0/24") { id } }`)
	for want, order := range map[string]mockshop.Order{
		"The address is blocked": person("new@example.com", den),
		"The payment method is blocked": with(person("card@example.com", "2 Far Road"), func(o *mockshop.Order) {
			o.Meta = map[string]string{"_wcpay_payment_method_details": badsCard}
		}),
		"The IP address is blocked": with(person("ip@example.com", "3 Far Road"), func(o *mockshop.Order) {
			o.IP = "198.51.100.9"
		}),
		`"alerts":[]`: person("mate@example.com", den),
	} {
		g.Sync(placing(order))
		kit.Contains(t, g.Customer(order.Email, `orders(first: 1) { nodes { alerts { kind reason } } }`).String(), want)
	}
	kit.Equal(t, refusalOf(g, person("new@example.com", den)), checkout.Blocked)
}

func TestATypedEmailDoesNotMakeAnOrderTheCustomers(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS`)
	const profile = `name score stats { orders } linkedAccounts { customer { id } } orders { totalCount }`
	before := g.Customer("good@example.com", profile).String()

	var paid *mockshop.Order
	typed := with(person("good@example.com", den), func(o *mockshop.Order) {
		o.FirstName, o.Phone, o.Billing = "Mallory", "217 555 0188", street("1 Oak Road")
	})
	g.Sync(placing(with(typed, func(o *mockshop.Order) { o.Status = "pending" })))
	g.Sync(func(w *mockshop.Writer) { paid = w.Place(typed) })
	g.Clock.Advance(72 * time.Hour)
	g.Sync(func(w *mockshop.Writer) { w.Return(paid, "") })
	g.FullSync()
	kit.Equal(t, g.Customer("good@example.com", profile).String(), before)

	const screen = `query($id: ID!) { order(id: $id) {
		alerts { kind } claimedCustomer { email } customer { id score concerns { code } } } }`
	shown := g.Do(screen, "id", paid.ID).String()
	kit.Contains(t, shown, "BLOCKED_VALUE", "EMAIL_BORROWED", "LINKED_BLOCKED", "good@example.com")
	kit.Lacks(t, shown, g.ID("good@example.com"))

	g.Do(`mutation($id: ID!) { confirmOrder(id: $id) { id } }`, "id", paid.ID)
	kit.Contains(t, g.Do(screen, "id", paid.ID).String(), g.ID("good@example.com"), `"claimedCustomer":null`)

	g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID("good@example.com"))
	g.FullSync()
	kit.Lacks(t, g.Do(`{ customers { nodes { name email } } }`).String(), "Mallory", "good@")
}

func TestValuesAreBlockedAloneUntilTheyEnd(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, state kit.StateKind) {
		g := startWithBad(t, state)
		replica := g
		if state == kit.MySQLState {
			replica = kit.StartOn(t, g.Shop, g.State, g.Clock)
		}
		stranger := person("new@example.com", "5 New Road")
		for _, c := range []struct {
			kind, value string
			edit        func(*mockshop.Order)
		}{
			{"ADDRESS", "7 Drop Lane, Springfield, IL 62701", func(o *mockshop.Order) {
				o.Shipping = street("7 drop ln")
			}},
			{"PHONE", "217-555-0199", func(o *mockshop.Order) { o.Phone = "+12175550199" }},
			{"IP_RANGE", "2001:db8::/32", func(o *mockshop.Order) { o.IP = "2001:db8:5::1" }},
			{"EMAIL_DOMAIN", "@Spam.example", func(o *mockshop.Order) { o.Email = "x@mail.spam.example" }},
		} {
			order := with(stranger, c.edit)
			kit.Equal(t, refusalOf(replica, order), "")
			g.Do(`mutation($kind: BlockKind!, $value: String!, $until: Time) {
				addBlock(kind: $kind, value: $value, until: $until) { id } }`,
				"kind", c.kind, "value", c.value, "until", g.Clock.Now().Add(time.Hour))
			kit.Equal(t, refusalOf(g, order), checkout.Blocked)
			g.Clock.Advance(time.Second)
			kit.Equal(t, refusalOf(replica, order), checkout.Blocked)
			kit.Equal(t, refusalOf(replica, stranger), "")
			kit.Equal(t, g.Do(`{ blocks { nodes { kind } } }`).Get("blocks.nodes.kind").String(),
				fmt.Sprintf("[%q]", c.kind))
			g.Clock.Advance(time.Hour)
			kit.Equal(t, refusalOf(replica, order), "")
		}
	})
}

func TestBlocksAreImportedFoundAndErased(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	load := func(kind, text string) string {
		return g.Do(`mutation($kind: BlockKind!, $text: String) { importBlocks(kind: $kind, file: {text: $text}) {
			added unchanged rejected { line } skipped { line } } }`, "kind", kind, "text", text).Get("importBlocks").String()
	}
	kit.Equal(t, load("PHONE", "Why;Phone\nrude;217 555 0134\nagain;+12175550134\nodd;12\nlate;217 555 0177\n"),
		`{"added":2,"rejected":[{"line":4}],"skipped":[{"line":1}],"unchanged":1}`)
	kit.Equal(t,
		load("ADDRESS", "Name,Address 1,Address 2,City,Postcode,Country\nPat,7 Drop Lane,,Springfield,62701,US\n"),
		`{"added":1,"rejected":[],"skipped":[{"line":1}],"unchanged":0}`)
	kit.Equal(t, refusalOf(g, person("new@example.com", "7 Drop Lane")), checkout.Blocked)
	const search = `{ blocks(filter: {search: "555-0134"}) { nodes { value } } }`
	kit.Equal(t, g.Do(search).Get("blocks.nodes.value").String(), `["+12175550134"]`)

	blockBad(g, `ADDRESS`)
	kit.Equal(t, refusalOf(g, person("bad@example.com", den)), checkout.Blocked)
	export := g.Do(`query($id: ID!) { exportCustomer(id: $id) }`, "id", g.ID("bad@example.com"))
	kit.Contains(t, export.String(), "+12175550134", `"ADDRESS"`, "The email is blocked")

	g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID("bad@example.com"))
	left := g.Do(`{ blocks { nodes { value decision { reason } } } refusals { nodes { email } }
		auditLog { nodes { subject changes { after } } } }`)
	kit.Lacks(t, left.String(), "5550134", "Chargebacks", "bad@")
	kit.Equal(t, refusalOf(g, person("new@example.com", den)), checkout.Blocked)
}

func TestABlockHoldsAtOnceHoweverManyCameBefore(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, state kit.StateKind) {
		g := startWithBad(t, state)
		from := func(number int) checkout.Refusal {
			shopper := typing(person("new@example.com", "5 New Road"))
			shopper.IP, shopper.Gateway = fmt.Sprintf("2001:db8:%x::1", number), "cod"
			return check(g, shopper).Refusal
		}
		var ranges strings.Builder
		for number := range 1200 {
			fmt.Fprintf(&ranges, "2001:db8:%x::/48\n", number)
		}
		kit.Equal(t, from(1199), "")
		g.Do(`mutation($text: String!) { importBlocks(kind: IP_RANGE, file: {text: $text}) { added } }`,
			"text", ranges.String())
		for range 5 { // while a gate reads them, and after
			kit.Equal(t, []checkout.Refusal{from(1199), from(0x5000)}, []checkout.Refusal{checkout.Blocked, ""})
		}

		for range 2 {
			added := g.Do(`mutation { addBlock(kind: IP_RANGE, value: "2001:db8:5000::1") { id } }`)
			kit.Equal(t, from(0x5000), checkout.Blocked)
			g.Do(`mutation($id: ID!) { removeBlock(id: $id) }`, "id", added.Get("addBlock.id").String())
			kit.Equal(t, []checkout.Refusal{from(0), from(0x5000)}, []checkout.Refusal{checkout.Blocked, ""})
		}
	})
}

func TestABlockedPhoneIsRefusedAsTheShippingPhone(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SQLiteShop(t, storage), kit.SQLiteState)
		g.Sync(placing(person("ann@example.com", den)))
		blockValue(g, "PHONE", badsPhone)
		order := with(person("new@example.com", "5 New Road"), func(o *mockshop.Order) {
			o.Phone, o.ShippingPhone = "217 555 0188", "217 555 0177"
		})
		kit.Equal(t, refusalOf(g, order), "")
		order.ShippingPhone = "(217) 555-0134"
		kit.Equal(t, refusalOf(g, order), checkout.Blocked)
		kit.Equal(t, alertsOn(g, order), `["BLOCKED_VALUE"]`)
	})
}

func TestABlockedStreetIsRefusedWithoutItsType(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	g.Sync(placing(person("lodger@example.com", "12 Elm")))
	g.Clock.Advance(time.Hour)
	blockBad(g, `ADDRESS`)
	blockValue(g, "ADDRESS", "77 North Maple Street, Springfield, 62701, US")
	for line, want := range map[string]checkout.Refusal{
		"77 North Maple": checkout.Blocked, "12 elm": checkout.Blocked,
		"77 North Maple Avenue": "", "78 North Maple": "", "77 North Maple Street Apt 1": "",
	} {
		if got := refusalOf(g, person("new@example.com", line)); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
	kit.Equal(t, refusalOf(g, person("lodger@example.com", "12 Elm")), "")
	kit.Equal(t, alertsOn(g, person("new@example.com", "77 North Maple")), `["BLOCKED_VALUE"]`)
}

func TestABlockedStreetWithAFlatIsAConcernThatARuleCanHoldOn(t *testing.T) {
	t.Parallel()
	const condition = `"NEAR_BLOCKED_ADDRESS" in customer.concerns`
	for _, trigger := range []string{"CHECKOUT", "ORDER_ACCEPTED"} {
		g := kit.StartWithREST(t, kit.SQLiteState, placing(person("neighbour@example.com", "77 N Maple St Apt 2")))
		g.Clock.Advance(time.Hour)
		blockValue(g, "ADDRESS", "77 North Maple Street, Springfield, 62701, US")
		g.AddRule(trigger, condition, `actions: [{hold: {reason: "Check the address"}}]`)
		for _, c := range []struct{ email, line, status string }{
			{"new@example.com", "77 North Maple Street, Apt 1", "on-hold"},
			{"neighbour@example.com", "77 N Maple St Apt 2", "processing"},
			{"other@example.com", "79 North Maple Street, Apt 1", "processing"},
		} {
			order := person(c.email, c.line)
			decision := check(g, typing(order))
			kit.Equal(t, decision.Allowed, true)
			kit.Must(t, g.Checkouts.Flush(t.Context()))
			order.Meta = map[string]string{"_goodfaith_reference": decision.Reference}
			kit.Equal(t, g.Shop.Status(t, g.PayFor(order)), c.status)
		}
		g.FullSync()
		g.Customer("new@example.com", `concerns { code }`).Get("concerns.code").Is(t, `["NEAR_BLOCKED_ADDRESS"]`)
	}
}
