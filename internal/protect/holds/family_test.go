package holds_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// basket places an order that a marketplace has split between two vendors, and gives the parent first.
func (d *desk) basket() (family []*mockshop.Order) {
	d.t.Helper()
	d.Sync(func(w *mockshop.Writer) {
		whole := order("processing", pat)
		whole.Lines[0].Quantity, whole.Meta = 2, map[string]string{"has_sub_order": "1"}
		family = []*mockshop.Order{w.Place(whole)}
		part := order("processing", pat)
		part.Parent, part.CreatedVia = family[0].ID, "dokan"
		family = append(family, kit.PlaceMany(w, 2, part)...)
	})
	return family
}

func (d *desk) statuses(orders []*mockshop.Order) (statuses []string) {
	d.settle()
	for _, o := range orders {
		statuses = append(statuses, d.Shop.Status(d.t, o.ID))
	}
	return statuses
}

func TestAFamilyOfOrdersIsHeldAsOnePurchase(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		d := newDesk(t, storage)
		d.mutate(`updateSettings(input: {screening: {enabled: false}}) { minimumOrders }`)
		d.rule("ORDER_ACCEPTED", "order.total > 50", holdAction)

		released := d.basket()
		kit.Equal(t, d.statuses(released), []string{"on-hold", "on-hold", "on-hold"})
		d.Do(`{ holds { totalCount } }`).Get("holds.totalCount").Is(t, `1`)
		d.Change(func(w *mockshop.Writer) { w.PaymentWebhook(released[0].ID) })
		kit.Equal(t, d.statuses(released), []string{"on-hold", "on-hold", "on-hold"})
		d.decide("releaseHold(", released[0])
		kit.Equal(t, d.statuses(released), []string{"processing", "processing", "processing"})

		cancelled := d.basket()
		d.settle()
		d.decide("cancelHold(", cancelled[0])
		kit.Equal(t, d.statuses(cancelled), []string{"cancelled", "cancelled", "cancelled"})

		partlySent := d.basket()
		d.settle()
		d.Change(func(w *mockshop.Writer) { w.Move(partlySent[1].ID, "completed", "A vendor") })
		d.stands(partlySent[0], "HELD", "on-hold")
		d.alerts().Is(t, `["HELD_ORDER_WENT_ON"]`)
		kit.Contains(t, d.decide("cancelHold(", partlySent[0]).String(), "which had been sent")
		kit.Equal(t, d.statuses(partlySent)[1:], []string{"completed", "cancelled"})
	})
}
