package forecast

import (
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Forecast is what a model expects of one order.
type Forecast struct {
	// Chance, from 0 to 1, is that of some of the order coming back.
	Chance float64
	// ValueBack is what is expected to be refunded, in the shop's currency, or nil if the order's value is not known.
	ValueBack *decimal.Decimal
	// Learned is false while Chance is only the shop's plain rate.
	Learned bool

	model    *Model
	scorer   *engine.Scorer
	order    *models.Order
	effects  *effects
	evidence *evidence
}

// Forecast judges an order, which need not be a stored one, as of its creation. others are its customer's orders in
// any sequence. What has happened to any of them since that moment has no effect.
func (m *Model) Forecast(scorer *engine.Scorer, order *models.Order, others []*models.Order) *Forecast {
	f := &Forecast{Chance: m.Rate, Learned: m.Learned(), model: m, scorer: scorer, order: order}
	share := m.Share
	if f.Learned {
		f.gather(others)
		f.Chance = f.evidence.chanceBy(&m.Chance)
		share = chanceOf(m.ShareBack.logOdds(f.evidence.inputs()))
	}
	if value := scorer.ValueOf(order); value != nil {
		f.ValueBack = new(scorer.RoundMoney(decimal.NewFromFloat(max(number(*value), 0) * f.Chance * share)))
	}
	return f
}

func (f *Forecast) gather(others []*models.Order) {
	m, words := f.model, newVocabulary()
	basket := basketOf(f.scorer, f.order, words)
	own := newOutlook(&basket, &m.Baseline)
	var earlier []*outlook
	for _, other := range latestBefore(f.order, others) {
		p := purchaseOf(f.scorer, other, words)
		earlier = append(earlier, newOutlook(&p, &m.Baseline))
	}
	f.effects = newEffects(words, spreads{})
	for t, name := range words.names {
		f.effects.beliefs[t].mean = float64(m.Effects[name.String()])
	}
	own.judge(f.effects)
	for _, o := range earlier {
		o.judge(f.effects)
	}
	f.evidence = &evidence{own, recordAt(basket.placed, earlier, m.Delay), m}
}

func latestBefore(order *models.Order, others []*models.Order) (earlier []*models.Order) {
	for _, other := range others {
		if other.ID != order.ID && other.CreatedAt.Unix() < order.CreatedAt.Unix() {
			earlier = append(earlier, other)
		}
	}
	slices.SortFunc(earlier, models.CompareOrders)
	return earlier[max(len(earlier)-RecentOrders, 0):]
}

// Percent is the chance as the API and the rules have it.
func (f *Forecast) Percent() float64 { return math.Round(f.Chance*1e4) / 100 }
