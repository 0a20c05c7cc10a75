package advice

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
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
	view    store.View
	shop    models.Shop
	now     time.Time
	returns map[string]any
	reasons map[string]string
	sample  store.ReturnerSample // by the default rates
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
	s := &suggester{view: view, shop: current.Shop(), now: now, returns: map[string]any{}, reasons: map[string]string{}}
	trial := withDefaultRates(current.Settings())
	if trial.Returns.MinimumRefundPercent, err = s.minimumRefund(ctx, trial); err != nil {
		return nil, err
	}
	var rates, shares []float64
	err = assessAll(ctx, view, engine.New(trial, s.shop).Wordless(), now, func(a assessed) {
		if stats := a.own.Stats; a.own.Scored && stats.OrderValue.IsPositive() {
			addToSample(&s.sample, a.own)
			rates = append(rates, stats.ReturnRate())
			shares = append(shares, 100*stats.RefundValue.InexactFloat64()/stats.OrderValue.InexactFloat64())
		}
	})
	if err != nil {
		return nil, err
	}
	result := &Suggestions{Input: map[string]any{}}
	if len(rates) < fewestCustomers {
		result.Summary = fmt.Sprintf("Suggestions need %d scored customers, and the shop has %d. Start from a preset.",
			fewestCustomers, len(rates))
		return result, nil
	}
	compares := false
	if s.sample.Exceeds(mostHighRiskPercent) || current.Settings().Returns.CompareWithShop {
		if compares, err = s.comparison(ctx, trial); err != nil {
			return nil, err
		}
	}
	if !compares {
		s.thresholds(rates, shares)
	}
	result.Input["returns"] = s.returns
	result.Summary = fmt.Sprintf("Worked out from %d scored customers.", len(rates))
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
func (s *suggester) minimumRefund(ctx context.Context, trial models.Settings) (float64, error) {
	trial.Returns.MinimumRefundPercent = 0
	scorer := engine.New(trial, s.shop).Wordless()
	limits := []float64{15, 10, 5, 2, math.Inf(1)}
	counts, values := make([]int, len(limits)), make([]float64, len(limits))
	err := assessAll(ctx, s.view, scorer, s.now, func(a assessed) {
		for _, order := range a.orders {
			returned := scorer.ReturnOf(order)
			if returned == nil || !scorer.Counts(order) || !order.Total.IsPositive() {
				continue
			}
			value, _ := scorer.InShopCurrency(order, returned.Amount)
			for i, limit := range limits {
				if 100*returned.Amount.InexactFloat64() < limit*order.Total.InexactFloat64() {
					counts[i]++
					values[i] += value.InexactFloat64()
				}
			}
		}
	})
	all := len(limits) - 1
	for i, limit := range limits[:all] {
		share := models.Percentage(counts[i], counts[all])
		if share >= fewestReturnsIgnored && 100*values[i] <= mostValueIgnored*values[all] {
			s.suggest("minimumRefundPercent", limit, "%.0f%% of refunded orders got back under %g%% of their total, "+
				"and those come to only %.0f%% of the money refunded. They look like adjustments rather than returns.",
				share, limit, 100*values[i]/max(values[all], 0.01))
			return limit, err
		}
	}
	s.suggest("minimumRefundPercent", 0, "Small refunds are rare here, or add up to too much to be ignored.")
	return 0, err
}

// thresholds suggests return rates, never below the defaults: if hardly anybody returns, even the worst tenth are good.
func (s *suggester) thresholds(rates, shares []float64) {
	defaults, previous := models.DefaultSettings().Returns, 0.0
	for i, band := range []struct {
		name         string
		floor, share float64
	}{
		{"elevatedRate", defaults.ElevatedRate, 10}, {"highRate", defaults.HighRate, 5},
		{"criticalRate", defaults.CriticalRate, 2},
	} {
		threshold, reached := lowestThreshold(rates, max(band.floor, previous+1), float64(98+i), band.share)
		s.suggest(band.name, threshold, "The lowest return rate from %g%% up that marks at most %g%% of scored "+
			"customers. It marks %d of %d.", band.floor, band.share, reached, len(rates))
		previous = threshold
	}
	threshold, reached := lowestThreshold(shares, defaults.ElevatedRate, 100, 5)
	s.suggest("refundSharePercent", threshold, "%d of %d scored customers got back %g%% or more of what they spent. "+
		"Counting orders alone misses those who return a few large ones.", reached, len(shares), threshold)
}

func lowestThreshold(values []float64, floor, ceiling, percent float64) (threshold float64, reached int) {
	slices.Sort(values)
	for threshold = floor; ; threshold++ {
		below, _ := slices.BinarySearch(values, threshold)
		reached = len(values) - below
		if models.Percentage(reached, len(values)) <= percent || threshold >= ceiling {
			return threshold, reached
		}
	}
}

// Fixed rates do not fit a shop if they rate more than this percentage of its scored customers as high risk.
const mostHighRiskPercent = 10

// trialScorer scores under trial settings. Those can change what counts as a return, so it rebuilds the baselines.
func trialScorer(view store.View, settings models.Settings, shop models.Shop, now time.Time) (*engine.Scorer, error) {
	scorer := engine.New(settings, shop).Wordless()
	if !settings.Returns.CompareWithShop {
		return scorer, nil
	}
	table, err := ledger.GatherBaselines(view, scorer, baselines.WeekAt(now), nil)
	return scorer.WithNorms(table), err
}

