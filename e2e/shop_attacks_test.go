package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func botEmail(number int) string { return fmt.Sprintf("bot%d@bots.example", number) }

// testedCards writes orders of a dollar, each from a new email and address. The tenth is paid.
func testedCards(from, to int) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for i := from; i < to; i++ {
			order := inStatus(models.StatusFailed, botEmail(i))
			order.IP = fmt.Sprint("203.0.113.", 1+i)
			order.Lines = []mockshop.Line{{Product: 77, Name: "Sticker", Quantity: 1, Cents: 1_00}}
			if i == 9 {
				order.Status = models.StatusProcessing
			}
			w.Place(order)
		}
	}
}

// customersEverywhere gives the number of customers by the list, the status, the segments and the overview.
func customersEverywhere(g *kit.Instance) []int {
	g.T.Helper()
	shop := g.Do(`{ customers { totalCount } status { customers } segments { customerCount }
		overview { trend { customers } } }`)
	var inSegments int
	for _, segment := range shop.Get("segments").List() {
		inSegments += segment.Get("customerCount").Int()
	}
	return []int{
		shop.Get("customers.totalCount").Int(), shop.Get("status.customers").Int(), inSegments,
		shop.Get("overview.trend.52.customers").Int(),
	}
}

func TestAnAttackIsNoticedFromFailedOrdersAlone(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		mails, hook := kit.NewMailServer(t), kit.NewReceiver(t, nil)
		g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kind, kit.Loopback, mails.Use)
		g.Sync(orders(1, inStatus(models.StatusFailed, sam)), orders(3, kit.Order(pat)))
		g.Do(`mutation { updateSettings(input: { screening: { recipients: ["ann@example.com"] } }) { minimumOrders } }`)
		endpoint, _ := addEndpoint(g.Client, hook.URL, "")
		addRule(g.Client, "CARD_TESTING_ATTACK", `event.scope == "SHOP"`,
			`actions: [{webhook: {endpointId: `+endpoint+`}}]`)
		replica := kit.StartOn(t, g.Shop, g.State, g.Clock)

		g.Clock.Advance(time.Hour)
		for batch := range 3 {
			g.Sync(testedCards(20*batch, 20*batch+20))
			kit.Must(t, replica.CardTesting.ReportAttacks(t.Context()))
			g.Clock.Advance(time.Minute)
		}
		g.Deliver()
		kit.Equal(t, []int{len(mails.All()), len(hook.All())}, []int{1, 1})
		kit.Contains(t, mails.All()[0].Body, "19 were declined", "the same basket",
			"https://goodfaith.example.com/card-testing")
		attack := g.Do(`{ shopAttack { id marks counts { attempts declines } payments { customer { email } } } }`)
		attack.Get("shopAttack.marks").Is(t, `["BASKET"]`)
		attack.Get("shopAttack.counts").Is(t, `{"attempts": 60, "declines": 59}`)
		attack.Get("shopAttack.payments").Is(t, `[{"customer": {"email": "bot9@bots.example"}}]`)
		g.Do(`{ checkoutActivity { counts { attempts declines } } }`).Get("checkoutActivity.58.counts").Is(t,
			`{"attempts": 20, "declines": 20}`)
		kit.Equal(t, customersEverywhere(g), []int{3, 3, 3, 3})

		g.Clock.Advance(time.Hour)
		g.Do(`query($id: ID) { now: shopAttack { id } then: shopAttack(id: $id) { active } }`,
			"id", attack.Get("shopAttack.id").Raw).Is(t, `{"now": null, "then": {"active": false}}`)
	})
}

