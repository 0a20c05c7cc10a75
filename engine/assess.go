package engine

import (
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

// module gives the signals of one family from a customer's own orders.
type module struct {
	name    models.Module
	enabled func(models.ModuleSettings) bool
	signals func(*scoring)
}

// LINKED_ACCOUNTS is not listed: it needs the neighbours' assessments, so Conclude applies it afterwards.
var modules = []module{
	{models.ModuleReturns, func(m models.ModuleSettings) bool { return m.Returns }, returnSignals},
	{models.ModuleOrders, func(m models.ModuleSettings) bool { return m.Orders }, orderSignals},
	{models.ModuleCoupons, func(m models.ModuleSettings) bool { return m.Coupons }, couponSignals},
	{models.ModuleCategories, func(m models.ModuleSettings) bool { return m.Categories }, categorySignals},
	{models.ModuleShipping, func(m models.ModuleSettings) bool { return m.Shipping }, shippingSignals},
	{models.ModuleChargebacks, func(m models.ModuleSettings) bool { return m.Chargebacks }, chargebackSignals},
	{models.ModuleCardTesting, func(m models.ModuleSettings) bool { return m.CardTesting }, cardTestingSignals},
	{models.ModuleLoyalty, func(m models.ModuleSettings) bool { return m.Loyalty }, loyaltySignals},
}

// scoring is what a module reads from and writes to.
type scoring struct {
	*tally
	signalList
	stats      models.Stats
	unusual    models.UnusualReturns
	now        time.Time
	validUntil time.Time
}

// changesAt records a moment at which a module's signals will change even without a new order.
func (s *scoring) changesAt(at time.Time) { s.validUntil = earlier(s.validUntil, at) }

// Assess scores one customer from their live orders, which need not be sorted.
func (s *Scorer) Assess(
	orders []*models.Order, flaggedDevices map[models.Fingerprint]bool, now time.Time,
) models.Assessment {
	if s.isPlaceholder(orders) {
		return placeholderAssessment(orders)
	}
	t := newTally(s, flaggedDevices)
	t.all, t.week = orders, s.baselineWeekAt(now)
	var nextShipment time.Time
	for _, order := range slices.SortedFunc(slices.Values(orders), models.CompareOrders) {
		if order.PartOf == 0 {
			current := s.classify(order, now)
			t.replace(nil, current)
			nextShipment = earlier(nextShipment, current.shipsAt)
		}
	}
	assessment := t.assess(now)
	assessment.ValidUntil = earlier(assessment.ValidUntil, nextShipment)
	return assessment
}

func (t *tally) assess(now time.Time) models.Assessment {
	run := scoring{tally: t, stats: t.summary(), now: now, signalList: signalList{wordless: t.wordless}}
	assessment := models.Assessment{Stats: run.stats, Categories: t.categorySummary(), Rating: models.NeutralRating()}
	run.unusual = t.compare()
	assessment.Unusual = run.unusual
	assessment.ReturnRisk, assessment.Bracketing = returnRisk(&run), t.brackets.summary(t.settings.Bracketing)
	assessment.ValidUntil = run.validUntil
	if run.stats.Orders+run.stats.RefusedParcels < t.settings.MinimumOrders {
		return assessment
	}
	for _, m := range modules {
		if m.enabled(t.settings.Modules) {
			run.module = m.name
			m.signals(&run)
		}
	}
	assessment.Scored = true
	assessment.Signals = run.signals
	assessment.Rating = t.rate(run.signals)
	assessment.ValidUntil = run.validUntil
	return assessment
}

// Explain says in one sentence how a customer's score comes about, or why there are no signals.
func (s *Scorer) Explain(customer *models.Customer) string {
	signals, sum := customer.Signals(), 0
	for _, signal := range signals {
		sum += signal.Points
	}
	var sentence string
	switch {
	case customer.Own.Placeholder:
		sentence = "Many different people order under this email, so it is nobody's and has no score"
	case !customer.Own.Scored:
		sentence = fmt.Sprintf("Not scored yet: %s, and the minimum is %d, so the score stays at %d",
			text.Count(customer.Own.Stats.Orders, "counted order"), s.settings.MinimumOrders, models.NeutralScore)
	case len(signals) == 0:
		sentence = fmt.Sprintf("Nothing counts for or against them, so the score stays at %d", models.NeutralScore)
	default:
		sentence = fmt.Sprintf("%d to start with and %+d from %s make %d",
			models.NeutralScore, sum, text.Count(len(signals), "signal"), models.NeutralScore+sum)
		if models.NeutralScore+sum != customer.Computed.Score {
			sentence += fmt.Sprintf(", and a score stops at %d", customer.Computed.Score)
		}
	}
	if customer.Allowlisted() {
		sentence += fmt.Sprintf("; allowlisted, so shown as %d", models.MaxScore)
	}
	return sentence + "."
}
