package forecast

import (
	"hash/fnv"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Times are Unix seconds.
const (
	day   = 24 * 60 * 60
	never = math.MaxInt64
)

// mostVaried is more attributes than any product has.
const mostVaried = 8

// purchase is the part of an order that a forecast needs. Each later fact has its time, so that a purchase can be seen
// as it stood at any moment.
type purchase struct {
	id       int64
	customer uint64
	placed   int64
	// The order counted during this period.
	countedFrom, countedUntil int64

	items   []item
	returns []returnStep // oldest first
	varied  []string     // the attributes in which lines of one product differ
	value   float32      // in the shop's currency, and NaN if that is not known
	coupon  bool
}

// item is one line of an order.
type item struct {
	traits     []trait // its product first
	returnedAt int64
	price      float32 // of one unit, and NaN if that is not known
	units      float32
	repeated   bool // another line has the same product
}

// returnStep is the share of an order's total that had come back by some time.
type returnStep struct {
	at    int64
	share float32
}

func (p *purchase) countedAt(at int64) bool { return p.countedFrom <= at && at < p.countedUntil }

func (p *purchase) returnedBy(at int64) bool { return len(p.returns) > 0 && p.returns[0].at <= at }

func (p *purchase) shareBackBy(at int64) (share float64) {
	for _, step := range p.returns {
		if step.at <= at {
			share = float64(step.share)
		}
	}
	return share
}

func (p *purchase) itemsBackBy(at int64) (count float64) {
	if !p.returnedBy(at) {
		return 0
	}
	for i := range p.items {
		count += oneIf(p.items[i].returnedAt <= at)
	}
	return count
}

func customerKey(id string) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(id))
	return hash.Sum64()
}

// basketOf takes from an order what is known when it is placed.
func basketOf(scorer *engine.Scorer, order *models.Order, index *traitIndex) purchase {
	p := purchase{
		id:           order.ID,
		customer:     customerKey(order.CustomerID),
		placed:       order.CreatedAt.Unix(),
		countedFrom:  never,
		countedUntil: never,
		items:        make([]item, len(order.Lines)),
		value:        float32(math.NaN()),
		coupon:       len(scorer.CouponsOf(order)) > 0,
	}
	if value := scorer.ValueOf(order); value != nil {
		p.value = float32(toFloat(*value))
	}
	firstLines := make(map[int64]int, len(order.Lines))
	for i, line := range order.Lines {
		p.items[i] = item{
			traits:     index.traitsOf(line),
			returnedAt: never,
			price:      float32(unitPrice(scorer, order, line)),
			units:      float32(max(line.Quantity, 1)),
		}
		first, seen := firstLines[line.ProductID]
		if !seen {
			firstLines[line.ProductID] = i
		} else if line.ProductID != 0 {
			p.noteRepeat(&p.items[first], &p.items[i], index)
		}
	}
	return p
}

func (p *purchase) noteRepeat(first, next *item, index *traitIndex) {
	first.repeated, next.repeated = true, true
	for _, t := range next.traits {
		name := index.names[t]
		differs := name.kind == kindChoice && !slices.Contains(first.traits, t)
		if differs && len(p.varied) < mostVaried && !slices.Contains(p.varied, name.name) {
			p.varied = append(p.varied, name.name)
		}
	}
}

func unitPrice(scorer *engine.Scorer, order *models.Order, line models.Line) float64 {
	total, known := scorer.InShopCurrency(order, line.Total)
	if !known || (order.TotalUnknown && total.IsZero()) {
		return math.NaN()
	}
	return max(toFloat(total), 0) / float64(max(line.Quantity, 1))
}

// purchaseOf adds what became of an order, and when.
func purchaseOf(scorer *engine.Scorer, order *models.Order, index *traitIndex) purchase {
	p := basketOf(scorer, order, index)
	for moment, then := range scorer.Versions(order) {
		switch scorerThen := scorer.At(moment); {
		case scorerThen.Counts(then):
			p.countedFrom, p.countedUntil = min(p.countedFrom, moment.Unix()), never
			p.noteReturn(then, scorerThen.ReturnOf(then), moment.Unix())
		case p.countedFrom != never:
			p.countedUntil = min(p.countedUntil, moment.Unix())
		}
	}
	return p
}

func (p *purchase) noteReturn(order *models.Order, returned *engine.Return, at int64) {
	if returned == nil || at-p.placed >= longestDelay*day {
		return
	}
	share := oneIf(returned.Full)
	if order.Total.IsPositive() {
		share = toFloat(returned.Amount) / toFloat(order.Total)
	}
	p.returns = append(slices.Clip(p.returns), returnStep{at, float32(share)})
	for i, units := range returned.Units {
		if units > 0 {
			p.items[i].returnedAt = min(p.items[i].returnedAt, at)
		}
	}
}

// A trait is something that goods have in common: a product, a category, or a choice such as size M. Its value is a
// position in a traitIndex.
type trait int32

// traitKind sorts traits into families, each of which turns out to matter more or less in a given shop.
type traitKind uint8

const (
	kindProduct traitKind = iota
	kindCategory
	kindChoice
	traitKinds
)

// traitName is a trait's identity from one training to the next.
type traitName struct {
	kind  traitKind
	id    int64
	name  string
	value string
}

// String is the key under which a model stores the trait.
func (n traitName) String() string {
	switch n.kind {
	case kindProduct:
		return "p" + strconv.FormatInt(n.id, 10)
	case kindCategory:
		return "c" + strconv.FormatInt(n.id, 10)
	}
	return "a" + n.name + "=" + n.value
}

// traitIndex numbers the traits that have been seen.
type traitIndex struct {
	names   []traitName
	numbers map[traitName]trait
}

func newTraitIndex() *traitIndex { return &traitIndex{numbers: map[traitName]trait{}} }

func (v *traitIndex) number(name traitName) trait {
	number, known := v.numbers[name]
	if !known {
		number = trait(len(v.names))
		v.names = append(v.names, name)
		v.numbers[name] = number
	}
	return number
}

func (v *traitIndex) traitsOf(line models.Line) []trait {
	traits := make([]trait, 0, 1+len(line.Categories)+len(line.Attributes))
	traits = append(traits, v.number(traitName{kind: kindProduct, id: line.ProductID}))
	for _, id := range line.Categories {
		traits = append(traits, v.number(traitName{kind: kindCategory, id: id}))
	}
	for _, attribute := range line.Attributes {
		traits = append(traits, v.number(choiceName(attribute)))
	}
	return traits
}

// choiceName reads the same from a cart's attribute_pa_size, an order's pa_size and a stored order's size.
func choiceName(attribute models.Attribute) traitName {
	name := strings.ToLower(strings.TrimSpace(attribute.Name))
	name = strings.TrimPrefix(strings.TrimPrefix(name, "attribute_"), "pa_")
	return traitName{kind: kindChoice, name: name, value: strings.ToLower(strings.TrimSpace(attribute.Value))}
}
