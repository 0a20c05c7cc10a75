package ledger

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// holderIndex caches who holds a fingerprint. A list that is longer than any limit may be cut short.
type holderIndex struct {
	view    store.View
	limit   int
	holders map[models.Fingerprint][]string
}

func (x *holderIndex) load(values []models.Fingerprint) error {
	values = slices.DeleteFunc(values, func(value models.Fingerprint) bool { _, loaded := x.holders[value]; return loaded })
	found, err := x.view.Holders(values, x.limit)
	for _, value := range values {
		x.holders[value] = found[value]
	}
	return err
}

func (x *holderIndex) count(value models.Fingerprint) int { return len(x.holders[value]) }

// updateHolders stores the fingerprints that the assessed customers have gained and lost. It lists the customers
// whose links may have changed: those, and all holders of a value that has become common or ceased to be.
func (w *worksheet) updateHolders() (*holderIndex, map[string]bool, error) {
	var added, removed []store.Holder
	relink := map[string]bool{}
	growth, limits := map[models.Fingerprint]int{}, map[models.Fingerprint]int{}
	note := func(list *[]store.Holder, id string, holdings []models.Holding, sign int) {
		for _, holding := range holdings {
			*list = append(*list, store.Holder{Fingerprint: int64(holding.Value), CustomerID: id})
			if limit := w.Scorer.HolderLimit(holding.Kinds); limit > 0 {
				growth[holding.Value], limits[holding.Value] = growth[holding.Value]+sign, limit
			}
		}
	}
	for id := range w.causes {
		before, after := w.before(id).Holdings, w.current(id).Holdings
		if w.relink || !slices.EqualFunc(before, after, sameHolding) {
			relink[id] = true
			note(&added, id, missingFrom(before, after), +1)
			note(&removed, id, missingFrom(after, before), -1)
		}
	}
	if err := w.Tx.ChangeHolders(added, removed); err != nil {
		return nil, nil, err
	}

	// With this much room, a list that is cut short belongs to a value that was common before as well.
	mostGrowth := 0
	for _, by := range growth {
		mostGrowth = max(mostGrowth, by)
	}
	settings := w.Scorer.Settings().Links
	index := &holderIndex{w.Tx.View, max(settings.CommonAbove, settings.CommonIPAbove) + mostGrowth, map[models.Fingerprint][]string{}}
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
