package api

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Refund is the schema's Refund.
type Refund struct {
	models.Refund
	Order *Order
}

// RefundLine is the schema's RefundLine.
type RefundLine struct {
	models.RefundLine
	Line OrderLine
}

func (o *Order) Refunds() []*Refund {
	return mapped(o.storedOrder.Refunds, func(refund models.Refund) *Refund { return &Refund{refund, o} })
}

func (r *Refund) IsReturn() bool {
	returned := r.Order.returned()
	return returned != nil && slices.ContainsFunc(returned.Refunds, func(refund models.Refund) bool { return refund.ID == r.ID })
}

func (r *Refund) WhyNoReturn() *string {
	return optional(r.Order.set.engine.WhyNoReturn(r.Order.storedOrder, r.Refund))
}

func (r *Refund) Lines() []RefundLine {
	lines := map[int64]OrderLine{}
	for _, line := range r.Order.Lines() {
		lines[line.ID] = line
	}
	return mapped(r.Refund.Lines, func(line models.RefundLine) RefundLine { return RefundLine{line, lines[line.LineID]} })
}

func (c *Customer) Refunds(first *int, after *string) (*RefundConnection, error) {
	page, err := newPager("refunds", 2, first, after)
	if err != nil {
		return nil, err
	}
	orders, err := c.allOrders()
	placeOf := func(r *Refund) place { return ranked(-r.CreatedAt.Unix(), -r.ID) }
	return cut(page, sortByPlace(slices.Concat(mapped(orders, (*Order).Refunds)...), placeOf), placeOf), err
}
