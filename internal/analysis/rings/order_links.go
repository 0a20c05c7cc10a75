package rings

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// LinksThrough gives, for each of some orders, its customer's links with only the evidence that is in that order.
// An order that is not accepted has made no links yet, and gets those that it will make. None is a dismissed one.
func LinksThrough(view store.View, scorer *engine.Scorer, orders []*models.Order) (map[int64][]models.Link, error) {
	var owners []string
	var unaccepted []*models.Order
	for _, order := range orders {
		owners = append(owners, order.CustomerID)
		if order.CustomerID != "" && !scorer.Accepts(order) {
			unaccepted = append(unaccepted, order)
		}
	}
	stored, err := view.Links(owners)
	if err != nil {
		return nil, err
	}
	links, err := linksToCome(view, scorer, unaccepted)
	if err != nil {
		return nil, err
	}
	for _, order := range orders {
		if scorer.Accepts(order) {
			links[order.ID] = narrowed(stored[order.CustomerID], scorer.HoldingsOnceAccepted(order), order.ID)
		}
	}
	return links, nil
}

func narrowed(links []models.Link, held []models.Holding, orderID int64) (through []models.Link) {
	for _, link := range links {
		var own []models.Evidence
		for _, evidence := range link.Evidence {
			if slices.ContainsFunc(held, func(holding models.Holding) bool { return holding.Value == evidence.Value }) {
				evidence.OrderID = orderID
				own = append(own, evidence)
			}
		}
		link.Evidence = own
		// A browser's name alone says nothing.
		if link.Dismissal == nil && link.Via()&^models.KindUserAgent != 0 {
			through = append(through, link)
		}
	}
	return through
}

func linksToCome(view store.View, scorer *engine.Scorer, orders []*models.Order) (map[int64][]models.Link, error) {
	links := map[int64][]models.Link{}
	if len(orders) == 0 {
		return links, nil
	}
	known, err := loadHolders(view, scorer, orders)
	if err != nil {
		return nil, err
	}
	dismissed, err := view.DismissedPairs()
	if err != nil {
		return nil, err
	}
	for _, order := range orders {
		mine := scorer.HoldingsOnceAccepted(order)
		count := func(value models.Fingerprint) int {
			if slices.Contains(known.byValue[value], order.CustomerID) {
				return len(known.byValue[value])
			}
			return len(known.byValue[value]) + 1
		}
		for _, other := range known.sharing(mine) {
			if other == order.CustomerID || dismissed[store.Pair{CustomerID: order.CustomerID, LinkedID: other}] {
				continue
			}
			if evidence := scorer.Evidence(mine, known.holdings[other], count); len(evidence) > 0 {
				link := models.Link{CustomerID: order.CustomerID, LinkedID: other, Evidence: evidence}
				links[order.ID] = append(links[order.ID], link)
			}
		}
	}
	return links, nil
}

// holders are the customers who share a value with some orders. Only those of rare values have their holdings read.
type holders struct {
	byValue  map[models.Fingerprint][]string
	holdings map[string][]models.Holding
}

func loadHolders(view store.View, scorer *engine.Scorer, orders []*models.Order) (known holders, err error) {
	limits := map[models.Fingerprint]int{}
	for _, order := range orders {
		for _, holding := range scorer.HoldingsOnceAccepted(order) {
			if limit := scorer.HolderLimit(holding.Kinds); limit > 0 {
				limits[holding.Value] = limit
			}
		}
	}
	settings := scorer.Settings().Links
	most := max(settings.CommonAbove, settings.CommonIPAbove)
	known.byValue, err = view.Holders(slices.Collect(maps.Keys(limits)), most)
	if err != nil {
		return known, err
	}
	var ids []string
	for value, holding := range known.byValue {
		if len(holding) <= limits[value] {
			ids = append(ids, holding...)
		}
	}
	theirOrders, err := view.OrdersOf(slices.Compact(slices.Sorted(slices.Values(ids))))
	known.holdings = make(map[string][]models.Holding, len(theirOrders))
	for id, own := range theirOrders {
		known.holdings[id] = scorer.Holdings(own)
	}
	return known, err
}

func (h holders) sharing(held []models.Holding) (ids []string) {
	for _, holding := range held {
		ids = append(ids, h.byValue[holding.Value]...)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
