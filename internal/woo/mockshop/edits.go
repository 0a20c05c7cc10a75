package mockshop

import (
	"fmt"
	"strings"
)

// AddNote adds an order note, which does not update the order's modified time.
func (w *Writer) AddNote(id int64, text string) int64 {
	return w.insert("comments", values{
		"comment_post_ID": id, "comment_type": "order_note", "comment_approved": "1", "comment_author": "WooCommerce",
		"comment_date": w.now(), "comment_date_gmt": w.now(), "comment_content": text,
	})
}

const notesQuery = `SELECT comment_ID, comment_author, comment_date_gmt, comment_content FROM {}comments
	WHERE comment_post_ID = ? ORDER BY comment_ID DESC`

// Notes lists an order's notes, newest first.
func (w *Writer) Notes(id int64) (texts []string) {
	for _, row := range w.rows(notesQuery, id) {
		texts = append(texts, row[3])
	}
	return texts
}

// SetStatus changes an order's status, and adds a note that begins with the text. If the order already has that
// status, no note is added.
func (w *Writer) SetStatus(id int64, status, text string) {
	before := w.Status(id)
	if before == status {
		return
	}
	if w.hpos {
		w.Exec("UPDATE {}wc_orders SET status = ? WHERE id = ?", storedStatus(status), id)
	} else {
		w.Exec("UPDATE {}posts SET post_status = ? WHERE ID = ?", storedStatus(status), id)
	}
	w.touch(id)
	w.setStatusDates(id, status)
	if status != "trash" && before != "trash" {
		note := fmt.Sprintf("%s Order status changed from %s to %s.", text, w.label(before), w.label(status))
		w.AddNote(id, strings.TrimSpace(note))
	}
}

// label returns the name of a status in a note. A custom status is named after its slug, unless it is in Labels.
func (w *Writer) label(status string) string {
	if label := w.Labels[status]; label != "" {
		return label
	}
	if status == "pending" {
		return "Pending payment"
	}
	if status == "" {
		return ""
	}
	return strings.ToUpper(status[:1]) + strings.ReplaceAll(status[1:], "-", " ")
}

// SetMeta sets one value of an order's meta.
func (w *Writer) SetMeta(id int64, key, value string) {
	w.setMeta(id, key, value)
	if w.hpos {
		w.touch(id)
	}
}

// SetEmail edits an order's billing email.
func (w *Writer) SetEmail(id int64, email string) { w.setFields(id, values{"billing_email": email}) }

// Delete removes an order with its refunds, or one refund. Its lines and notes remain, as they can under HPOS.
func (w *Writer) Delete(id int64) {
	w.Exec("DELETE FROM {}posts WHERE ID = ? OR post_parent = ?", id, id)
	w.Exec("DELETE FROM {}wc_orders WHERE id = ? OR parent_order_id = ?", id, id)
}

// Anonymize does what WooCommerce's eraser does to an order.
func (w *Writer) Anonymize(id int64) {
	const deleted = "[deleted]"
	w.setFields(id, values{
		"billing_email": "deleted@site.invalid", "user_agent": deleted, "ip_address": "203.0.113.0",
		"transaction_id": "0",
	})
	if w.hpos {
		w.Exec(`UPDATE {}wc_order_addresses SET first_name = ?, last_name = ?, address_1 = ?, city = ?, postcode = ?,
			country = '', phone = '(000) 000-0000' WHERE order_id = ?`, deleted, deleted, deleted, deleted, deleted, id)
	} else {
		w.Exec(`UPDATE {}postmeta SET meta_value = ? WHERE post_id = ? AND (meta_key LIKE '%ing_address_1'
			OR meta_key LIKE '%ing_%_name' OR meta_key LIKE '%ing_postcode')`, deleted, id)
		w.setMeta(id, "_billing_phone", "(000) 000-0000")
	}
	w.setMeta(id, "_anonymized", "yes")
	w.Exec("DELETE FROM {}comments WHERE comment_post_ID = ?", id)
	w.AddNote(id, "Personal data removed.")
}

// Fulfil records that some lines of an order, or all if none are given, have shipped in a parcel. The order's own rows
// do not change. In MySQL, create WooCommerce's two fulfilment tables first.
func (w *Writer) Fulfil(order *Order, lines ...Line) int64 {
	if len(lines) == 0 {
		lines = order.Lines
	}
	id := w.insert("wc_order_fulfillments", values{
		"entity_type": "WC_Order", "entity_id": order.ID,
		"status": "fulfilled", "is_fulfilled": 1, "date_updated": w.now(),
	})
	items := make([]string, len(lines))
	for i, line := range lines {
		items[i] = fmt.Sprintf(`{"item_id":%d,"qty":%d}`, line.ID, line.Quantity)
	}
	meta := values{"_items": "[" + strings.Join(items, ",") + "]", "_date_fulfilled": `"` + w.now() + `"`}
	for key, value := range meta {
		row := values{"fulfillment_id": id, "meta_key": key, "meta_value": value, "date_updated": w.now()}
		w.insert("wc_order_fulfillment_meta", row)
	}
	return id
}

// RequestWithdrawal does what the withdrawal form of WooCommerce 11.1 does to the order that a request matches.
func (w *Writer) RequestWithdrawal(id int64) {
	w.SetMeta(id, "_order_withdrawal_requested", "yes")
	w.AddNote(id, "Order withdrawal requested. Withdrawal type: The full order.")
}

// RequestWithdrawalInGerman does the same in a German shop. In MySQL, create the table wc_admin_notes first.
func (w *Writer) RequestWithdrawalInGerman(id int64) {
	w.SetMeta(id, "_order_withdrawal_requested", "yes")
	w.AddNote(id, "Widerruf der Bestellung beantragt.")
	name := fmt.Sprint("wc-order-withdrawal-requested-order-", id)
	w.insert("wc_admin_notes", values{"name": name, "date_created": w.now()})
}
