package holds_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAQueuedCancellationEndsWithItsReason(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	const condition = `order.status == "processing" && !customer.flagged`
	var rule string
	var placed *mockshop.Order
	inShop := func(change func(*mockshop.Writer)) func() { return func() { d.Change(change) } }
	for i, c := range []struct {
		why       string
		meanwhile func()
	}{
		{"the rule has been deleted", func() { d.mutate(`deleteRule(id: ` + rule + `) { id }`) }},
		{"no longer live", func() { d.mutate(`setRuleMode(id: ` + rule + `, mode: OFF) { id }`) }},
		{"no longer live", func() { d.mutate(`setRuleMode(id: ` + rule + `, mode: SHADOW) { id }`) }},
		{"has been edited", func() {
			d.mutate(`updateRule(id: ` + rule + `, input: {name: "New", mode: LIVE, trigger: ORDER_ACCEPTED,
				condition: "true", actions: [{cancel: {}}]}) { id }`)
		}},
		{"no longer holds", func() { d.mutate(`flagCustomers(ids: ["` + d.ID(placed.Email) + `"]) { id }`) }},
		{"allowlisted", func() { d.mutate(`allowlistCustomer(id: "` + d.ID(placed.Email) + `") { id }`) }},
		{"over 25 hours", func() { d.Clock.Advance(25*time.Hour + time.Second) }},
		// No poll sees these.
		{"is disputed", inShop(func(w *mockshop.Writer) { w.OpenDispute(placed) })},
		{"no longer holds", inShop(func(w *mockshop.Writer) { w.SetStatus(placed.ID, "pending", "") })},
		{"no longer that customer's", inShop(func(w *mockshop.Writer) { w.SetEmail(placed.ID, sam) })},
	} {
		rule = d.rule("ORDER_ACCEPTED", condition, cancelAction)
		placed = d.place(order("processing", string(rune('a'+i))+"@example.com"))
		d.mutate(`pauseAutomation { orders }`)
		c.meanwhile()
		d.mutate(`resumeAutomation { orders }`)
		d.Deliver()
		job := d.Do(`{ deliveries(kind: CANCEL, first: 1) { nodes { status attempts { detail } } } }`)
		kit.Contains(t, job.String(), "DROPPED", c.why)
		if d.Shop.Status(t, placed.ID) == "cancelled" {
			t.Errorf("%s: the order was cancelled", c.why)
		}
		if i > 0 {
			d.mutate(`deleteRule(id: ` + rule + `) { id }`)
		}
	}
}

func TestAReleasedOrderIsNotCancelledByWhatWasQueued(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction+cancelAction)
	placed := d.place(order("processing", pat))
	d.mutate(`pauseAutomation { orders }`)
	d.decide("releaseHold(", placed).Get("status").Is(t, `"RELEASED"`)
	kit.Contains(t, d.Do(`{ queuedActions { nodes { kind objection } } }`).String(), "a reviewer has released order")
	d.mutate(`resumeAutomation { orders }`)
	d.stands(placed, "RELEASED", "processing")
}

func TestARulesOwnActionsDoNotTakeAwayItsReason(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", `order.status == "processing" && !customer.blocked && !("seen" in customer.tags)`,
		`{block: {}} {tag: {tags: ["Seen"]}}`+holdAction+cancelAction+noteAction)
	placed := d.place(order("processing", pat))
	d.stands(placed, "OVERTAKEN", "cancelled")
	notes := kit.Value{Raw: d.Shop.Notes(t, placed.ID)}
	kit.Contains(t, notes.String(), "Held by Goodfaith", "Cancelled by Goodfaith", "Odd")
}

