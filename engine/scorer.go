// Package engine scores customers. Everything in it is a pure function of orders, links, settings and a given time.
package engine

import (
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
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

	norms        *baselines.Table // nil where nobody is compared
	everyRenewal bool

	meanings map[string]models.Meaning // of WooCommerce's statuses, and of those in use or in the settings
	// saysGoodsCameBack has the RETURNED statuses that say more than that money went back.
	saysGoodsCameBack map[string]bool
	heldAsUnsent      map[string]bool // see habits.IsHeldAsUnsent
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
	s.understand()
	return s
}

// At gives a Scorer that judges orders as they stand at a moment. That matters only in a shop which leaves its orders
// open, where age alone makes one sent. Without it, no order is too young.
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

// Settings returns the settings that the Scorer applies.
func (s *Scorer) Settings() models.Settings { return s.settings }

// Shop returns the shop that the Scorer was made for.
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
