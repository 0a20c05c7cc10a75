package blocks

import (
	"cmp"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Candidate is a value of a customer's that their block could take in.
type Candidate struct {
	models.Holding
	Kind models.BlockKind
	// Others are the other customers who have used it. The list is cut short if it is Common.
	Others []string
	// Common is set where too many have used it for it to link, and so to be taken in.
	Common bool
}

// Candidates lists the addresses, phones, accounts and payment methods of some customers, by kind and then by age.
func Candidates(view store.View, scorer *engine.Scorer, customers []*models.Customer) (map[string][]Candidate, error) {
	var values []models.Fingerprint
	for _, customer := range customers {
		for _, holding := range customer.Holdings {
			if KindOf(holding.Kinds) != "" {
				values = append(values, holding.Value)
			}
		}
	}
	limit := scorer.Settings().Links.CommonAbove
	holders, err := view.Holders(values, limit)
	all := make(map[string][]Candidate, len(customers))
	for _, customer := range customers {
		for _, holding := range customer.Holdings {
			if kind := KindOf(holding.Kinds); kind != "" {
				ids := holders[holding.Value]
				others := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == customer.ID })
				all[customer.ID] = append(all[customer.ID], Candidate{holding, kind, others, len(ids) > limit})
			}
		}
		slices.SortFunc(all[customer.ID], func(a, b Candidate) int {
			return cmp.Or(cmp.Compare(a.Kind, b.Kind), a.Since.Compare(b.Since), cmp.Compare(a.Value, b.Value))
		})
	}
	return all, err
}

// Concerning lists the blocks that are part of a customer's, and those that the merchant gave on a value of theirs.
func Concerning(view store.View, customer *models.Customer) ([]*models.Block, error) {
	values := make([]models.Fingerprint, len(customer.Holdings))
	for i, holding := range customer.Holdings {
		values[i] = holding.Value
	}
	given, err := view.BlocksOn(values)
	if err != nil {
		return nil, err
	}
	own, err := view.BlocksOf([]string{customer.ID})
	given = slices.DeleteFunc(given, func(block *models.Block) bool { return block.CustomerID != "" })
	return append(own, given...), err
}
