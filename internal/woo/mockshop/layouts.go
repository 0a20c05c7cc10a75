package mockshop

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// postsKeys maps HPOS columns to the meta keys that posts storage uses for the same fields.
var postsKeys = map[string]string{
	"billing_email": "_billing_email", "payment_method": "_payment_method", "transaction_id": "_transaction_id",
	"ip_address": "_customer_ip_address", "user_agent": "_customer_user_agent",
	"currency": "_order_currency", "total_amount": "_order_total", "customer_id": "_customer_user",
}

func storedStatus(status string) string {
	if status == "trash" || status == "auto-draft" {
		return status
	}
	return "wc-" + status
}

func (w *Writer) insertRecord(kind, status string, parent int64, currency string, cents int64) int64 {
	if !w.hpos {
		id := w.insertPost(kind, storedStatus(status), "Order", parent)
		w.addMeta(id, values{"_order_currency": currency, "_order_total": money(cents)})
		return id
	}
	id := w.insertPost("shop_order_placehold", "draft", "", parent)
	w.insert("wc_orders", values{
		"id": id, "type": kind, "status": storedStatus(status), "parent_order_id": parent, "currency": currency,
		"total_amount": money(cents), "date_created_gmt": w.now(), "date_updated_gmt": w.now(),
	})
	w.insert("wc_order_operational_data", values{"order_id": id})
	return id
}

// field reads an order's field by the name of its HPOS column.
func (w *Writer) field(id int64, column string) string {
	if w.hpos {
		return w.Value("SELECT "+column+" FROM {}wc_orders WHERE id = ?", id)
	}
	return w.Meta(id, postsKeys[column])
}

func (w *Writer) modified(id int64) string {
	if w.hpos {
		return w.field(id, "date_updated_gmt")
	}
	return w.Value("SELECT post_modified_gmt FROM {}posts WHERE ID = ?", id)
}

// setFields writes fields by the names of their HPOS columns. As in WooCommerce, that updates the modified time only
// under HPOS.
func (w *Writer) setFields(id int64, fields values) {
	columns, args := slices.Sorted(maps.Keys(fields)), []any{}
	for _, column := range columns {
		args = append(args, fields[column])
		if !w.hpos {
			w.setMeta(id, postsKeys[column], fields[column])
		}
	}
	if w.hpos {
		query := "UPDATE {}wc_orders SET " + strings.Join(columns, " = ?, ") + " = ?, date_updated_gmt = ? WHERE id = ?"
		w.Exec(query, append(args, w.now(), id)...)
	}
}

func (w *Writer) metaTable() (table, owner string) {
	if w.hpos {
		return "wc_orders_meta", "order_id"
	}
	return "postmeta", "post_id"
}

func (w *Writer) addMeta(id int64, meta values) {
	table, owner := w.metaTable()
	w.insertMeta(table, owner, id, meta)
}

// Meta reads one value of an order's meta.
func (w *Writer) Meta(id int64, key string) string {
	table, owner := w.metaTable()
	return w.Value("SELECT meta_value FROM {}"+table+" WHERE "+owner+" = ? AND meta_key = ?", id, key)
}

func (w *Writer) setMeta(id int64, key string, value any) {
	table, owner := w.metaTable()
	if w.Value("SELECT 1 FROM {}"+table+" WHERE "+owner+" = ? AND meta_key = ?", id, key) == "" {
		w.addMeta(id, values{key: value})
	} else {
		w.Exec("UPDATE {}"+table+" SET meta_value = ? WHERE "+owner+" = ? AND meta_key = ?", value, id, key)
	}
}

func (w *Writer) touch(id int64) {
	if w.hpos {
		w.Exec("UPDATE {}wc_orders SET date_updated_gmt = ? WHERE id = ?", w.now(), id)
	} else {
		w.Exec("UPDATE {}posts SET post_modified = ?, post_modified_gmt = ? WHERE ID = ?", w.now(), w.now(), id)
	}
}

// Status returns an order's status without its prefix, or "" if the id is not an order's.
func (w *Writer) Status(id int64) string {
	query := "SELECT post_status FROM {}posts WHERE ID = ? AND post_type = 'shop_order'"
	if w.hpos {
		query = "SELECT status FROM {}wc_orders WHERE id = ? AND type = 'shop_order'"
	}
	return strings.TrimPrefix(w.Value(query, id), "wc-")
}

// setOperational writes a field that HPOS has in its table of operational data.
func (w *Writer) setOperational(id int64, column string, value any) {
	if w.hpos {
		w.Exec("UPDATE {}wc_order_operational_data SET "+column+" = ? WHERE order_id = ?", value, id)
	} else {
		w.setMeta(id, "_"+column, value)
	}
}

// operational reads a field that HPOS has in its table of operational data.
func (w *Writer) operational(id int64, column string) string {
	if w.hpos {
		return w.Value("SELECT "+column+" FROM {}wc_order_operational_data WHERE order_id = ?", id)
	}
	return w.Meta(id, "_"+column)
}

// OrderKey returns an order's key.
func (w *Writer) OrderKey(id int64) string { return w.operational(id, "order_key") }

func (w *Writer) gateway(id int64) string { return w.field(id, "payment_method") }

func (w *Writer) setDates(id int64, dates Dates) {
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

// setStatusDates sets the dates that WooCommerce sets when an order reaches a status.
func (w *Writer) setStatusDates(id int64, status string) {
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
