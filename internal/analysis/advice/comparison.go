package advice

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Fixed rates do not fit a shop where they mark more than this percentage of scored customers.
const mostMarked = 10

// trialScorer judges under settings that are not in force. Those can change what a return is, and with it the norms.
func trialScorer(view store.View, settings models.Settings, shop models.Shop, now time.Time) (*engine.Scorer, error) {
	scorer := engine.New(settings, shop).Wordless()
	if !settings.Returns.CompareWithShop {
		return scorer, nil
	}
	table, err := ledger.GatherBaselines(view, scorer, baselines.WeekAt(now), nil)
	return scorer.WithNorms(table), err
}

// withDefaultRates takes out what the merchant has done about the rates, since that can hide how the shop is.
func withDefaultRates(settings models.Settings) models.Settings {
	returns, defaults := &settings.Returns, models.DefaultSettings().Returns
	returns.CompareWithShop = false
	returns.ElevatedRate, returns.HighRate = defaults.ElevatedRate, defaults.HighRate
	returns.CriticalRate, returns.RefundSharePercent = defaults.CriticalRate, defaults.RefundSharePercent
	return settings
}

func countMarks(marked *store.ReturnerSample, own models.Assessment) {
	marked.Scored++
	isRate := func(signal models.Signal) bool { return signal.Code == "RETURN_RATE" }
	if slices.ContainsFunc(own.Signals, isRate) && own.Rating.Segment.HighRisk() {
		marked.Low++
	}
	if own.ReturnRisk.Tier == models.TierSerialReturner {
		marked.Serial++
	}
}

// comparison suggests judging by the shop's norms, with bands that only its heaviest returners reach. It reports false
// if the shop is too young to have norms.
func (s *suggester) comparison(
	ctx context.Context, view store.View, trial models.Settings, shop models.Shop, now time.Time,
) (bool, error) {
	trial.Returns.CompareWithShop = true
	scorer, err := trialScorer(view, trial, shop, now)
	if err != nil {
		return false, err
	}
	var values []float64
	known := false
	err = assessAll(ctx, view, scorer, now, func(_ *models.Customer, own models.Assessment, _ []*models.Order) {
		if own.Scored {
			values = append(values, float64(own.Unusual.Unusualness))
			known = known || own.Unusual.Known()
		}
	})
	if err != nil || !known {
		return false, err
	}
	s.suggest("compareWithShop", true, "Returning is usual here: fixed rates put %d of %d scored customers under %d, "+
		"and call %d serial returners. This judges each by what others return of the same goods.",
		s.marked.Low, s.marked.Scored, trial.Segments.Caution, s.marked.Serial)
	s.bands(values)
	return true, nil
}

func (s *suggester) bands(values []float64) {
	defaults, previous := models.DefaultSettings().Returns.Unusualness, 0.0
	bands := map[string]any{}
	for i, band := range []struct {
		name  string
		floor int
		share float64
	}{{"low", defaults.Low, 15}, {"medium", defaults.Medium, 6}, {"high", defaults.High, 3}} {
		floor := max(float64(band.floor), previous+1)
		threshold, marked := lowestMarkingAtMost(values, floor, float64(98+i), band.share)
		bands[band.name], previous = int(threshold), threshold
		s.explain("unusualness."+band.name, "The lowest unusualness from %d up that marks at most %g%% of scored "+
			"customers. It marks %d of %d.", band.floor, band.share, marked, len(values))
	}
	s.returns["unusualness"] = bands
}
