// Package forecast learns from one shop's orders how likely a new one is to come back. It is pure: a model is a
// function of the orders as they stood at a moment, and a forecast is one of a model, a basket and the customer's
// earlier orders. docs/forecast.md has the method.
package forecast

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Lookback is how much of a shop's past a model learns from.
const Lookback = lookback * time.Second

const (
	lookback = 730 * day
	// A choice is kept only once this many customers have made it, so that a personal engraving is never stored.
	fewestChoosers = 3
	mostEffects    = 20_000
)

// Model is what was learned from a shop. It holds nothing about any customer, and is safe for concurrent use.
type Model struct {
	// AsOf is the moment up to which it has seen the shop.
	AsOf   time.Time `cbor:"1,keyasint"`
	Orders int       `cbor:"2,keyasint"`
	// Rate is the share of orders of which something comes back in the end, and Share what part of their value does.
	Rate  float64 `cbor:"3,keyasint"`
	Share float64 `cbor:"4,keyasint"`
	Delay delay   `cbor:"5,keyasint"`
	// Proof is nil if there were too few settled orders to validate the model.
	Proof *Proof `cbor:"6,keyasint,omitempty"`

	// The rest is used only if the model has passed its validation.
	UsualUnits float64            `cbor:"7,keyasint,omitempty"`
	UsualPrice float64            `cbor:"8,keyasint,omitempty"`
	Varied     []string           `cbor:"9,keyasint,omitempty"`
	Baseline   baseline           `cbor:"10,keyasint,omitzero"`
	Effects    map[string]float32 `cbor:"11,keyasint,omitempty"`
	Chance     regression         `cbor:"12,keyasint,omitzero"`
	ShareBack  regression         `cbor:"13,keyasint,omitzero"`
}

// Learned reports whether the model has proved better than the base rate. If not, it forecasts the base rate.
func (m *Model) Learned() bool { return m.Proof != nil && m.Proof.Passed }

// UsualDelay is the number of days after an order by which half of all returns have come.
func (m *Model) UsualDelay() int { return m.Delay.days(0.5) }

// SettledAfter is the number of days after an order by which nine in ten returns have come.
func (m *Model) SettledAfter() int { return m.Delay.days(settledShare) }

// Train makes a model from the shop as it stood at a moment. Nothing that happened later has any effect on it.
func (h *History) Train(asOf time.Time) *Model {
	now := asOf.Unix()
	purchases := h.between(now-lookback, now)
	model := &Model{}
	model.describe(purchases, now)
	proof := h.validate(purchases, model.Delay, now)
	if proof != nil && proof.Passed {
		s := h.newTrainingRun(now)
		s.Chance, s.ShareBack = s.fitChance(), s.fitShare()
		s.keepEffects()
		model = s.Model
	}
	model.AsOf, model.Proof = asOf, proof
	return model
}

// describe computes the shop's base rate, return delays and averages.
func (m *Model) describe(purchases []*purchase, now int64) {
	m.Orders = len(purchases)
	m.Delay, m.Rate = learnDelay(purchases, now)
	var units, pricedUnits, price, value, valueBack float64
	for _, p := range purchases {
		units += p.units()
		if goods := p.goodsValue(); goods > 0 {
			price, pricedUnits = price+goods, pricedUnits+p.units()
		}
		if p.returnedBy(now) && p.value > 0 {
			value += float64(p.value)
			valueBack += float64(p.value) * p.shareBackBy(now)
		}
	}
	m.UsualUnits = units / max(float64(len(purchases)), 1)
	m.UsualPrice = price / max(pricedUnits, 1)
	m.Share = valueBack / max(value, epsilon)
}

// keepEffects puts the strongest effects into the model.
func (s *trainingRun) keepEffects() {
	s.Effects = map[string]float32{}
	for t, buyers := range s.firstBuyers() {
		name, effect := s.effects.traits.names[t], s.effects.posteriors[t].mean
		if effect != 0 && (name.kind != kindChoice || len(buyers) == fewestChoosers) {
			s.Effects[name.String()] = float32(effect)
		}
	}
	if len(s.Effects) <= mostEffects {
		return
	}
	strength := func(name string) float64 { return math.Abs(float64(s.Effects[name])) }
	strongestFirst := slices.SortedFunc(maps.Keys(s.Effects), func(a, b string) int {
		return cmp.Or(cmp.Compare(strength(b), strength(a)), cmp.Compare(a, b))
	})
	for _, name := range strongestFirst[mostEffects:] {
		delete(s.Effects, name)
	}
}

// firstBuyers lists, for each trait, up to fewestChoosers of the customers who bought it.
func (s *trainingRun) firstBuyers() [][]uint64 {
	buyers := make([][]uint64, len(s.effects.posteriors))
	for i, p := range s.purchases {
		pauseAt(i, s.pause)
		for _, it := range p.items {
			for _, t := range it.traits {
				if len(buyers[t]) < fewestChoosers && !slices.Contains(buyers[t], p.customer) {
					buyers[t] = append(buyers[t], p.customer)
				}
			}
		}
	}
	return buyers
}

// Forecast is what a model expects of one order.
type Forecast struct {
	// Chance, from 0 to 1, is that of some of the order coming back.
	Chance float64
	// ValueBack is what is expected to be refunded, in the shop's currency, or nil if the order's value is not known.
	ValueBack *decimal.Decimal
	// Learned is false while Chance is only the shop's base rate.
	Learned bool

	model    *Model
	scorer   *engine.Scorer
	order    *models.Order
	effects  *effects
	features *features
}

// Forecast judges an order, which need not be a stored one, as of its creation. others are its customer's orders in
// any sequence. What has happened to any of them since that moment has no effect.
func (m *Model) Forecast(scorer *engine.Scorer, order *models.Order, others []*models.Order) *Forecast {
	f := &Forecast{Chance: m.Rate, Learned: m.Learned(), model: m, scorer: scorer, order: order}
	share := m.Share
	if f.Learned {
		f.gather(others)
		f.Chance = f.features.chanceBy(&m.Chance)
		share = sigmoid(m.ShareBack.logOdds(f.features.inputs()))
	}
	if value := scorer.ValueOf(order); value != nil {
		f.ValueBack = new(scorer.RoundMoney(decimal.NewFromFloat(max(toFloat(*value), 0) * f.Chance * share)))
	}
	return f
}

func (f *Forecast) gather(others []*models.Order) {
	m, index := f.model, newTraitIndex()
	basket := basketOf(f.scorer, f.order, index)
	own := newEstimate(&basket, &m.Baseline)
	var earlier []*estimate
	for _, other := range latestBefore(f.order, others) {
		p := purchaseOf(f.scorer, other, index)
		earlier = append(earlier, newEstimate(&p, &m.Baseline))
	}
	f.effects = newEffects(index, priorVariances{})
	for t, name := range index.names {
		f.effects.posteriors[t].mean = float64(m.Effects[name.String()])
	}
	own.applyEffects(f.effects)
	for _, o := range earlier {
		o.applyEffects(f.effects)
	}
	f.features = &features{own, recordAt(basket.placed, earlier, m.Delay), m}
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
