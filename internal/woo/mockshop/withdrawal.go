package mockshop

// RequestWithdrawal does what the form of WooCommerce 11.1 does to the order that a request matches.
func (w *Writer) RequestWithdrawal(id int64) {
	w.SetMeta(id, "_order_withdrawal_requested", "yes")
	w.AddNote(id, "Order withdrawal requested. Withdrawal type: The full order.")
}
