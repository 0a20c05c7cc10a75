package api

import (
	"math"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const profilesPerRead = 900

// UnusualReturns is the schema's UnusualReturns.
type UnusualReturns struct {
	models.UnusualReturns
	Unusual bool
}

func (u UnusualReturns) Summary() string { return u.String() }

func (c *Customer) Unusualness() int { return c.model.Own.Unusual.Unusualness }

func (c *Customer) UnusualReturns() (*UnusualReturns, error) {
	scorer, err := c.set.scorer()
	if err != nil {
		return nil, err
	}
	compared := c.model.Own.Unusual
	if stats := c.model.Own.Stats; stats.Orders > 0 && stats.RefundedOrders == 0 {
		orders, err := c.allOrders()
		if err != nil {
			return nil, err
		}
		stored := mapped(orders, func(order *Order) *models.Order { return order.storedOrder })
		compared = scorer.CompareReturns(stored, c.set.app.Ledger.Now())
	}
	if !compared.Known() {
		return nil, nil
	}
	return &UnusualReturns{compared, scorer.IsUnusual(compared)}, nil
}

func (c *Customer) Worth() (*models.Worth, error) {
	scorer, err := c.set.scorer()
	if err != nil {
		return nil, err
	}
	return new(scorer.WorthOf(c.model.Own.Stats)), nil
}

// UnusualReturnsCost is the schema's UnusualReturnsCost.
type UnusualReturnsCost struct {
	Customers         int
	Items             float64
	RefundValue, Cost decimal.Decimal
}

func (o *Overview) UnusualReturns() (*UnusualReturnsCost, error) {
	view, total := o.reading.view, &UnusualReturnsCost{}
	filter := store.CustomerFilter{MinUnusualness: new(o.engine.Settings().Returns.Unusualness.Low)}
	for after := (*store.Position[string])(nil); ; {
		found, err := view.SearchCustomers(filter, "UNUSUALNESS_DESC", after, profilesPerRead)
		if err != nil || len(found) == 0 {
			total.Items = math.Round(10*total.Items) / 10
			return total, err
		}
		after = &found[len(found)-1]
		customers, err := view.Customers(mapped(found, func(at store.Position[string]) string { return at.ID }))
		if err != nil {
			return nil, err
		}
		for _, customer := range customers {
			refunded, cost := o.engine.UnusualCostOf(customer.Own)
			total.Customers++
			total.Items += customer.Own.Unusual.Excess()
			total.RefundValue, total.Cost = total.RefundValue.Add(refunded), total.Cost.Add(cost)
		}
	}
}
