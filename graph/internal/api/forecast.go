package api

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/models"
)

// ReturnForecast is the schema's ReturnForecast.
type ReturnForecast struct{ *training.Forecast }

// ForecastReason is the schema's ForecastReason.
type ForecastReason = forecast.Reason

func (f *ReturnForecast) Probability() float64            { return f.Percent() }
func (f *ReturnForecast) ExpectedValue() *decimal.Decimal { return f.ValueBack }
func (f *ReturnForecast) ModelVersion() int               { return f.Version.Number }

func percentOf(share float64) float64 { return math.Round(share*1e4) / 100 }

func (q Queries) ForecastReturn(ctx context.Context, email *string, basket checkout.Basket) (*ReturnForecast, error) {
	r := read(ctx, q.App)
	scorer, err := r.scorer()
	if err != nil {
		return nil, err
	}
	order, err := orderOfBasket(basket, scorer.Shop().Currency)
	if err != nil {
		return nil, err
	}
	if err := q.Forecasts.Ready(ctx); err != nil {
		return nil, err
	}
	order.CreatedAt, order.CustomerID = q.Ledger.Now(), q.Hasher.CustomerID(or(email, ""))
	q.addCategories(ctx, order.Lines)
	made, err := training.NewVersions(r.view).ForecastBasket(scorer, order)
	if made == nil {
		made = &training.Forecast{Forecast: new(forecast.Model).Forecast(scorer, order, nil)}
	}
	return &ReturnForecast{made}, err
}

// addCategories adds none while the shop's database is down, which status reports.
func (q Queries) addCategories(ctx context.Context, lines []models.Line) {
	products, _ := q.Catalogue.Products(ctx, mapped(lines, func(line models.Line) int64 { return line.ProductID }))
	for i, line := range lines {
		lines[i].Categories = products[line.ProductID].Categories
	}
}

// orderForecasts is what the forecasts of a set of orders need.
type orderForecasts struct {
	shelf  *training.Versions
	orders func() (map[string][]*models.Order, error)
}

func (r *reading) orderForecasts(orders []*models.Order) (orderForecasts, error) {
	owners := mapped(orders, func(order *models.Order) string { return order.CustomerID })
	owners = slices.DeleteFunc(owners, func(id string) bool { return id == "" })
	return orderForecasts{
		shelf:  training.NewVersions(r.view),
		orders: sync.OnceValues(func() (map[string][]*models.Order, error) { return r.view.OrdersOf(owners) }),
	}, r.app.Forecasts.ReadyForPast(r.view.Context())
}

func (o *Order) ReturnForecast() (*ReturnForecast, error) {
	set, err := o.set.forecasts()
	if err != nil {
		return nil, err
	}
	made, err := set.shelf.ForecastAmong(o.set.engine, o.storedOrder, func() ([]*models.Order, error) {
		orders, err := set.orders()
		return orders[o.CustomerID], err
	})
	if made == nil {
		return nil, err
	}
	return &ReturnForecast{made}, err
}

// readyFor lets a rule that is tried soon after the first import wait for the forecasts that it may look at.
func (q Queries) readyFor(ctx context.Context, rule models.RuleDefinition) error {
	if !strings.Contains(rule.Condition, "returnForecast") {
		return nil
	}
	return q.Forecasts.ReadyForPast(ctx)
}
