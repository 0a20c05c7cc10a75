package holds_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (d *desk) held(gateway string) *mockshop.Order {
	d.t.Helper()
	paid := order("processing", pat)
	paid.Gateway = gateway
	placed := d.place(paid)
	d.stands(placed, "HELD", "on-hold")
	return placed
}

func TestAHoldOutlastsAGatewaysWebhook(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	for _, gateway := range []string{mockshop.Stripe, mockshop.PayPal} {
		placed := d.held(gateway)
		d.Change(func(w *mockshop.Writer) { w.PaymentWebhook(placed.ID) })
		d.Clock.Advance(3 * time.Hour) // however late it is seen
		d.stands(placed, "HELD", "on-hold")
		d.hold(placed, "restorations wentOn").Is(t, `{"restorations": 1, "wentOn": false}`)
		kit.Contains(t, d.Shop.Notes(t, placed.ID)[0], "Held again by Goodfaith")
	}
	kit.Equal(t, d.warnings(), "[]")

	stubborn := d.held(mockshop.Stripe)
	for range 4 {
		d.Change(func(w *mockshop.Writer) { w.PaymentWebhook(stubborn.ID) })
		d.settle()
	}
	d.stands(stubborn, "OVERTAKEN", "processing")
}

func TestAPersonIsNeverFoughtAndAlwaysReported(t *testing.T) {
	t.Parallel()
	mails := kit.NewMailServer(t)
	d := newDesk(t, models.StorageHPOS, mails.Use)
	d.mutate(`updateSettings(input: {screening: {enabled: false, recipients: ["desk@example.com"]}}) { minimumOrders }`)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	d.rule("ORDER_ALERT", "true", `{block: {}}`)
	d.rule("ORDER_STATUS_CHANGED", `event.previousStatus == "on-hold" && order.status == "processing"`, holdAction)
	moves := []func(w *mockshop.Writer, id int64){
		func(w *mockshop.Writer, id int64) { w.Move(id, "processing", "Alex") },
		func(w *mockshop.Writer, id int64) { w.Move(id, "processing", "") }, // by an app
		func(w *mockshop.Writer, id int64) { w.Move(id, "completed", "") },
		func(w *mockshop.Writer, id int64) {
			w.PaymentWebhook(id)
			w.Move(id, "on-hold", "Alex")
			w.Move(id, "processing", "Alex")
		},
	}
	for _, move := range moves {
		placed := d.held(mockshop.Stripe)
		d.Change(func(w *mockshop.Writer) { move(w, placed.ID) })
		d.stands(placed, "OVERTAKEN", d.Shop.Status(t, placed.ID))
		d.hold(placed, "wentOn").Is(t, `{"wentOn": true}`)
	}
	kit.Contains(t, mails.Await(t, len(moves))[0].Subject, "went on, though it was in the review queue")
	kit.Contains(t, d.warnings(), "went on with no decision there, most recently 1, 2, 3, 4")
	d.alerts().Get("0").Is(t, `"HELD_ORDER_WENT_ON"`)
	d.Customer(pat, "blocked").Is(t, `{"blocked": false}`)
}

func TestReviewBeforeCapture(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	rule := d.rule("ORDER_PLACED", "true", holdAction)
	authorised := func(gateway string) *mockshop.Order {
		unpaid := order("pending", pat)
		unpaid.Gateway = gateway
		placed := d.place(unpaid)
		d.Change(func(w *mockshop.Writer) { w.Authorise(placed.ID) })
		d.stands(placed, "HELD", "on-hold")
		kit.Contains(t, d.Shop.Notes(t, placed.ID)[0], "Held by Goodfaith: Look", "do not capture")
		return placed
	}
	for gateway, want := range map[string][2]string{
		mockshop.Stripe: {"Stripe then captures the payment.", "Stripe voids the authorisation"},
		mockshop.PayPal: {"PayPal then captures the payment", "PayPal keeps the amount reserved"},
	} {
		released, cancelled, captured := authorised(gateway), authorised(gateway), authorised(gateway)
		kit.Contains(t, d.hold(released, "releaseEffect cancelEffect").String(), want[0], want[1], "nothing to refund")
		kit.Contains(t, d.decide("releaseHold(", released).String(), "RELEASED", "its payment has been captured")
		kit.Contains(t, d.decide("cancelHold(", cancelled).String(), "CANCELLED", want[1])
		d.Change(func(w *mockshop.Writer) { w.Move(captured.ID, "processing", "") })
		d.stands(captured, "OVERTAKEN", "processing")
	}

	undone := authorised(mockshop.Stripe)
	d.mutate(`undoRule(id: ` + rule + `, from: "2026-01-01T00:00:00Z") { to }`)
	d.stands(undone, "RELEASED", "on-hold")
}

func TestAStripeDisputeOnAHeldOrderStopsItsRelease(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		d := newDesk(t, storage)
		d.mutate(`updateSettings(input: {screening: {enabled: false}}) { minimumOrders }`)
		d.rule("ORDER_ACCEPTED", "true", holdAction)
		unseen, seen, won := d.held(mockshop.Stripe), d.held(mockshop.Stripe), d.held(mockshop.Stripe)
		d.Change(func(w *mockshop.Writer) { w.OpenDispute(unseen) })
		refused := d.decide("releaseHold(despiteDispute: true,", unseen)
		kit.Contains(t, refused.String(), `"HELD"`, "was not released", "dispute")

		d.Change(func(w *mockshop.Writer) { w.OpenDispute(seen); w.OpenDispute(won) })
		d.stands(seen, "HELD", "on-hold")
		d.hold(seen, "maybeDisputed").Is(t, `{"maybeDisputed": true}`)
		d.mutate(`allowlistCustomer(id: "` + d.ID(pat) + `") { id }`)
		d.stands(seen, "HELD", "on-hold")
		d.alerts().Is(t, `["HELD_ORDER_DISPUTED", "HELD_ORDER_DISPUTED", "HELD_ORDER_DISPUTED"]`)
		d.decide("releaseHold(despiteDispute: true,", seen).Get("status").Is(t, `"RELEASED"`)

		d.Change(func(w *mockshop.Writer) { w.CloseDispute(won, true); w.CloseDispute(unseen, false) })
		d.stands(unseen, "OVERTAKEN", "failed")
		d.decide("releaseHold(", won).Get("status").Is(t, `"RELEASED"`)
	})
}

func TestAHoldGivesBackACustomStatus(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	packing := order("packing", pat)
	packing.Dates = &mockshop.Dates{Paid: d.Clock.Now()}
	placed := d.place(packing)
	d.stands(placed, "HELD", "on-hold")
	d.Change(func(w *mockshop.Writer) { w.PaymentWebhook(placed.ID) })
	d.stands(placed, "HELD", "on-hold")
	kit.Contains(t, d.hold(placed, "releaseEffect").String(), "back to packing")
	d.decide("releaseHold(", placed)
	d.stands(placed, "RELEASED", "packing")
}
