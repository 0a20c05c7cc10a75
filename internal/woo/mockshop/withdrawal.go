package mockshop

import "fmt"

// RequestWithdrawal does what the form of WooCommerce 11.1 does to the order that a request matches.
func (w *Writer) RequestWithdrawal(id int64) {
	w.SetMeta(id, "_order_withdrawal_requested", "yes")
	w.AddNote(id, "Order withdrawal requested. Withdrawal type: The full order.")
}

// RequestWithdrawalInGerman is the same in a German shop. A shop in MySQL needs the table wc_admin_notes first.
func (w *Writer) RequestWithdrawalInGerman(id int64) {
	w.SetMeta(id, "_order_withdrawal_requested", "yes")
	w.AddNote(id, "Widerruf der Bestellung beantragt.")
	name := fmt.Sprint("wc-order-withdrawal-requested-order-", id)
	w.insert("wc_admin_notes", values{"name": name, "date_created": w.now()})
}
