package mockshop

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/models"
)

// WooPayments is that gateway's id. An order of any other gateway is disputed the way Stripe does it.
const WooPayments = "woocommerce_payments"

// OpenDispute leaves what the order's gateway leaves when a dispute is opened.
func (w *Writer) OpenDispute(order *Order) {
	if order.Gateway == WooPayments {
		w.SetStatus(order.ID, models.StatusOnHold, "")
		w.AddNote(order.ID, fmt.Sprintf(`Payment has been disputed for &#36;%s with reason "Product not received". <a href="#">Response due by January 9</a>.`, money(order.Cents())))
		return
	}
	w.SetMeta(order.ID, "_stripe_status_before_hold", w.Status(order.ID))
	w.SetStatus(order.ID, models.StatusOnHold, "A dispute was created for this order.")
}

// CloseDispute leaves what the order's gateway leaves when the shop wins or loses.
func (w *Writer) CloseDispute(order *Order, won bool) {
	const closed = `Dispute has been closed with status %s. See <a href="#">dispute overview</a> for more details.`
	if order.Gateway != WooPayments {
		w.SetMeta(order.ID, "_stripe_status_final", "yes")
	}
	switch {
	case order.Gateway == WooPayments && won:
		w.SetStatus(order.ID, models.StatusCompleted, "")
		w.AddNote(order.ID, fmt.Sprintf(closed, "won"))
	case order.Gateway == WooPayments:
		w.Return(order, "Dispute lost.")
		w.AddNote(order.ID, fmt.Sprintf(closed, "lost"))
	case won:
		w.SetStatus(order.ID, w.Meta(order.ID, "_stripe_status_before_hold"), "The dispute was resolved in your favor.")
	default:
		w.SetStatus(order.ID, models.StatusFailed, "The dispute was lost or accepted.")
	}
}