func TestAnEarlierAttacksEmailsAreSetAsideUntilTheyMatter(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kind)
		for _, change := range []func(*mockshop.Writer){
			orders(10, inStatus(models.StatusFailed, sam)), orders(9, kit.Order(pat)), testedCards(0, 30),
		} {
			g.Change(change)
			g.Clock.Advance(72 * time.Hour)
		}
		g.Sync()
		kit.Equal(t, customersEverywhere(g), []int{3, 3, 3, 3})
		g.Do(`{ shopAttacks { id } attacks { totalCount } }`).Is(t, `{"shopAttacks": [], "attacks": {"totalCount": 0}}`)
		for filter, want := range map[string]int{
			`cardTester: true`: 29, `search: "bot"`: 1, `search: "bot3@bots.example"`: 1, `search: "@bots.example"`: 1,
		} {
			found := g.Do(`{ customers(filter: {` + filter + `}) { totalCount } }`)
			kit.Equal(t, found.Get("customers.totalCount").Int(), want)
		}

		place(g, kit.Order(botEmail(1)))
		g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(botEmail(2)))
		g.FullSync()
		kit.Equal(t, customersEverywhere(g), []int{5, 5, 5, 5})
		g.Customer(botEmail(3), "cardTester").Is(t, `{"cardTester": true}`)
	})
}

func TestConsoleShowsAnAttackAndEndsAFalseAlarm(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, orders(3, kit.Order(pat)))
	g.Clock.Advance(time.Hour)
	g.Sync(testedCards(0, 30))
	viewer, reviewer := signIn(g.As("VIEWER")), signIn(g.As("REVIEWER"))
	const banner = "Cards are being tested in your shop."
	kit.Contains(t, viewer.page("/"), banner, "2 customers")
	kit.Contains(t, viewer.page("/card-testing?span=DAY"), "An attack is going on", "Declined: 29", botEmail(9))
	kit.Lacks(t, viewer.page("/card-testing"), "/card-testing/dismiss", "All lockouts")
	kit.Contains(t, viewer.page("/customers?cardTester=yes"), "@bots.example")

	reviewer.do("/card-testing/dismiss")
	kit.Lacks(t, viewer.page("/"), banner)
	kit.Contains(t, viewer.page("/card-testing"), "False alarm", "Payments to review")
}

func TestTaintsNeedSeveralShoppersAndLapse(t *testing.T) {
	t.Parallel()
	for _, office := range []struct {
		name     string
		shoppers int
		enforce  bool
		score    int
	}{{"one person's typos", 1, true, 70}, {"enforcement off", 3, false, 70}, {"several shoppers", 3, true, 40}} {
		t.Run(office.name, func(t *testing.T) {
			t.Parallel()
			order := kit.Order(pat)
			order.IP, order.UserAgent = "203.0.113.1", "Firefox"
			g := small(t, kit.SQLiteState, orders(5, order))
			g.Do(`mutation($on: Boolean) { updateSettings(input: { checkout: { enforce: $on } }) { minimumOrders } }`,
				"on", office.enforce)
			for i := range 6 {
				till{g.Client}.decline(fmt.Sprintf("%s, email: %q", device(1), botEmail(i%office.shoppers)), 1)
				if i == 2 {
					g.Clock.Advance(time.Hour)
				}
				kit.Must(t, g.CardTesting.ReportAttacks(t.Context()))
			}
			for _, want := range []int{office.score, 70} {
				g.Clock.Advance(29 * 24 * time.Hour)
				kit.Must(t, g.CardTesting.ExpireTaints(t.Context()))
				g.Customer(pat, "score").Get("score").Is(t, fmt.Sprint(want))
			}
		})
	}
}

func TestTheBypassIsEarnedByTheAccountAndHasALimit(t *testing.T) {
	t.Parallel()
	member := kit.Order(sam)
	member.Account = 7
	g := small(t, kit.SQLiteState, orders(6, kit.Order(pat)), orders(6, member))
	passes := func(input string) (reached int) {
		for reached < 30 && strings.HasPrefix(till{g.Client}.check(input, 1), "allowed") {
			till{g.Client}.decline(input, 1)
			reached++
		}
		return reached
	}
	underAGuest := device(1) + `, email: "pat@example.com", signedIn: true, accountId: "99"`
	kit.Equal(t, passes(underAGuest), 3)
	kit.Equal(t, till{g.Client}.check(underAGuest+`, gateway: "bacs"`, 1), "allowed")
	kit.Equal(t, passes(device(2)+`, email: "sam@example.com", signedIn: true, accountId: "7"`), 13)
}
