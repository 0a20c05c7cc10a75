// Package velocity counts the recent orders, declines, returns and emails of a customer, an address, a phone or an IP
// address. Live rules and backtests count the same deeds in the same way.
package velocity

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	day           = 24 * time.Hour
	longestWindow = 30 * day
	// Memory is how long deeds are stored. It leaves room for a rule that is put to an event late.
	Memory = longestWindow + 2*day
	// MostDeclines bounds the stored deeds of reported declines, of which each has up to five.
	MostDeclines = 250_000
)

// Owner is the number that stands for a customer, or 0 for no id.
func Owner(customerID string) int64 {
	number, _ := strconv.ParseUint(customerID[:min(len(customerID), 16)], 16, 64)
	return int64(number)
}

// ActivitiesOf gives what one customer's orders have come to after a moment.
func ActivitiesOf(scorer *engine.Scorer, orders []*models.Order, after time.Time) (deeds []store.Activity) {
	for _, order := range orders {
		if order.PartOf != 0 || !touchedAfter(order, after) {
			continue
		}
		add := func(kind store.ActivityKind, at time.Time) {
			if at.After(after) {
				deed := store.Activity{At: at.Unix(), OrderID: order.ID, Kind: kind}
				deeds = append(deeds, spread(scorer, order, deed)...)
			}
		}
		for _, event := range scorer.Events(engine.OrderChange{After: order}, order.CreatedAt) {
			if event.Kind == models.EventOrderAccepted {
				add(store.ActivityOrder, event.At)
			}
		}
		if returned := scorer.ReturnOf(order); returned != nil {
			add(store.ActivityReturn, returned.Refunds[0].CreatedAt)
		}
		if order.WasDeclined() {
			lastEdit := slices.MaxFunc([]time.Time{order.CreatedAt, order.ModifiedAt}, time.Time.Compare)
			add(store.ActivityFailedOrder, lastEdit)
		}
	}
	return deeds
}

// touchedAfter spares most of a shop's orders a closer look.
func touchedAfter(order *models.Order, moment time.Time) bool {
	refunded := len(order.Refunds) > 0 && order.Refunds[len(order.Refunds)-1].CreatedAt.After(moment)
	return refunded || order.CreatedAt.After(moment) || order.PaidAt.After(moment) || order.ModifiedAt.After(moment)
}

// Decline gives the deeds of a decline that the shop has reported, of the order that it would have become.
func Decline(scorer *engine.Scorer, order *models.Order, at time.Time) []store.Activity {
	const aboveAnyOrder = 1 << 62
	id := aboveAnyOrder + rand.Int64N(aboveAnyOrder)
	return spread(scorer, order, store.Activity{At: at.Unix(), OrderID: id, Kind: store.ActivityReportedDecline})
}

// spread copies a deed for each thing that it is counted for.
func spread(scorer *engine.Scorer, order *models.Order, deed store.Activity) (deeds []store.Activity) {
	prints := scorer.PersonalPrints(order)
	deed.Owner = Owner(order.CustomerID)
	subjects := []int64{
		deed.Owner, int64(prints.ShippingAddress), int64(prints.BillingAddress), int64(prints.Phone), int64(prints.IP),
	}
	for _, subject := range slices.Compact(subjects) {
		if subject != 0 {
			deed.Subject = subject
			deeds = append(deeds, deed)
		}
	}
	return deeds
}