func TestAHoldThatWaitedIsJudgedAgain(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	rule := d.rule("ORDER_PLACED", `order.status == "pending"`, holdAction)
	unpaid := order("pending", pat)
	kept, late, withdrawn := d.place(unpaid), d.place(unpaid), d.place(unpaid)
	pay := func(o *mockshop.Order) { d.Sync(func(w *mockshop.Writer) { w.SetStatus(o.ID, "processing", "") }) }
	d.Clock.Advance(3 * day)
	pay(kept)
	d.stands(kept, "HELD", "on-hold")
	pay(late)
	d.Clock.Advance(2 * day)
	d.stands(late, "REVIEW_ONLY", "processing")
	d.mutate(`setRuleMode(id: ` + rule + `, mode: OFF) { id }`)
	pay(withdrawn)
	d.stands(withdrawn, "WITHDRAWN", "processing")
}

func TestAPersonCanDropWhatIsQueued(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", `customer.email == "pat@example.com"`, cancelAction)
	d.rule("ORDER_ACCEPTED", `customer.email == "sam@example.com"`, holdAction+noteAction)
	d.rule("BLOCKED", "true", cancelAction)
	first, second := d.place(order("processing", pat)), d.place(order("processing", sam))
	d.mutate(`pauseAutomation { orders }`)
	queued := d.As("VIEWER").Do(`{ queuedActions { nodes { id kind objection rule { id } } } }`).
		Get("queuedActions.nodes")
	queued.Get("kind").Is(t, `["ORDER_NOTE", "HOLD", "CANCEL"]`)
	queued.Get("rule.id").Is(t, `["2", "2", "1"]`)
	d.Fail(`mutation { dropQueuedActions(ids: [999]) }`).Is(t, "NOT_FOUND", "ids", "999")
	d.mutate(`dropQueuedActions(ids: [`+queued.Get("2.id").String()+`])`).Is(t, `{"dropQueuedActions": 1}`)
	d.mutate(`dropAllQueuedActions`).Is(t, `{"dropAllQueuedActions": 2}`)
	d.mutate(`resumeAutomation { orders }`)
	d.mutate(`blockCustomer(id: "` + d.ID(pat) + `") { id }`)
	d.stands(second, "RELEASED", "processing")
	kit.Equal(t, []int{len(d.Shop.Notes(t, first.ID)), len(d.Shop.Notes(t, second.ID))}, []int{0, 0})
}

func TestAfterDowntimeNoRuleChangesAnOldOrder(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	known, paidLately := d.place(order("pending", pat)), d.place(order("pending", "kim@example.com"))
	d.rule("ORDER_ACCEPTED", "true", cancelAction)
	d.rule("ORDER_STATUS_CHANGED", `customer.email == "pat@example.com"`, cancelAction)
	d.rule("ORDER_PLACED", "true", `{block: {}}`)
	d.rule("BLOCKED", "true", cancelAction)
	var old, fresh *mockshop.Order
	d.Clock.Advance(time.Hour)
	d.Change(func(w *mockshop.Writer) {
		old = w.Place(order("processing", sam))
		w.SetStatus(known.ID, "processing", "")
	})
	d.Clock.Advance(7 * day)
	d.Change(func(w *mockshop.Writer) {
		fresh = w.Place(order("processing", "lee@example.com"))
		w.SetStatus(paidLately.ID, "processing", "")
	})
	d.settle()
	var got []string
	for _, o := range []*mockshop.Order{old, known, fresh, paidLately} {
		got = append(got, d.Shop.Status(t, o.ID))
	}
	kit.Equal(t, got, []string{"processing", "processing", "cancelled", "cancelled"})
}

func TestADelayedCancellationEndsWithItsRulesPause(t *testing.T) {
	t.Parallel()
	for delay, want := range map[time.Duration]string{time.Minute: "cancelled", 61 * time.Second: "processing"} {
		d := newDesk(t, models.StorageHPOS)
		d.mutate(`createRule(input: {name: "Test", mode: LIVE, trigger: ORDER_ACCEPTED, condition: "true",
			hourlyLimit: 1, actions: [{cancel: {}}]}) { id }`)
		withinLimit := d.place(order("processing", pat))
		d.place(order("processing", sam))
		d.Clock.Advance(delay)
		d.settle()
		kit.Equal(t, d.Shop.Status(t, withinLimit.ID), want)
	}
}
