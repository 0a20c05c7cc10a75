package holds_test

import (
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestARuleDoesNotCancelAnOrderThatMovesWhileItIsRead(t *testing.T) {
	t.Parallel()
	const stillProcessing = `order.status == "processing"`
	for _, c := range []struct{ condition, movedTo, atOnce, later string }{
		{stillProcessing, "", "cancelled", "cancelled"},
		{stillProcessing, "pending", "pending", "pending"},
		{"true", "pending", "pending", "cancelled"},
		{"true", "completed", "completed", "completed"},
	} {
		d := newDesk(t, models.StorageHPOS)
		d.rule("ORDER_ACCEPTED", c.condition, cancelAction)
		placed, api := d.place(order("processing", pat)), d.Shop.RESTStandIn(d.Clock.Now)
		// Somebody moves the order after Goodfaith has read the database, and before the REST API answers.
		move := sync.OnceFunc(func() {
			if c.movedTo != "" {
				d.Change(func(w *mockshop.Writer) { w.SetStatus(placed.ID, c.movedTo, "") })
			}
		})
		d.answerWith(func(w http.ResponseWriter, r *http.Request) {
			move()
			api.ServeHTTP(w, r)
		})
		d.Deliver()
		atOnce := d.Shop.Status(t, placed.ID)
		d.settle()
		kit.Equal(t, []string{atOnce, d.Shop.Status(t, placed.ID)}, []string{c.atOnce, c.later})
	}
}

func TestAChangeToAnOrderWaitsTwentyFiveHoursAtMost(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		action string
		wait   time.Duration
		want   string
	}{
		{cancelAction, 25 * time.Hour, "cancelled"},
		{cancelAction, 25*time.Hour + time.Second, "processing"},
		{holdAction, 25 * time.Hour, "on-hold"},
		{holdAction, 25*time.Hour + time.Second, "processing"},
	} {
		d := newDesk(t, models.StorageHPOS)
		d.rule("ORDER_ACCEPTED", "true", c.action)
		placed := d.place(order("processing", pat))
		d.Clock.Advance(c.wait)
		d.Deliver()
		kit.Equal(t, d.Shop.Status(t, placed.ID), c.want)
	}
}

func TestAnOrderIsPutBackOnHoldThreeTimes(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	placed := d.held(mockshop.Stripe)
	for _, want := range []string{"on-hold", "on-hold", "on-hold", "processing"} {
		d.Change(func(w *mockshop.Writer) { w.PaymentWebhook(placed.ID) })
		d.settle()
		kit.Equal(t, d.Shop.Status(t, placed.ID), want)
	}
}

func TestAGatewayHasFiveSecondsToWriteItsNote(t *testing.T) {
	t.Parallel()
	for wait, want := range map[time.Duration]string{4 * time.Second: "HELD", 5 * time.Second: "OVERTAKEN"} {
		d := newDesk(t, models.StorageHPOS)
		d.rule("ORDER_ACCEPTED", "true", holdAction)
		placed := d.held(mockshop.Stripe)
		d.Sync(func(w *mockshop.Writer) { w.SetStatus(placed.ID, "processing", "") })
		d.Clock.Advance(wait)
		d.Deliver()
		kit.Equal(t, d.hold(placed, "status").Get("status").String(), want)
	}
}

func TestTheStatusNamesTheLastTenOrdersThatWentOnForADay(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_PLACED", "true", holdAction)
	var placed []*mockshop.Order
	d.Sync(func(w *mockshop.Writer) { placed = kit.PlaceMany(w, 11, order("pending", pat)) })
	d.Sync(func(w *mockshop.Writer) {
		for _, order := range placed {
			w.Move(order.ID, "completed", "Alex")
		}
	})
	d.Clock.Advance(day - time.Second)
	kit.Contains(t, d.warnings(), "most recently 2, 3, 4, 5, 6, 7, 8, 9, 10, 11.")
	d.Clock.Advance(time.Second)
	kit.Lacks(t, d.warnings(), "most recently")
}

func TestOneReminderListsTwoHundredHoldsAtMost(t *testing.T) {
	t.Parallel()
	d, mails := chasingDesk(t)
	d.Sync(kit.Orders(201, order("processing", pat)))
	d.mutate(`pauseAutomation { orders }`) // which keeps the holds from reaching the shop
	d.chaseAfter(day - time.Second)
	kit.Equal(t, len(mails.All()), 0)
	d.chaseAfter(time.Second)
	var subjects []string
	for _, mail := range mails.All() {
		subjects = append(subjects, mail.Subject)
	}
	slices.Sort(subjects)
	kit.Equal(t, subjects, []string{
		"[Goodfaith] 200 orders are still waiting for review", "[Goodfaith] Order 1 is still waiting for review",
	})
}

func TestAStopIsMailedOnceADay(t *testing.T) {
	t.Parallel()
	d, mails := chasingDesk(t)
	another := kit.SQLiteShop(t, models.StorageHPOS)
	another.Change(t, kit.SampleTime.Add(-time.Hour), kit.Orders(1, order("processing", sam)))
	for _, step := range []struct {
		wait  time.Duration
		mails int
	}{{0, 1}, {day, 1}, {time.Second, 2}} {
		d.Clock.Advance(step.wait)
		for _, shop := range []*kit.Shop{another, d.Shop} {
			d.leadTo(shop)
			kit.Must(t, d.Holds.Verify(t.Context()))
			kit.Equal(t, strings.Contains(d.warnings(), "have stopped"), shop == another)
		}
		d.Deliver()
		kit.Equal(t, len(mails.All()), step.mails)
	}
}
