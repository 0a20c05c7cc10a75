package api

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/models"
)

type ReturnForecast struct{ *training.Forecast }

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
	versions *training.Versions
	orders   func() (map[string][]*models.Order, error)
}

func (r *reading) orderForecasts(orders []*models.Order) (orderForecasts, error) {
	owners := mapped(orders, func(order *models.Order) string { return order.CustomerID })
	owners = slices.DeleteFunc(owners, func(id string) bool { return id == "" })
	return orderForecasts{
		versions: training.NewVersions(r.view),
		orders:   sync.OnceValues(func() (map[string][]*models.Order, error) { return r.view.OrdersOf(owners) }),
	}, r.app.Forecasts.ReadyForPast(r.view.Context())
}

func (o *Order) ReturnForecast() (*ReturnForecast, error) {
	set, err := o.set.forecasts()
	if err != nil {
		return nil, err
	}
	made, err := set.versions.ForecastAmong(o.set.engine, o.storedOrder, func() ([]*models.Order, error) {
		return lookUp(set.orders, o.CustomerID)
	})
	if made == nil {
		return nil, err
	}
	return &ReturnForecast{made}, err
}

// readyFor waits for the forecast model if a rule's condition uses it, which matters soon after the first import.
func (q Queries) readyFor(ctx context.Context, rule models.RuleDefinition) error {
	if !strings.Contains(rule.Condition, "returnForecast") {
		return nil
	}
	return q.Forecasts.ReadyForPast(ctx)
}

// orderOfBasket returns the order that a basket would become, as far as a forecast looks.
func orderOfBasket(basket checkout.Basket, shopCurrency string) (*models.Order, error) {
	var unpriced []int
	var priced decimal.Decimal
	for i, line := range basket.Lines {
		if line.Quantity < 1 {
			field := fmt.Sprintf("basket.lines.%d.quantity", i)
			return nil, models.Invalid(field, "must be at least 1, not %d", line.Quantity)
		}
		total, known := line.Total.Value()
		priced = priced.Add(total)
		if !known {
			unpriced = append(unpriced, i)
		}
	}
	order := &models.Order{
		Currency: cmp.Or(strings.ToUpper(strings.TrimSpace(basket.Currency)), shopCurrency),
		Coupons:  basket.Coupons,
		Lines:    basket.OrderLines(),
		Total:    priced,
	}
	for i, line := range order.Lines {
		order.Lines[i].Attributes = line.Attributes[:min(len(line.Attributes), checkout.MostAttributes)]
	}
	total, known := basket.Total.Value()
	if !known {
		order.TotalUnknown = len(unpriced) > 0 || len(order.Lines) == 0
		return order, nil
	}
	order.Total = total
	for _, i := range unpriced {
		left := decimal.Max(total.Sub(priced), decimal.Zero)
		order.Lines[i].Total = left.Div(decimal.NewFromInt(int64(len(unpriced))))
	}
	return order, nil
}

type ForecastModel struct {
	Version, Orders                  int
	TrainedAt, NextTrainingAt        time.Time
	Learned                          bool
	Summary                          string
	PlainRate                        float64
	UsualDelayDays, SettledAfterDays int
	Proof                            *ForecastProof
}

type ForecastProof struct {
	From, Until           time.Time
	Orders                int
	AUC, CalibrationError float64
	Tenths                []ForecastTenth
}

type ForecastTenth struct {
	Orders, ReturnedOrders         int
	Forecast, Outcome, RefundShare float64
	RefundValue                    decimal.Decimal
}

func (q Queries) ForecastModel(ctx context.Context) (*ForecastModel, error) {
	if err := q.Forecasts.Ready(ctx); err != nil {
		return nil, err
	}
	return read(ctx, q.App).forecastModel()
}

func (m Mutations) TrainForecast(ctx context.Context) (*ForecastModel, error) {
	if err := m.Forecasts.TrainNow(ctx); err != nil {
		return nil, err
	}
	return read(ctx, m.App).forecastModel()
}

func (r *reading) forecastModel() (*ForecastModel, error) {
	versions := training.NewVersions(r.view)
	version, err := versions.Latest()
	if err != nil || version.Number == 0 {
		return nil, err
	}
	model, err := versions.Model(version)
	if err != nil {
		return nil, err
	}
	scorer, err := r.scorer()
	if err != nil {
		return nil, err
	}
	return &ForecastModel{
		Version:          version.Number,
		Orders:           model.Orders,
		TrainedAt:        model.AsOf,
		NextTrainingAt:   version.From.Add(training.Interval),
		Learned:          model.Learned(),
		Summary:          model.Summary(),
		PlainRate:        percentOf(model.Rate),
		UsualDelayDays:   model.UsualDelay(),
		SettledAfterDays: model.SettledAfter(),
		Proof:            proofOf(model.Proof, scorer),
	}, nil
}

func proofOf(proof *forecast.Proof, scorer *engine.Scorer) *ForecastProof {
	if proof == nil {
		return nil
	}
	quality, refunded := proof.Quality, 0.0
	for _, tenth := range quality.Tenths {
		refunded += tenth.ValueBack
	}
	return &ForecastProof{
		From:             proof.From,
		Until:            proof.Until,
		Orders:           quality.Orders,
		AUC:              math.Round(quality.AUC*1e4) / 1e4,
		CalibrationError: percentOf(quality.CalibrationError),
		Tenths: mapped(quality.Tenths, func(tenth forecast.Tenth) ForecastTenth {
			return ForecastTenth{
				Orders:         tenth.Orders,
				ReturnedOrders: tenth.Returned,
				Forecast:       percentOf(tenth.Expected / float64(tenth.Orders)),
				Outcome:        percentOf(float64(tenth.Returned) / float64(tenth.Orders)),
				RefundValue:    scorer.RoundMoney(decimal.NewFromFloat(tenth.ValueBack)),
				RefundShare:    percentOf(tenth.ValueBack / max(refunded, 0.01)),
			}
		}),
	}
}
