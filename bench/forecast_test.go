package bench

import (
	"os"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	daysForetold = 60
	// Large shops are judged on a sample.
	mostForetold = 50_000
)

// BenchmarkForecast times the training, and then splits the shop in time: it learns from the shop as it stood
// GOODFAITH_BENCH_FORECAST_DAYS (90) before its last order, and foretells the orders of the next 60 days.
func BenchmarkForecast(b *testing.B) {
	dsn, state := shopDSN(b), kit.NewState(b, kit.SQLiteState)
	days := 90
	if text := os.Getenv("GOODFAITH_BENCH_FORECAST_DAYS"); text != "" {
		parsed, err := strconv.Atoi(text)
		kit.Must(b, err)
		days = parsed
	}
	importShop(b, kit.Build(b), dsn, state)
	a, err := app.Open(b.Context(), app.Config{State: state, Clock: clock.System{}})
	kit.Must(b, err)
	defer a.Close()

	b.Run("Training", func(b *testing.B) { measureCost(b, func() error { return a.Forecasts.Ready(b.Context()) }) })
	b.Run("Past", func(b *testing.B) { measureCost(b, func() error { return a.Forecasts.RunDue(b.Context()) }) })

	view := a.Store.View(b.Context())
	newest, err := view.SearchOrders(store.OrderFilter{}, nil, 1)
	kit.Must(b, err)
	compareForecasts(b, view, newest[0].CreatedAt.Truncate(24*time.Hour).AddDate(0, 0, 1-days))
}

func measureCost(b *testing.B, work func() error) {
	b.Helper()
	var before, after syscall.Rusage
	runtime.GC()
	kit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &before))
	took := timed(func() { kit.Must(b, work()) })
	kit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &after))
	cpu := time.Duration(after.Utime.Nano() + after.Stime.Nano() - before.Utime.Nano() - before.Stime.Nano())
	report(b, "s", took.Seconds(), "cpu-s", cpu.Seconds(), "MB", float64(after.Maxrss)/1024)
}

func compareForecasts(b *testing.B, view store.View, split time.Time) {
	b.Helper()
	scorer, err := ledger.Scorer(view)
	kit.Must(b, err)
	history := forecast.NewHistory(scorer)
	var later []*models.Order
	from, until := split.Add(-forecast.Lookback), split.AddDate(0, 0, daysForetold)
	err = view.EachOrderPlaced(from, until, func() {}, func(order *models.Order) {
		if order.CreatedAt.Before(split) {
			history.Add(order)
		} else if scorer.Counts(order) && len(later) < mostForetold {
			later = append(later, order)
		}
	})
	kit.Must(b, err)
	if len(later) < 10 {
		b.Skipf("only %d orders follow %s", len(later), split.Format(time.DateOnly))
	}
	model := history.Train(split)
	b.Log(model.Summary())

	trials := map[string][]forecast.Trial{}
	for _, order := range later {
		all, err := view.OrdersOf([]string{order.CustomerID})
		kit.Must(b, err)
		own, atSplit := all[order.CustomerID], *order
		atSplit.CreatedAt = split
		assessment := scorer.Assess(ordersAt(own, order.CreatedAt), nil, order.CreatedAt)
		for name, chance := range map[string]float64{
			"AskedAtTheSplit": model.Forecast(scorer, &atSplit, own).Chance,
			"AskedWhenPlaced": model.Forecast(scorer, order, own).Chance,
			"PlainRate":       model.Rate,
			"TrustScore":      1 - float64(assessment.Rating.Score)/100,
			"ReturnRisk":      float64(assessment.ReturnRisk.Score) / 100,
		} {
			trials[name] = append(trials[name], forecast.Trial{Chance: chance, Returned: scorer.ReturnOf(order) != nil})
		}
	}
	for _, name := range []string{"AskedAtTheSplit", "AskedWhenPlaced", "PlainRate", "TrustScore", "ReturnRisk"} {
		b.Run(name, func(b *testing.B) {
			quality := forecast.Measure(trials[name])
			report(b, "AUC", quality.AUC, "calibration-error", quality.CalibrationError, "orders",
				float64(quality.Orders))
		})
	}
}

func ordersAt(orders []*models.Order, at time.Time) (past []*models.Order) {
	for _, order := range orders {
		if order.CreatedAt.Before(at) {
			past = append(past, engine.OrderAt(order, at))
		}
	}
	return past
}
