package forecast

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	today  = time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC)
	scorer = engine.New(models.DefaultSettings(), models.Shop{Currency: "EUR"})
	sizes  = []string{"s", "m", "l"}
)

func daysAgo(days float64) time.Time { return today.Add(-time.Duration(days*day) * time.Second) }

// madeUp describes a shop of 200 days, with 20 products and a customer for every four orders.
type madeUp struct {
	seed   uint64
	orders int
	// chance is that of a line coming back, which it does between delay and twice as many days later.
	chance func(order *models.Order, line models.Line) float64
	delay  float64
}

func always(chance float64) func(*models.Order, models.Line) float64 {
	return func(*models.Order, models.Line) float64 { return chance }
}

func line(product int64, size string) models.Line {
	return models.Line{
		ProductID: product, Quantity: 1, Total: decimal.NewFromInt(20 + 10*(product%3)),
		Attributes: []models.Attribute{{Name: "size", Value: size}},
	}
}

func basket(customer string, at time.Time, lines ...models.Line) *models.Order {
	order := &models.Order{CustomerID: customer, CreatedAt: at, Currency: "EUR", Lines: lines}
	for i := range lines {
		lines[i].ID = int64(i + 1)
		order.Total = order.Total.Add(lines[i].Total)
	}
	return order
}

// make gives the orders with all their returns, those after today too.
func (m madeUp) make() (orders []*models.Order) {
	random := rand.New(rand.NewPCG(m.seed, 0))
	for i := range m.orders {
		customer := fmt.Sprint("c", random.IntN(m.orders/4))
		goods := line(1+random.Int64N(20), sizes[random.IntN(len(sizes))])
		order := basket(customer, daysAgo(200*(1-float64(i)/float64(m.orders))), goods)
		order.ID, order.Status = int64(i+1), models.StatusCompleted
		order.PaidAt, order.CompletedAt = order.CreatedAt, order.CreatedAt
		if random.Float64() < m.chance(order, goods) {
			refund(order, time.Duration(m.delay*(1+random.Float64())*day)*time.Second)
		}
		orders = append(orders, order)
	}
	return orders
}

func refund(order *models.Order, after time.Duration) {
	order.Refunds = []models.Refund{{ID: 1, CreatedAt: order.CreatedAt.Add(after), Amount: order.Total}}
}

func train(orders []*models.Order, asOf time.Time) *Model {
	history := NewHistory(scorer)
	for _, order := range orders {
		history.Add(order)
	}
	return history.Train(asOf)
}

func ordersOf(customer string, orders []*models.Order) (own []*models.Order) {
	for _, order := range orders {
		if order.CustomerID == customer {
			own = append(own, order)
		}
	}
	return own
}

// planted has a faulty product 1, a size s that runs small, and one customer in ten who returns nearly everything.
var planted = madeUp{seed: 1, orders: 3000, delay: 5, chance: func(order *models.Order, line models.Line) float64 {
	switch {
	case line.ProductID == 1 || order.CustomerID[len(order.CustomerID)-1] == '7':
		return 0.9
	case line.Attributes[0].Value == "s":
		return 0.45
	}
	return 0.1
}}
