package woo

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// From 11.1, WooCommerce's OrderWithdrawalFormProcessor sets this meta to "yes" on the order that a request matches,
// and then adds a note that begins so.
const (
	withdrawalKey  = "_order_withdrawal_requested"
	withdrawalNote = "Order withdrawal requested"
)

// withdrawalAt dates a request by its note. The meta has no date, so in another language the last edit has to do.
func withdrawalAt(order *models.Order, r *record) time.Time {
	if r.meta(withdrawalKey) != "yes" {
		return time.Time{}
	}
	at := firstTime(r.withdrawalNoted, order.ModifiedAt)
	if at.Before(order.CreatedAt) {
		return order.CreatedAt
	}
	return at
}

func (r *record) noteWithdrawal(at time.Time) { r.withdrawalNoted = earliest(r.withdrawalNoted, at) }
