package api

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	returnsShown  = 10
	bracketsShown = 50
)

// Bracketing is the schema's Bracketing.
type Bracketing struct {
	models.Bracketing
	customer *Customer
}

// MultiVariantOrder is the schema's MultiVariantOrder.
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
		if bracket := order.set.engine.BracketOf(order.storedOrder, order.returned()); bracket != nil && len(history) < bracketsShown {
			history = append(history, MultiVariantOrder{bracket, order})
		}
	}
	return history, err
}

// MonthlyReturns is the schema's MonthlyReturns.
type MonthlyReturns struct {
	Month                            string
	Orders, RefundedOrders           int
	ReturnRate, CumulativeReturnRate float64
}

func (c *Customer) ReturnRateHistory() (months []MonthlyReturns, err error) {
	orders, err := c.countedOrders()
	returns := 0
	for i, order := range slices.Backward(orders) {
		if name := order.CreatedAt.In(order.set.engine.Shop().Location()).Format("2006-01"); len(months) == 0 || months[len(months)-1].Month != name {
			months = append(months, MonthlyReturns{Month: name})
		}
		month := &months[len(months)-1]
		if month.Orders++; order.returned() != nil {
			month.RefundedOrders, returns = month.RefundedOrders+1, returns+1
		}
		month.ReturnRate, month.CumulativeReturnRate = models.Percentage(month.RefundedOrders, month.Orders), models.Percentage(returns, len(orders)-i)
	}
	return months, err
}

// ReturnedOrder is the schema's ReturnedOrder.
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
