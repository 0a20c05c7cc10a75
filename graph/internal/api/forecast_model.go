package api

import (
	"context"
	"math"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
)

// ForecastModel is the schema's ForecastModel.
type ForecastModel struct {
	Version, Orders                  int
	TrainedAt, NextTrainingAt        time.Time
	Learned                          bool
	Summary                          string
	PlainRate                        float64
	UsualDelayDays, SettledAfterDays int
	Proof                            *ForecastProof
}

// ForecastProof is the schema's ForecastProof.
type ForecastProof struct {
	From, Until           time.Time
	Orders                int
	AUC, CalibrationError float64
	Tenths                []ForecastTenth
}

// ForecastTenth is the schema's ForecastTenth.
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
	shelf := training.NewVersions(r.view)
	version, err := shelf.Latest()
	if err != nil || version.Number == 0 {
		return nil, err
	}
	model, err := shelf.Model(version)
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
