package holds_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAnotherShopsOrderIsNeverChanged(t *testing.T) {
	t.Parallel()
	ours := order("processing", pat)
	ours.Key = "wc_order_ours"
	for _, c := range []struct {
		difference, actions string
		storage             models.Storage
		edit                func(theirs *mockshop.Order)
	}{
		{"another order key", holdAction, models.StorageHPOS, func(o *mockshop.Order) { o.Key = "wc_order_theirs" }},
		{"another billing email", cancelAction, models.StoragePosts, func(o *mockshop.Order) { o.Email = sam }},
		{"another total", noteAction, models.StorageHPOS, func(o *mockshop.Order) { o.Lines = nil }},
		{"only in the database", cancelAction, models.StorageHPOS, nil},
	} {
		d, live := newDesk(t, c.storage), kit.SQLiteShop(t, c.storage)
		if c.edit != nil {
			theirs := ours
			c.edit(&theirs)
			live.Change(t, kit.SampleTime, func(w *mockshop.Writer) { w.Place(theirs) })
		}
		d.leadTo(live)
		d.rule("ORDER_ACCEPTED", "true", c.actions)
		placed := d.place(ours)
		d.settle()
		kit.Must(t, d.Holds.Verify(t.Context()))
		d.settle()
		kit.Equal(t, len(live.Notes(t, placed.ID)), 0) // a change of status leaves one too
		kit.Contains(t, d.warnings(), "All changes to orders have stopped", c.difference, "GOODFAITH_SHOP_URL")
		d.Do(`{ queuedActions { totalCount } }`).Get("queuedActions.totalCount").Is(t, `1`)

		d.leadTo(d.Shop)
		kit.Must(t, d.Holds.Verify(t.Context()))
		d.settle()
		d.Do(`{ orderChangesStopped { reason } queuedActions { totalCount } }`).
			Is(t, `{"orderChangesStopped": null, "queuedActions": {"totalCount": 0}}`)
		if len(d.Shop.Notes(t, placed.ID)) == 0 {
			t.Errorf("%s: the order was not changed once the address was right", c.difference)
		}
	}
}

func TestACopyWithTheSameOrdersIsFoundOut(t *testing.T) {
	t.Parallel()
	d, staging := newDesk(t, models.StorageHPOS), kit.SQLiteShop(t, models.StorageHPOS)
	staging.Change(t, kit.SampleTime, func(w *mockshop.Writer) { w.Place(order("processing", pat)) })
	d.leadTo(staging)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	placed := d.place(order("processing", pat))
	d.Clock.Advance(time.Second)
	d.settle()
	d.Clock.Advance(time.Minute)
	d.settle()
	kit.Contains(t, d.warnings(), "is on-hold there and processing in the database")
	kit.Contains(t, d.decide("releaseHold(", placed).String(), "RELEASING", "All changes to orders have stopped")
}

func TestAStagingDatabaseIsFoundOutBeforeAnyChange(t *testing.T) {
	t.Parallel()
	d, live := newDesk(t, models.StorageHPOS), kit.SQLiteShop(t, models.StorageHPOS)
	d.place(order("processing", pat))
	live.Change(t, kit.SampleTime, func(w *mockshop.Writer) { kit.PlaceMany(w, 2, order("processing", pat)) })
	d.leadTo(live)
	kit.Must(t, d.Holds.Verify(t.Context()))
	kit.Equal(t, d.warnings(), "[]") // a replica may lag that much
	d.Clock.Advance(time.Minute)
	kit.Must(t, d.Holds.Verify(t.Context()))
	kit.Contains(t, d.warnings(), "order 2 is not in the database")
}

func TestAnEditThatNoPollSawStopsNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StoragePosts)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	placed := d.place(order("processing", pat))
	d.stands(placed, "HELD", "on-hold")
	d.Clock.Advance(time.Hour)
	d.Change(func(w *mockshop.Writer) { w.SetEmail(placed.ID, sam) })
	d.decide("releaseHold(", placed).Get("status").Is(t, `"RELEASED"`)
}

func TestAJobDoesNotFollowItsIDIntoAnotherDatabase(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StoragePosts)
	d.rule("ORDER_ACCEPTED", `order.gateway == "stripe"`, cancelAction)
	placed := d.place(order("processing", pat))
	d.Change(func(w *mockshop.Writer) {
		w.SetMeta(placed.ID, "_order_key", "wc_order_another")
		w.SetMeta(placed.ID, "_payment_method", mockshop.PayPal) // so that the rule leaves the new order alone
	})
	d.settle()
	kit.Equal(t, d.Shop.Status(t, placed.ID), "processing")
}
