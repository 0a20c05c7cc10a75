package api

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	returnsShown  = 10
	bracketsShown = 50
)

type Bracketing struct {
	models.Bracketing
	customer *Customer
}

type MultiVariantOrder struct {
	*engine.Bracket
	Order *Order
}

func (c *Customer) Bracketing() Bracketing { return Bracketing{c.model.Own.Bracketing, c} }

func (b Bracketing) UsualCombination() *string {
	return optional(strings.Join(b.Bracketing.UsualCombination, "+"))
}
func (b Bracketing) Summary() *string { return optional(engine.BracketingHistory(b.Bracketing)) }

func (b Bracketing) Forecast() *string {
	return optional(engine.BracketingForecast(b.Bracketing, b.Bracketing.UsualCombination))
}

func (c *Customer) countedOrders() ([]*Order, error) {
	orders, err := c.allOrders()
	return slices.DeleteFunc(slices.Clone(orders), func(order *Order) bool { return !order.Counted() }), err
}

func (b Bracketing) History() (history []MultiVariantOrder, err error) {
	orders, err := b.customer.countedOrders()
	for _, order := range orders {
		bracket := order.set.engine.BracketOf(order.storedOrder, order.returned())
		if bracket != nil && len(history) < bracketsShown {
			history = append(history, MultiVariantOrder{bracket, order})
		}
	}
	return history, err
}

type MonthlyReturns struct {
	Month                            string
	Orders, RefundedOrders           int
	ReturnRate, CumulativeReturnRate float64
}

func (c *Customer) ReturnRateHistory() (months []MonthlyReturns, err error) {
	orders, err := c.countedOrders()
	returns := 0
	for i, order := range slices.Backward(orders) {
		name := order.CreatedAt.In(order.set.engine.Shop().Location()).Format("2006-01")
		if len(months) == 0 || months[len(months)-1].Month != name {
			months = append(months, MonthlyReturns{Month: name})
		}
		month := &months[len(months)-1]
		month.Orders++
		if order.returned() != nil {
			month.RefundedOrders++
			returns++
		}
		month.ReturnRate = models.Percentage(month.RefundedOrders, month.Orders)
		month.CumulativeReturnRate = models.Percentage(returns, len(orders)-i)
	}
	return months, err
}

type ReturnedOrder struct {
	*engine.Return
	Order *Order
}

func (r ReturnedOrder) At() time.Time { return r.Refunds[0].CreatedAt }

func (r ReturnedOrder) DaysAfterDelivery() int {
	return int(math.Floor(r.At().Sub(r.Order.set.engine.DeliveredAt(r.Order.storedOrder)).Hours() / 24))
}

func (r ReturnedOrder) Reason() string {
	reasons := slices.Compact(mapped(r.Refunds, func(refund models.Refund) string { return refund.Reason }))
	return strings.Join(slices.DeleteFunc(reasons, func(reason string) bool { return reason == "" }), "; ")
}

func (r ReturnedOrder) Products() (names []string) {
	for i, line := range r.Order.storedOrder.Lines {
		if r.Units[i] > 0 {
			names = append(names, line.Name)
		}
	}
	return names
}

func (c *Customer) RecentReturns() (returns []ReturnedOrder, err error) {
	orders, err := c.countedOrders()
	for _, order := range orders {
		if returned := order.returned(); returned != nil {
			returns = append(returns, ReturnedOrder{returned, order})
		}
	}
	slices.SortStableFunc(returns, func(a, b ReturnedOrder) int { return b.At().Compare(a.At()) })
	return returns[:min(len(returns), returnsShown)], err
}

const profilesPerRead = 900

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
	return withScorer(c.set.scorer, func(scorer *engine.Scorer) *models.Worth {
		return new(scorer.WorthOf(c.model.Own.Stats))
	})
}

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
		customers, err := view.Customers(mapped(found, positionID))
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
