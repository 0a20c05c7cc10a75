package mockshop

import (
	"fmt"
	"strings"
)

// AddNote adds an order note, which does not move the order's modified time.
func (w *Writer) AddNote(id int64, text string) int64 {
	return w.insert("comments", values{
		"comment_post_ID": id, "comment_type": "order_note", "comment_approved": "1", "comment_author": "WooCommerce",
		"comment_date": w.now(), "comment_date_gmt": w.now(), "comment_content": text,
	})
}

// SetStatus moves an order, and notes that after any text. If the order has that status already, the text is lost.
func (w *Writer) SetStatus(id int64, status, text string) {
	before := w.Status(id)
	if before == status {
		return
	}
	if w.hpos {
		w.Exec("UPDATE {}wc_orders SET status = ? WHERE id = ?", stored(status), id)
	} else {
		w.Exec("UPDATE {}posts SET post_status = ? WHERE ID = ?", stored(status), id)
	}
	w.touch(id)
	w.markDates(id, status)
	if status != "trash" && before != "trash" {
		note := fmt.Sprintf("%s Order status changed from %s to %s.", text, w.label(before), w.label(status))
		w.AddNote(id, strings.TrimSpace(note))
	}
}

// label is a status as a note names it. A plugin's is its slug in words, unless the writer has another.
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
	if w.setMeta(id, key, value); w.hpos {
		w.touch(id)
	}
}

// SetEmail edits an order's billing email.
func (w *Writer) SetEmail(id int64, email string) { w.setHead(id, values{"billing_email": email}) }

// Delete removes an order with its refunds, or one refund. Lines and notes stay behind, as they can under HPOS.
func (w *Writer) Delete(id int64) {
	w.Exec("DELETE FROM {}posts WHERE ID = ? OR post_parent = ?", id, id)
	w.Exec("DELETE FROM {}wc_orders WHERE id = ? OR parent_order_id = ?", id, id)
}

// Anonymize does what WooCommerce's eraser does to an order.
func (w *Writer) Anonymize(id int64) {
	const deleted = "[deleted]"
	w.setHead(id, values{"billing_email": "deleted@site.invalid", "user_agent": deleted, "ip_address": "203.0.113.0", "transaction_id": "0"})
	if w.hpos {
		w.Exec(`UPDATE {}wc_order_addresses SET first_name = ?, last_name = ?, address_1 = ?, city = ?, postcode = ?, country = '',
			phone = '(000) 000-0000' WHERE order_id = ?`, deleted, deleted, deleted, deleted, deleted, id)
	} else {
		w.Exec("UPDATE {}postmeta SET meta_value = ? WHERE post_id = ? AND (meta_key LIKE '%ing_address_1' OR meta_key LIKE '%ing_%_name' OR meta_key LIKE '%ing_postcode')", deleted, id)
		w.setMeta(id, "_billing_phone", "(000) 000-0000")
	}
	w.setMeta(id, "_anonymized", "yes")
	w.Exec("DELETE FROM {}comments WHERE comment_post_ID = ?", id)
	w.AddNote(id, "Personal data removed.")
}
