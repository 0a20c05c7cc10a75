package mockshop

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// CashOnDelivery is that gateway's id. Its orders have no paid date until they are completed.
const CashOnDelivery = "cod"

// SetDates replaces an order's dates of payment and completion.
func (w *Writer) SetDates(id int64, dates Dates) {
	w.setDate(id, "date_paid", dates.Paid)
	w.setDate(id, "date_completed", dates.Completed)
}

func (w *Writer) setDate(id int64, name string, at time.Time) {
	switch {
	case w.hpos && at.IsZero():
		w.setOperational(id, name+"_gmt", nil)
	case w.hpos:
		w.setOperational(id, name+"_gmt", at.UTC().Format(time.DateTime))
	case at.IsZero():
		w.Exec("DELETE FROM {}postmeta WHERE post_id = ? AND meta_key = ?", id, "_"+name)
	default:
		w.setOperational(id, name, at.Unix())
	}
}

// markDates sets the dates that reaching a status sets.
func (w *Writer) markDates(id int64, status string) {
	completed := status == models.StatusCompleted
	paid := completed || (status == models.StatusProcessing && w.gateway(id) != CashOnDelivery)
	if paid && !w.hasPaidDate(id) {
		w.setDate(id, "date_paid", w.Now)
	}
	if completed {
		w.setDate(id, "date_completed", w.Now)
	}
}

func (w *Writer) hasPaidDate(id int64) bool {
	if w.hpos {
		return w.Value("SELECT date_paid_gmt FROM {}wc_order_operational_data WHERE order_id = ?", id) != ""
	}
	return w.Meta(id, "_date_paid") != ""
}
