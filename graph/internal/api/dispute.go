package api

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Dispute is the schema's Dispute.
type Dispute struct {
	models.Dispute
	ID    string
	Order *Order
}

func (d *Dispute) Amount() *decimal.Decimal { return d.Details.Amount }
func (d *Dispute) Reference() *string       { return optional(d.Details.Reference) }
func (d *Dispute) EnteredBy() *string       { return optional(d.Details.EnteredBy) }

func (o *Order) Disputes() []*Dispute {
	disputes := make([]*Dispute, len(o.storedOrder.Disputes))
	for i, dispute := range o.storedOrder.Disputes {
		disputes[i] = &Dispute{dispute, fmt.Sprintf("%d-%d", o.ID, dispute.Number), o}
	}
	return disputes
}

func (c *Customer) Disputes() ([]*Dispute, error) {
	orders, err := c.allOrders()
	disputes := slices.Concat(mapped(orders, (*Order).Disputes)...)
	slices.SortStableFunc(disputes, func(a, b *Dispute) int { return b.OpenedAt.Compare(a.OpenedAt) })
	return disputes, err
}
