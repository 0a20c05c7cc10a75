package mockshop

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/models"
)

// The ids of the gateways whose doings the stand-in follows.
const (
	Stripe = "stripe"
	PayPal = "ppcp-gateway"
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
		fmt.Sprintf("Stripe charge authorized (Charge ID: %s).", w.head(id, "transaction_id")))
}

// Move is SetStatus with what the gateways then do to an authorised payment. A person in WooCommerce's own screens has
// a name, and an app has none.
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
		w.AddNote(id, fmt.Sprintf("Stripe charge complete (Charge ID: %s)", w.head(id, "transaction_id")))
	case captures && w.Meta(id, payPalCaptured) == "false":
		w.SetMeta(id, payPalCaptured, "true")
		w.AddNote(id, "Payment successfully captured.")
	case status == models.StatusCancelled && w.Meta(id, stripeCaptured) == "no":
		w.AddNote(id, "Pre-Authorization voided.")
	}
}

// PaymentWebhook does what the gateway's routine word of a captured payment does: it sends an order that is on hold
// to processing, whoever put it there.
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
	w.AddNote(id, fmt.Sprintf("Stripe charge complete (Charge ID: %s) (via webhook)", w.head(id, "transaction_id")))
}

// Money says whether an order's payment is captured, authorised or voided.
func (w *Writer) Money(id int64) string {
	switch {
	case w.Meta(id, stripeCaptured) == "no" && w.Status(id) == models.StatusCancelled:
		return "voided"
	case w.Meta(id, stripeCaptured) == "no" || w.Meta(id, payPalCaptured) == "false":
		return "authorised"
	}
	return "captured"
}
