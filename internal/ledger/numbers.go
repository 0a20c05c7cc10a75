package ledger

// numberOrders gives events the numbers by which the merchant knows their orders.
func (c *Change) numberOrders(occurrences []Occurrence) error {
	var ids []int64
	for _, o := range occurrences {
		if o.OrderID != 0 && o.Order == nil {
			ids = append(ids, o.OrderID)
		}
	}
	orders, err := c.Tx.Orders(ids)
	for i, o := range occurrences {
		order := o.Order
		if order == nil {
			order = orders[o.OrderID]
		}
		if order != nil {
			occurrences[i].OrderNumber = order.OwnNumber
		}
	}
	return err
}
