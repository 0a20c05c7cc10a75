package mockshop

import (
	"maps"
	"slices"
	"strings"
)

// postsKeys names the meta that posts storage has in place of a column of HPOS.
var postsKeys = map[string]string{
	"billing_email": "_billing_email", "payment_method": "_payment_method", "transaction_id": "_transaction_id",
	"ip_address": "_customer_ip_address", "user_agent": "_customer_user_agent",
	"currency": "_order_currency", "total_amount": "_order_total", "customer_id": "_customer_user",
}

func stored(status string) string {
	if status == "trash" || status == "auto-draft" {
		return status
	}
	return "wc-" + status
}

func (w *Writer) insertHead(kind, status string, parent int64, currency string, cents int64) int64 {
	if !w.hpos {
		id := w.insertPost(kind, stored(status), "Order", parent)
		w.addMeta(id, values{"_order_currency": currency, "_order_total": money(cents)})
		return id
	}
	id := w.insertPost("shop_order_placehold", "draft", "", parent)
	w.insert("wc_orders", values{
		"id": id, "type": kind, "status": stored(status), "parent_order_id": parent, "currency": currency,
		"total_amount": money(cents), "date_created_gmt": w.now(), "date_updated_gmt": w.now(),
	})
	w.insert("wc_order_operational_data", values{"order_id": id})
	return id
}

// setHead writes fields by their HPOS names. As in WooCommerce, that moves the modified time only under HPOS.
func (w *Writer) setHead(id int64, fields values) {
	columns, args := slices.Sorted(maps.Keys(fields)), []any{}
	for _, column := range columns {
		if args = append(args, fields[column]); !w.hpos {
			w.setMeta(id, postsKeys[column], fields[column])
		}
	}
	if w.hpos {
		w.Exec("UPDATE {}wc_orders SET "+strings.Join(columns, " = ?, ")+" = ?, date_updated_gmt = ? WHERE id = ?", append(args, w.now(), id)...)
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

// Status gives an order's status without its prefix, or "" if the id is not an order's.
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

// OrderKey gives an order's key.
func (w *Writer) OrderKey(id int64) string {
	if w.hpos {
		return w.Value("SELECT order_key FROM {}wc_order_operational_data WHERE order_id = ?", id)
	}
	return w.Meta(id, "_order_key")
}

func (w *Writer) gateway(id int64) string {
	if w.hpos {
		return w.Value("SELECT payment_method FROM {}wc_orders WHERE id = ?", id)
	}
	return w.Meta(id, "_payment_method")
}
