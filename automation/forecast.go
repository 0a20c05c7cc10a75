package automation

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type forecastEnv struct {
	ReturnForecast        float64 `expr:"returnForecast" range:"0,100" spelling:"percent" doc:"The percentage chance that some of it comes back, as foretold when it was placed. It is 0 with no forecast."`
	ReturnForecastValue   float64 `expr:"returnForecastValue" range:"0," spelling:"money" doc:"The value that was expected back, in the shop's currency."`
	ReturnForecastLearned bool    `expr:"returnForecastLearned" doc:"Whether that forecast is a learned one, and not the shop's plain rate."`
}

func newForecastEnv(forecast *training.Forecast) (e forecastEnv) {
	if forecast == nil {
		return e
	}
	e.ReturnForecast, e.ReturnForecastLearned = forecast.Percent(), forecast.Learned
	if forecast.ValueBack != nil {
		e.ReturnForecastValue = number(*forecast.ValueBack)
	}
	return e
}

func (s *subject) loadForecast(rule *compiled, view store.View, scorer *engine.Scorer) (err error) {
	if s.order != nil && rule.needs()&needsForecast != 0 {
		s.forecast, err = training.NewVersions(view).Forecast(scorer, s.order)
	}
	return err
}

// openForecasts gets ready for a rule that looks at the forecast, and gives what that means for a replay from a moment.
func (b *backtester) openForecasts(view store.View, from time.Time) (limitations []string, err error) {
	if b.rule.needs()&needsForecast == 0 {
		return nil, nil
	}
	b.forecasts = training.NewVersions(view)
	since, err := b.forecasts.Since()
	switch {
	case since.IsZero():
		limitations = []string{"The return forecast is not trained yet, and reads as 0."}
	case since.After(from):
		date := since.In(b.scorer.Shop().Location()).Format(time.DateOnly)
		limitations = []string{"Orders before " + date + " have no return forecast, which reads as 0."}
	}
	return limitations, err
}

// addForecast uses the version that was in force when the order was placed, which had not seen it.
func (r *customerReplay) addForecast(s *subject) {
	if r.forecasts == nil || s.order == nil {
		return
	}
	forecast, err := r.forecasts.ForecastAmong(r.scorer, s.order, func() ([]*models.Order, error) {
		return r.past.Orders[s.customer.ID], nil
	})
	s.forecast = forecast
	if err != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.unreadable = err
	}
}
