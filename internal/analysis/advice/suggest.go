package advice

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// With fewer scored customers than this, a percentile is a guess.
	fewestCustomers = 30
	// Refunds under the suggested minimum may add up to this percentage of all that was refunded.
	mostValueIgnored = 20
	// A minimum is worth suggesting once it takes this percentage of returns out.
	fewestReturnsIgnored = 10
)

// Suggestion is one setting that the shop's data speaks for changing.
type Suggestion struct {
	models.FieldChange
	Reason string
}

// Suggestions are worked out together: the return rates are those that the suggested minimum refund would give.
type Suggestions struct {
	Changes []Suggestion
	Input   map[string]any
	Summary string
}

type suggester struct {
	returns map[string]any
	reasons map[string]string
	marked  store.ReturnerSample // by the default rates
}

func (s *suggester) suggest(name string, value any, format string, args ...any) {
	s.returns[name] = value
	s.explain(name, format, args...)
}

func (s *suggester) explain(name, format string, args ...any) {
	s.reasons["returns."+name] = fmt.Sprintf(format, args...)
}

// Suggest works out settings from the shop's own orders.
func Suggest(ctx context.Context, view store.View, snapshot *overview.Snapshot, now time.Time) (*Suggestions, error) {
	current, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	s := &suggester{returns: map[string]any{}, reasons: map[string]string{}}
	trial := withDefaultRates(current.Settings())
	trial.Returns.MinimumRefundPercent = 0
	if trial.Returns.MinimumRefundPercent, err = s.minimumRefund(ctx, view, engine.New(trial, current.Shop()).Wordless(), now); err != nil {
		return nil, err
	}
	var rates, shares []float64
	err = assessAll(ctx, view, engine.New(trial, current.Shop()).Wordless(), now, func(_ *models.Customer, own models.Assessment, _ []*models.Order) {
		if stats := own.Stats; own.Scored && stats.OrderValue.IsPositive() {
			countMarks(&s.marked, own)
			rates, shares = append(rates, stats.ReturnRate()), append(shares, 100*stats.RefundValue.InexactFloat64()/stats.OrderValue.InexactFloat64())
		}
	})
	if err != nil || len(rates) < fewestCustomers {
		return &Suggestions{Input: map[string]any{}, Summary: fmt.Sprintf("Suggestions need %d scored customers, and the shop has %d. Start from a preset.", fewestCustomers, len(rates))}, err
	}
	compares := false
	if s.marked.Exceeds(mostMarked) || current.Settings().Returns.CompareWithShop {
		if compares, err = s.comparison(ctx, view, trial, current.Shop(), now); err != nil {
			return nil, err
		}
	}
	if !compares {
		s.thresholds(rates, shares)
	}
	result := &Suggestions{Input: map[string]any{"returns": s.returns}, Summary: fmt.Sprintf("Worked out from %d scored customers.", len(rates))}
	if weights, reason := categoryWeights(snapshot, current); reason != "" {
		result.Input["categories"], s.reasons["categories.weights"] = map[string]any{"weights": weights}, reason
	}
	suggested, err := current.Settings().Patched(result.Input)
	for _, change := range current.Settings().ChangesTo(suggested) {
		result.Changes = append(result.Changes, Suggestion{change, s.reasons[change.Field]})
	}
	return result, err
}

// minimumRefund finds the share of an order under which refunds are many and worth little: postage, goodwill, one
// broken item in a large order.
func (s *suggester) minimumRefund(ctx context.Context, view store.View, scorer *engine.Scorer, now time.Time) (float64, error) {
	limits := []float64{15, 10, 5, 2, math.Inf(1)}
	counts, values := make([]int, len(limits)), make([]float64, len(limits))
	err := assessAll(ctx, view, scorer, now, func(_ *models.Customer, _ models.Assessment, orders []*models.Order) {
		for _, order := range orders {
			returned := scorer.ReturnOf(order)
			if returned == nil || !scorer.Counts(order) || !order.Total.IsPositive() {
				continue
			}
			value, _ := scorer.InShopCurrency(order, returned.Amount)
			for i, limit := range limits {
				if 100*returned.Amount.InexactFloat64() < limit*order.Total.InexactFloat64() {
					counts[i], values[i] = counts[i]+1, values[i]+value.InexactFloat64()
				}
			}
		}
	})
	all := len(limits) - 1
	for i, limit := range limits[:all] {
		if share := models.Percentage(counts[i], counts[all]); share >= fewestReturnsIgnored && 100*values[i] <= mostValueIgnored*values[all] {
			s.suggest("minimumRefundPercent", limit, "%.0f%% of refunded orders got back under %g%% of their total, and those come to only %.0f%% of the money refunded. "+
				"They look like adjustments rather than returns.", share, limit, 100*values[i]/max(values[all], 0.01))
			return limit, err
		}
	}
	s.suggest("minimumRefundPercent", 0, "Small refunds are rare here, or add up to too much to be ignored.")
	return 0, err
}

// thresholds never goes below the defaults: where hardly anybody returns, the worst tenth are still good customers.
func (s *suggester) thresholds(rates, shares []float64) {
	defaults, previous := models.DefaultSettings().Returns, 0.0
	for i, band := range []struct {
		name         string
		floor, share float64
	}{{"elevatedRate", defaults.ElevatedRate, 10}, {"highRate", defaults.HighRate, 5}, {"criticalRate", defaults.CriticalRate, 2}} {
		threshold, marked := lowestMarkingAtMost(rates, max(band.floor, previous+1), float64(98+i), band.share)
		s.suggest(band.name, threshold, "The lowest return rate from %g%% up that marks at most %g%% of scored customers. It marks %d of %d.", band.floor, band.share, marked, len(rates))
		previous = threshold
	}
	threshold, marked := lowestMarkingAtMost(shares, defaults.ElevatedRate, 100, 5)
	s.suggest("refundSharePercent", threshold, "%d of %d scored customers got back %g%% or more of what they spent. Counting orders alone misses those who return a few large ones.", marked, len(shares), threshold)
}

func lowestMarkingAtMost(values []float64, floor, ceiling, percent float64) (threshold float64, marked int) {
	slices.Sort(values)
	for threshold = floor; ; threshold++ {
		below, _ := slices.BinarySearch(values, threshold)
		if marked = len(values) - below; models.Percentage(marked, len(values)) <= percent || threshold >= ceiling {
			return threshold, marked
		}
	}
}
