package models

// CardTester reports whether an email is set aside as a card tester's. One that pays, or on which the merchant has
// decided anything, is a customer like any other.
func (c *Customer) CardTester() bool {
	stats := c.Own.Stats
	hasRecord := stats.Orders+stats.AcceptedOrders+stats.CancelledOrders+stats.RefusedParcels > 0
	isDecided := c.Blocked() || c.Allowlisted() || c.Flag != nil || c.Own.Placeholder
	return c.InAttack && !hasRecord && !isDecided
}
