package view

import (
	"cmp"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// tie is an account that is linked to an order's customer, through that order or only through their others.
type tie struct {
	api.Tie
	throughOrder bool
}

// tiesOf has each account once: the blocked ones first, and then the lowest score.
func tiesOf(ofOrder, ofCustomer []api.Tie) []tie {
	var ties []tie
	seen := map[string]bool{}
	for i, link := range slices.Concat(ofOrder, ofCustomer) {
		if !seen[link.Customer.Id] {
			ties = append(ties, tie{link, i < len(ofOrder)})
		}
		seen[link.Customer.Id] = true
	}
	rank := func(t tie) int { return pick(t.Customer.Blocked, -1, t.Customer.Score) }
	slices.SortStableFunc(ties, func(a, b tie) int { return cmp.Compare(rank(a), rank(b)) })
	return ties
}
