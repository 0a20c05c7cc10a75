package ledger_test

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestErasureLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	for _, where := range []string{"here", "in the shop"} {
		t.Run(where, func(t *testing.T) {
			t.Parallel()
			kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
				erase(t, kit.StartWithREST(t, kind, kit.Orders(3, kit.LivingAt(sam, "1 Elm St"))), where == "here")
			})
		})
	}
}

func erase(t *testing.T, g *kit.Instance, here bool) {
	t.Helper()
	const email = "quentin.zabriskie@example.com"
	hook, order := kit.NewReceiver(t, nil), kit.LivingAt(email, "1 Elm St")
	endpoint, _ := g.AddEndpoint(hook.URL, "events: [LINK_FOUND]")
	g.AddRule("ORDER_PLACED", `customer.email != ""`, `actions: [{hold: {}}, {webhook: {endpointId: `+endpoint+`}}, {email: {to: ["owner@example.com"]}}]`)
	order.LastName, order.Status = "Zabriskie", "processing"
	placed, id := g.Place(order), g.ID(email)
	g.Deliver()
	g.Sync(func(w *mockshop.Writer) { w.Refund(placed, 1_00, "Zabriskie asked") })
	g.Customer(sam, "score").Is(t, `{"score": 50}`)

	if here {
		g.Do(`mutation($id: ID!) { addNote(id: $id, text: "Mr Zabriskie rang") { id } blockCustomer(id: $id, reason: "Zabriskie again") { id } }`, "id", id)
		g.Do(`mutation { setList(name: "watched", entries: ["` + email + `"]) { size } }`)
		export := g.Do(`query($id: ID!) { exportCustomer(id: $id) }`, "id", id).String()
		kit.Contains(t, export, email, "Mr Zabriskie rang", "Zabriskie asked", "rule.fired", `"lists":["watched"]`)
		kit.Lacks(t, export, sam)
		g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders blockKept } }`, "id", id).Get("eraseCustomer").Is(t, `{"orders": 1, "blockKept": true}`)
		g.Do(`query($id: ID) { customer(id: $id) { email name blocked } }`, "id", id).Get("customer").Is(t, `{"email": null, "name": null, "blocked": true}`)
		g.Change(func(w *mockshop.Writer) { w.SetStatus(placed.ID, "completed", "") })
	} else {
		g.Change(func(w *mockshop.Writer) { w.Anonymize(placed.ID) })
	}
	g.FullSync()
	g.Customer(sam, "score").Is(t, `{"score": 55}`)
	left := g.Do(`{ orders { nodes { customer { email } refunds { reason } } } customers { nodes { name notes { text } block { reason } timeline { nodes { summary } } } }
		deliveries { nodes { topic payload } } evaluations { nodes { reason } } holds { totalCount } }`)
	kit.Lacks(t, strings.ToLower(left.String()), "zabriskie")
	left.Get("holds.totalCount").Is(t, `1`)
	if g.State.DSN == "" {
		kit.Must(t, g.Store.Scrub(t.Context()))
		kit.Equal(t, strings.Count(strings.ToLower(g.StateText()), "zabriskie"), 0)
	}

	g.Clock.Advance(time.Hour)
	g.Place(order)
	g.Customer(email, `email stats { liveOrders }`).Is(t, `{"email": "`+email+`", "stats": {"liveOrders": 1}}`)
}

func TestAMessageErasedTwiceIsNotReplayed(t *testing.T) {
	t.Parallel()
	g, hook := kit.StartWithREST(t, kit.SQLiteState), kit.NewReceiver(t, nil)
	g.AddEndpoint(hook.URL, "events: [ORDER_PLACED]")
	order := g.Place(kit.Order(pat))
	g.Deliver()
	g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID(pat))
	kit.Must(t, g.Store.Update(t.Context(), func(tx store.Tx) error { return tx.Forget(nil, []int64{order.ID}) }))
	const replay = `mutation { replayDelivery(id: 1) { status } }`
	g.Fail(replay).Is(t, "CONFLICT", "id", "erased")

	kit.Must(t, g.Store.Update(t.Context(), func(tx store.Tx) error { // as the first release left it
		job, err := tx.Job(1)
		kit.Must(t, err)
		kit.Equal(t, job.Erased, true)
		job.Erased = false
		return tx.PutJob(job)
	}))
	g.Fail(replay).Is(t, "CONFLICT", "id", "erased")
	kit.Equal(t, len(hook.All()), 1)
}

// addPersonalRecords stores a customer's order and every kind of record about it. Each text that can be personal is
// the field's name after a marker.
func (b *bare) addPersonalRecords(orderID int64, id, marker string) {
	t := b.t
	t.Helper()
	text := func(field string) string { return marker + " " + field + "." }
	order, phone := b.order(orderID, id, 0), models.Fingerprint(100+orderID)
	order.Email, order.Name, order.TransactionID = text("email"), text("name"), text("transaction")
	order.BillingCountry, order.ShippingCountry = text("billing country"), text("shipping country")
	order.Details = models.OrderDetails{
		Billing: models.Locality{Postcode: text("postcode")}, Reference: text("reference"),
	}
	order.Traces.Pickup, order.Traces.Network = text("pickup point"), text("network")
	order.Lines[0].Attributes = []models.Attribute{{Value: text("engraving")}}
	order.Refunds = []models.Refund{{ID: 50, Amount: decimal.NewFromInt(1), CreatedAt: b.Now(), Reason: text("refund")}}
	order.Fingerprints.Phone = phone
	b.do(putting(order))
	b.do(func(c *ledger.Change) error {
		ids, grounds := []string{id}, &models.Grounds{Event: models.Event{Detail: text("grounds")}}
		value := blocks.Value{Kind: models.BlockPhone, Fingerprint: phone, Text: text("phone")}
		kit.Checked(c.AddBlock(value, ledger.Terms{By: robin, Reason: text("value's block")}))(t)
		waivers := kit.Checked(c.Tx.Waivers())(t)
		return errors.Join(
			c.BlockCustomers(ids, []models.BlockKind{models.BlockPhone}, robin, text("block")),
			c.SetFlagged(ids, true, robin, text("flag")),
			c.AddNote(ids, text("note"), robin),
			c.SetTagged(ids, []string{text("tag")}, true, robin),
			c.Tx.SetDismissal(id, "ff", &models.Decision{Reason: text("dismissal")}),
			c.Tx.PutHold(&models.Hold{
				ID: orderID, OrderID: orderID, CustomerID: id, Status: models.HoldReleased, Reason: text("hold"),
				Decision: &models.Decision{By: "Robin", Reason: text("reviewer's reason")}, Grounds: grounds,
			}),
			c.Tx.PutJob(&models.Job{
				ID: orderID, CustomerID: id, Kind: models.JobEmail, Status: models.JobPending,
				Topic: text("subject"), Payload: text("payload"), Grounds: grounds,
			}),
			c.Tx.AddEvaluations([]*models.Evaluation{{ID: orderID, CustomerID: id, Reason: text("evaluation")}}),
			c.Tx.AddRefusals([]*models.RefusedCheckout{
				{CustomerID: id, Email: text("refusal")},
				{RelatedID: id, Name: text("refusal under another email")},
				{OrderID: orderID, Name: text("refusal of the order")},
			}),
			c.Tx.PutAwaitedHold(&store.AwaitedHold{
				EvaluationID: orderID, CustomerID: id, Reason: text("awaited hold"),
			}),
			c.Tx.PutWaivers(append(waivers, models.Pass{CustomerID: id, Reference: text("waiver")})),
		)
	})
}

// personalTexts lists the fields whose texts begin with a marker, in any column of any table.
func personalTexts(t *testing.T, state app.StateConfig, marker string) (fields []string) {
	t.Helper()
	pattern := regexp.MustCompile(marker + ` ([a-z' ]+)\.`)
	for _, match := range pattern.FindAllStringSubmatch(kit.DumpState(t, state), -1) {
		fields = append(fields, match[1])
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}

func TestErasureClearsEveryPersonalFieldOfOneCustomerAlone(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		b := newBare(t, kind)
		b.addPersonalRecords(1, ann, "zabriskie")
		b.addPersonalRecords(2, bob, "bystander")
		all := personalTexts(t, b.state, "zabriskie")
		kit.Equal(t, len(all), 29)

		b.do(func(c *ledger.Change) error {
			orders, err := c.Erase(ann, robin)
			kit.Equal(t, orders, 1)
			return err
		})
		kit.Equal(t, personalTexts(t, b.state, "zabriskie"), nil)
		kit.Equal(t, personalTexts(t, b.state, "bystander"), all)

		// The order, the hold and the delivery stay for the shop's totals, and the block still stops a checkout.
		order, hold := kit.Checked(b.view.Orders([]int64{1}))(t)[1], kit.Checked(b.view.Hold(1))(t)
		kit.Equal(t, []string{order.CustomerID, order.Total.String()}, []string{"", "100"})
		kit.Equal(t, order.Fingerprints, models.Fingerprints{})
		kit.Equal(t, []string{hold.CustomerID, hold.Decision.By}, []string{"", "Robin"})
		job := kit.Checked(b.view.Job(1))(t)
		kit.Equal(t, []any{job.CustomerID, job.Status, job.Erased}, []any{"", models.JobFailed, true})
		kit.Equal(t, b.customer(ann).Blocked(), true)
		kit.Equal(t, len(kit.Checked(b.view.BlocksOn([]models.Fingerprint{101}))(t)), 2)
		kit.Equal(t, kit.Checked(b.view.AllHolders(101))(t), nil)
		kit.Equal(t, kit.Checked(b.view.LatestActivities([]int64{101}, time.Time{}, b.Now(), 9))(t), nil)
		kit.Equal(t, len(kit.Checked(b.view.LatestActivities([]int64{102}, time.Time{}, b.Now(), 9))(t)) > 0, true)
	})
}

func TestAnonymisingTheLastOrderLeavesOnlyWhatStaffWroteOnTheProfile(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	b.addPersonalRecords(1, ann, "zabriskie")
	order := kit.Checked(b.view.Orders([]int64{1}))(t)[1]
	order.Anonymized = true
	b.do(putting(order))
	kit.Equal(t, personalTexts(t, b.state, "zabriskie"), []string{"block", "dismissal", "flag", "note", "tag"})
}

func TestAnErasureCoversTheOrdersPlacedUpToItsMoment(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	first := b.order(1, ann, time.Hour)
	b.do(putting(first))
	b.do(func(c *ledger.Change) error {
		_, err := c.Erase(ann, robin)
		return err
	})
	b.clock.Advance(time.Second)
	b.do(putting(first, b.order(2, ann, time.Second)))
	kit.Equal(t, b.customer(ann), nil)
	kit.Equal(t, kit.Checked(b.view.Progress())(t).Customers, 0)
	b.do(putting(b.order(3, ann, 0)))
	kit.Equal(t, b.customer(ann).Own.Stats.LiveOrders, 1)
}
