package woo

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// From 11.1, WooCommerce's OrderWithdrawalFormProcessor sets this meta to "yes" on the order that a request matches.
// It adds an order note that begins so in English, and a note to the merchant's inbox, named so with the order's id.
const (
	withdrawalKey       = "_order_withdrawal_requested"
	withdrawalNote      = "Order withdrawal requested"
	withdrawalInboxNote = "wc-order-withdrawal-requested-"
)

// withdrawalAt dates a request by a note. The meta has no date, so without a note the last edit has to do.
func withdrawalAt(order *models.Order, r *record) time.Time {
	if !r.isWithdrawn() {
		return time.Time{}
	}
	at := firstTime(r.withdrawalNoted, order.ModifiedAt)
	if at.Before(order.CreatedAt) {
		return order.CreatedAt
	}
	return at
}

func (r *record) isWithdrawn() bool { return r.meta(withdrawalKey) == "yes" }

func (r *record) noteWithdrawal(at time.Time) { r.withdrawalNoted = earliest(r.withdrawalNoted, at) }

// readWithdrawalDates looks in the inbox for the requests whose order notes are in another language.
func (b *batch) readWithdrawalDates(ctx context.Context) error {
	undated := map[string]*record{}
	for _, r := range b.orders {
		if r.isWithdrawn() && r.withdrawalNoted.IsZero() {
			undated[strconv.FormatInt(r.id, 10)] = r
		}
	}
	if len(undated) == 0 {
		return nil
	}
	err := b.each(ctx, "SELECT name, date_created FROM {}wc_admin_notes WHERE name LIKE ?", func(row row) {
		name := row[0].text()
		if r := undated[name[strings.LastIndex(name, "-")+1:]]; r != nil {
			r.noteWithdrawal(b.date(row[1].text(), time.UTC))
		}
	}, withdrawalInboxNote+"%")
	return unlessAbsent(err)
}
