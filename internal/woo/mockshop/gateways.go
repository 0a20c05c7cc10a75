package mockshop

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/models"
)

// These are the ids of the gateways whose behaviour the mock imitates.
const (
	Stripe      = "stripe"
	PayPal      = "ppcp-gateway"
	WooPayments = "woocommerce_payments"
	// CashOnDelivery orders have no payment date until they are completed.
	CashOnDelivery = "cod"
)

const (
	stripeCaptured = "_stripe_charge_captured"
	payPalCaptured = "_ppcp_paypal_captured"
)

// Authorise leaves an order as its gateway does when it only reserves the money.
func (w *Writer) Authorise(id int64) {
	if w.gateway(id) == PayPal {
		w.SetMeta(id, payPalCaptured, "false")
		w.SetStatus(id, models.StatusOnHold, "Awaiting payment.")
		return
	}
	w.SetMeta(id, stripeCaptured, "no")
	w.SetStatus(id, models.StatusOnHold,
		fmt.Sprintf("Stripe charge authorized (Charge ID: %s).", w.field(id, "transaction_id")))
}

// Move is like SetStatus, and also does what the gateways then do to an authorised payment. The person is the name of
// a user in WooCommerce's own screens, or "" for an app.
func (w *Writer) Move(id int64, status, person string) {
	if w.Status(id) == status {
		return
	}
	w.SetStatus(id, status, "")
	if person != "" {
		last := w.Value("SELECT MAX(comment_ID) FROM {}comments WHERE comment_post_ID = ?", id)
		w.Exec("UPDATE {}comments SET comment_author = ? WHERE comment_ID = ?", person, last)
	}
	captures := status == models.StatusProcessing || status == models.StatusCompleted
	switch {
	case captures && w.Meta(id, stripeCaptured) == "no":
		w.SetMeta(id, stripeCaptured, "yes")
		w.AddNote(id, fmt.Sprintf("Stripe charge complete (Charge ID: %s)", w.field(id, "transaction_id")))
	case captures && w.Meta(id, payPalCaptured) == "false":
		w.SetMeta(id, payPalCaptured, "true")
		w.AddNote(id, "Payment successfully captured.")
	case status == models.StatusCancelled && w.Meta(id, stripeCaptured) == "no":
		w.AddNote(id, "Pre-Authorization voided.")
	}
}

// PaymentWebhook imitates a gateway's routine webhook about a captured payment. It moves an order that is on hold to
// processing, no matter who put the order on hold.
func (w *Writer) PaymentWebhook(id int64) {
	if w.Status(id) != models.StatusOnHold || w.Money(id) != "captured" {
		return
	}
	if w.gateway(id) == PayPal {
		w.AddNote(id, "Payment successfully captured.")
		w.SetStatus(id, models.StatusProcessing, "")
		return
	}
	w.SetStatus(id, models.StatusProcessing, "")
	w.AddNote(id, fmt.Sprintf("Stripe charge complete (Charge ID: %s) (via webhook)", w.field(id, "transaction_id")))
}

// Money returns whether an order's payment is "captured", "authorised" or "voided".
func (w *Writer) Money(id int64) string {
	switch {
	case w.Meta(id, stripeCaptured) == "no" && w.Status(id) == models.StatusCancelled:
		return "voided"
	case w.Meta(id, stripeCaptured) == "no" || w.Meta(id, payPalCaptured) == "false":
		return "authorised"
	}
	return "captured"
}

// OpenDispute writes what WooPayments writes when a dispute is opened, or what Stripe writes for any other gateway.
func (w *Writer) OpenDispute(order *Order) {
	if order.Gateway == WooPayments {
		w.SetStatus(order.ID, models.StatusOnHold, "")
		w.AddNote(order.ID, `Payment has been disputed for &#36;`+money(order.Cents())+
			` with reason "Product not received". <a href="#">Response due by January 9</a>.`)
		return
	}
	w.SetMeta(order.ID, "_stripe_status_before_hold", w.Status(order.ID))
	w.SetStatus(order.ID, models.StatusOnHold, "A dispute was created for this order.")
}

// CloseDispute writes what the order's gateway writes when the shop wins or loses a dispute.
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
