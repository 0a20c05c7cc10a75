package ledger

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// holderIndex caches who holds a fingerprint. A list that is longer than any limit may be cut short.
type holderIndex struct {
	view    store.View
	limit   int
	holders map[models.Fingerprint][]string
	shared  map[models.Fingerprint][]string // see rescore
}

func (x *holderIndex) load(values []models.Fingerprint) error {
	values = slices.DeleteFunc(values, x.recall)
	found, err := x.view.Holders(values, x.limit)
	for _, value := range values {
		x.holders[value] = found[value]
	}
	return err
}

// recall reports whether a value needs no query. One that nobody shares starts no link, so it gets no list.
func (x *holderIndex) recall(value models.Fingerprint) bool {
	holders, isShared := x.shared[value]
	if holders != nil {
		x.holders[value] = holders
	}
	_, loaded := x.holders[value]
	return loaded || (x.shared != nil && !isShared)
}

func (x *holderIndex) count(value models.Fingerprint) int { return len(x.holders[value]) }

// holderMoves is the fingerprints that the assessed customers have gained and lost.
type holderMoves struct {
	added, removed []store.Holder
	customers      map[string]bool
	// growth and limits are kept for the values that can start a link.
	growth, limits map[models.Fingerprint]int
}

func (w *worksheet) holderMoves() holderMoves {
	m := holderMoves{customers: map[string]bool{}, growth: map[models.Fingerprint]int{}, limits: map[models.Fingerprint]int{}}
	note := func(list *[]store.Holder, id string, holdings []models.Holding, sign int) {
		for _, holding := range holdings {
			*list = append(*list, store.Holder{Fingerprint: int64(holding.Value), CustomerID: id})
			if limit := w.Scorer.HolderLimit(holding.Kinds); limit > 0 && !w.linksWait() {
				m.growth[holding.Value], m.limits[holding.Value] = m.growth[holding.Value]+sign, limit
			}
		}
	}
	for _, id := range keys(w.causes) {
		before, after := w.before(id).Holdings, w.current(id).Holdings
		if w.relink || !slices.EqualFunc(before, after, sameHolding) {
			m.customers[id] = true
			note(&m.added, id, missingFrom(before, after), +1)
			note(&m.removed, id, missingFrom(after, before), -1)
		}
	}
	return m
}

// mostHolders is the number of holders above which a value of any kind is common.
func (c *Change) mostHolders() int {
	limits := c.Scorer.Settings().Links
	return max(limits.CommonAbove, limits.CommonIPAbove)
}

// toRelink lists the customers whose links may have changed, once the moves are stored: those who made them, and all
// holders of a value that has become common or ceased to be.
func (w *worksheet) toRelink(moves holderMoves) (*holderIndex, map[string]bool, error) {
	relink, growth, limits := moves.customers, moves.growth, moves.limits
	// With this much room, a list that is cut short belongs to a value that was common before as well.
	mostGrowth := 0
	for _, by := range growth {
		mostGrowth = max(mostGrowth, by)
	}
	index := &holderIndex{w.Tx.View, w.mostHolders() + mostGrowth, map[models.Fingerprint][]string{}, w.shared}
	if err := index.load(slices.Collect(maps.Keys(growth))); err != nil {
		return nil, nil, err
	}
	for value, by := range growth {
		if now := index.count(value); (now <= limits[value]) != (now-by <= limits[value]) {
			for _, id := range index.holders[value] {
				relink[id] = true
			}
		}
	}
	return index, relink, nil
}

func sameHolding(a, b models.Holding) bool {
	return a.Value == b.Value && a.Kinds == b.Kinds && a.OrderID == b.OrderID && a.Since.Equal(b.Since)
}

// missingFrom lists the holdings of all whose values some lacks. Both are sorted by value.
func missingFrom(some, all []models.Holding) (missing []models.Holding) {
	for _, holding := range all {
		for len(some) > 0 && some[0].Value < holding.Value {
			some = some[1:]
		}
		if len(some) == 0 || some[0].Value != holding.Value {
			missing = append(missing, holding)
		}
	}
	return missing
}
