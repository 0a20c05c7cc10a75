// Package engine scores customers. Everything in it is a pure function of orders, links, settings and a given time.
package engine

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Scorer applies one set of settings to one shop. It is safe for concurrent use.
type Scorer struct {
	settings       models.Settings
	shop           models.Shop
	exchangeRates  map[string]decimal.Decimal
	weights        map[string]float64
	ignoredReasons []string
	zone           *time.Location
	wordless       bool
	now            time.Time
	margin         decimal.Decimal // as a fraction

	baselines    *baselines.Table // nil if customers are not compared
	everyRefresh bool

	meanings map[string]models.Meaning // of WooCommerce's statuses, and of those in use or in the settings
	// saysGoodsCameBack has the RETURNED statuses that mean returned goods, and not only a refund.
	saysGoodsCameBack map[string]bool
	staysUnshipped    map[string]bool // see statuses.StaysUnshipped
	// ownCountedStatuses is nil unless the merchant has changed countedStatuses.
	ownCountedStatuses           []string
	leavesOrdersOpen             bool
	countsWhilePaid              bool // the merchant counts a status that is only paid
	sharedValues, personalValues map[models.Fingerprint]bool
}

// New prepares a Scorer. The settings must be valid.
func New(settings models.Settings, shop models.Shop) *Scorer {
	s := &Scorer{
		settings:      settings,
		shop:          shop,
		zone:          shop.Location(),
		margin:        decimal.NewFromFloat(settings.Worth.MarginPercent).Shift(-2),
		exchangeRates: map[string]decimal.Decimal{},
		weights:       map[string]float64{},
	}
	for _, rate := range settings.ExchangeRates {
		s.exchangeRates[rate.Currency] = rate.Rate
	}
	for _, weight := range settings.Categories.Weights {
		s.weights[weight.Slug] = weight.Weight
	}
	for _, reason := range settings.Returns.IgnoredReasons {
		s.ignoredReasons = append(s.ignoredReasons, strings.ToLower(reason))
	}
	s.applyUnderstanding()
	return s
}

// At returns a Scorer that judges orders as they stand at a moment. That matters only in a shop that leaves its orders
// open, where an order counts as shipped by age. Without At, every order is old enough.
func (s *Scorer) At(now time.Time) *Scorer {
	timed := *s
	timed.now = now
	return &timed
}

// Wordless gives a Scorer that leaves reasons empty, which is several times quicker over a whole shop's history.
func (s *Scorer) Wordless() *Scorer {
	quick := *s
	quick.wordless = true
	return &quick
}

func (s *Scorer) Settings() models.Settings { return s.settings }

func (s *Scorer) Shop() models.Shop { return s.shop }

// rate adds signals to the neutral score and clamps the sum.
func (s *Scorer) rate(signals ...[]models.Signal) models.Rating {
	score := models.NeutralScore
	for _, list := range signals {
		for _, signal := range list {
			score += signal.Points
		}
	}
	score = min(max(score, models.MinScore), models.MaxScore)
	for _, segment := range models.Segments() {
		if score >= s.settings.Segments.Lowest(segment) {
			return models.Rating{Score: score, Segment: segment}
		}
	}
	return models.Rating{Score: score, Segment: models.SegmentCritical}
}

var defaultCountedStatuses = slices.Sorted(slices.Values(models.DefaultSettings().CountedStatuses))

// applyUnderstanding combines what was inferred about the shop with the merchant's overrides.
func (s *Scorer) applyUnderstanding() {
	overrides := s.settings.Understanding
	s.meanings = statuses.CoreMeanings()
	for _, label := range s.shop.Habits.SentLabels {
		s.meanings[label] = models.MeaningSent
	}
	maps.Copy(s.meanings, s.shop.Habits.Statuses)
	s.saysGoodsCameBack, s.staysUnshipped = map[string]bool{}, map[string]bool{}
	for status := range s.shop.Habits.Statuses {
		s.saysGoodsCameBack[status] = statuses.OfName(status) == models.MeaningReturned && !statuses.NamesRefund(status)
	}
	for _, entry := range overrides.Statuses {
		s.meanings[entry.Status] = entry.Meaning
		s.staysUnshipped[entry.Status] = statuses.StaysUnshipped(entry)
		s.saysGoodsCameBack[entry.Status] = entry.Meaning == models.MeaningReturned &&
			!statuses.NamesRefund(entry.Status)
	}
	s.leavesOrdersOpen = s.shop.Habits.LeavesOrdersOpen
	if overrides.CompletesOrders == models.AnswerYes || overrides.CompletesOrders == models.AnswerNo {
		s.leavesOrdersOpen = overrides.CompletesOrders == models.AnswerNo
	}
	counted := s.settings.CountedStatuses
	if !slices.Equal(slices.Sorted(slices.Values(counted)), defaultCountedStatuses) {
		s.ownCountedStatuses = counted
	}
	s.countsWhilePaid = slices.ContainsFunc(s.ownCountedStatuses, func(status string) bool {
		return s.StatusMeaning(status) == models.MeaningPaid
	})
	s.sharedValues = fingerprintSet(overrides.SharedValues)
	s.personalValues = fingerprintSet(overrides.PersonalValues)
}

// CompletesOrders reports whether the shop gives its shipped orders a status that says so.
func (s *Scorer) CompletesOrders() bool { return !s.leavesOrdersOpen }

func fingerprintSet(texts []string) map[models.Fingerprint]bool {
	set := make(map[models.Fingerprint]bool, len(texts))
	for _, text := range texts {
		if value, valid := models.ParseFingerprint(text); valid {
			set[value] = true
		}
	}
	return set
}

// defaultScorer has the standard statuses and the default settings, for the functions that are given no shop.
var defaultScorer = New(models.DefaultSettings(), models.Shop{})