// withDefaultRates resets the return rates, since the merchant's changes to them can hide how the shop behaves.
func withDefaultRates(settings models.Settings) models.Settings {
	returns, defaults := &settings.Returns, models.DefaultSettings().Returns
	returns.CompareWithShop = false
	returns.ElevatedRate, returns.HighRate = defaults.ElevatedRate, defaults.HighRate
	returns.CriticalRate, returns.RefundSharePercent = defaults.CriticalRate, defaults.RefundSharePercent
	return settings
}

func addToSample(sample *store.ReturnerSample, own models.Assessment) {
	sample.Scored++
	isRate := func(signal models.Signal) bool { return signal.Code == "RETURN_RATE" }
	if slices.ContainsFunc(own.Signals, isRate) && own.Rating.Segment.HighRisk() {
		sample.Low++
	}
	if own.ReturnRisk.Tier == models.TierSerialReturner {
		sample.Serial++
	}
}

// comparison suggests comparing customers with the shop's baselines, with bands that only the heaviest returners reach.
// It reports false if the shop is too young to have baselines.
func (s *suggester) comparison(ctx context.Context, trial models.Settings) (bool, error) {
	trial.Returns.CompareWithShop = true
	scorer, err := trialScorer(s.view, trial, s.shop, s.now)
	if err != nil {
		return false, err
	}
	var values []float64
	known := false
	err = assessAll(ctx, s.view, scorer, s.now, func(a assessed) {
		if a.own.Scored {
			values = append(values, float64(a.own.Unusual.Unusualness))
			known = known || a.own.Unusual.Known()
		}
	})
	if err != nil || !known {
		return false, err
	}
	s.suggest("compareWithShop", true, "Returning is usual here: fixed rates put %d of %d scored customers under %d, "+
		"and call %d serial returners. This judges each by what others return of the same goods.",
		s.sample.Low, s.sample.Scored, trial.Segments.Caution, s.sample.Serial)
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
		threshold, reached := lowestThreshold(values, floor, float64(98+i), band.share)
		bands[band.name], previous = int(threshold), threshold
		s.explain("unusualness."+band.name, "The lowest unusualness from %d up that marks at most %g%% of scored "+
			"customers. It marks %d of %d.", band.floor, band.share, reached, len(values))
	}
	s.returns["unusualness"] = bands
}

const fewestCategoryOrders = 30

// categoryWeights makes a return weigh more if the goods are expensive, and less if everybody returns them. The reason
// is empty if the shop has too little data.
func categoryWeights(
	snapshot *overview.Snapshot, scorer *engine.Scorer,
) (weights []models.CategoryWeight, reason string) {
	known := slices.DeleteFunc(slices.Clone(snapshot.Categories), func(c *overview.CategoryFigures) bool {
		_, exists := scorer.Shop().Categories[c.CategoryID]
		return !exists || c.Orders < fewestCategoryOrders || c.UnitsBought == 0
	})
	var sales, units, orders, returned float64
	for _, c := range known {
		sales += c.Sales.InexactFloat64()
		units += float64(c.UnitsBought)
		orders += float64(c.Orders)
		returned += float64(c.ReturnedOrders)
	}
	if len(known) < 2 || returned == 0 || sales == 0 {
		return nil, ""
	}
	weights = slices.Clone(scorer.Settings().Categories.Weights)
	reasons := []string{"Each weight is the square root of the category's unit price over its return rate, " +
		"both against the shop's, kept from 0.5 to 2."}
	for _, c := range known[:min(len(known), 500)] {
		// Adding some orders at the shop's own rate keeps a small category from getting an extreme weight.
		price := c.Sales.InexactFloat64() / float64(c.UnitsBought) / (sales / units)
		const prior = fewestCategoryOrders
		rate := (float64(c.ReturnedOrders)/(returned/orders) + prior) / float64(c.Orders+prior)
		slug := scorer.Shop().Categories[c.CategoryID].Slug
		weight := math.Round(10*min(max(math.Sqrt(price/rate), 0.5), 2)) / 10
		if weight == scorer.CategoryWeight(c.CategoryID) {
			continue
		}
		weights = slices.DeleteFunc(weights, func(old models.CategoryWeight) bool { return old.Slug == slug })
		weights = append(weights, models.CategoryWeight{Slug: slug, Weight: weight})
		reasons = append(reasons,
			fmt.Sprintf("%s: %g, at %.1f times the price and %.1f times the returns.", slug, weight, price, rate))
	}
	return weights, strings.Join(reasons, " ")
}

// Preset is the return thresholds that suit one kind of shop.
type Preset struct {
	Industry               string
	CriticalRate, HighRate float64
}

func Presets() []Preset {
	return []Preset{
		{"GENERAL", 60, 40}, {"ELECTRONICS", 50, 30}, {"APPAREL", 70, 50}, {"FASHION", 80, 60},
		{"SHOES", 75, 55}, {"BEAUTY", 50, 30}, {"HOME", 65, 45}, {"DIGITAL", 40, 20},
	}
}

// Input is the preset as a change of settings.
func (p Preset) Input() map[string]any {
	return map[string]any{"returns": map[string]any{"criticalRate": p.CriticalRate, "highRate": p.HighRate}}
}
