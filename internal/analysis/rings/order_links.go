package rings

import (
	"fmt"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// LinksThrough returns, for each order, its customer's links with only the evidence from that order. An order that is
// not accepted yet gets the links that it will make. Dismissed links are left out.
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
		// A shared user agent alone is not evidence.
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
	holders, err := LoadHolders(view, scorer, orders)
	if err != nil {
		return nil, err
	}
	theirOrders, err := view.OrdersOf(holders.Candidates)
	if err != nil {
		return nil, err
	}
	holdings := make(map[string][]models.Holding, len(theirOrders))
	for id, own := range theirOrders {
		holdings[id] = scorer.Holdings(own)
	}
	for _, order := range orders {
		links[order.ID] = holders.LinksOf(order, func(id string) []models.Holding { return holdings[id] })
	}
	return links, nil
}

// Holders knows which customers share a value with some orders, whether or not those orders were accepted.
type Holders struct {
	// Candidates are the customers who share a value that is rare enough to link them.
	Candidates []string

	scorer    *engine.Scorer
	byValue   map[models.Fingerprint][]string
	dismissed map[store.Pair]bool
}

// LoadHolders reads the holders of the values in some orders.
func LoadHolders(view store.View, scorer *engine.Scorer, orders []*models.Order) (*Holders, error) {
	limits := map[models.Fingerprint]int{}
	for _, order := range orders {
		for _, holding := range scorer.HoldingsOnceAccepted(order) {
			if limit := scorer.HolderLimit(holding.Kinds); limit > 0 {
				limits[holding.Value] = limit
			}
		}
	}
	settings := scorer.Settings().Links
	byValue, err := view.Holders(slices.Collect(maps.Keys(limits)), max(settings.CommonAbove, settings.CommonIPAbove))
	if err != nil {
		return nil, fmt.Errorf("load the holders of the orders' values: %w", err)
	}
	dismissed, err := view.DismissedPairs()
	if err != nil {
		return nil, fmt.Errorf("load the dismissed links: %w", err)
	}
	var candidates []string
	for value, ids := range byValue {
		if len(ids) <= limits[value] {
			candidates = append(candidates, ids...)
		}
	}
	slices.Sort(candidates)
	return &Holders{Candidates: slices.Compact(candidates), scorer: scorer, byValue: byValue, dismissed: dismissed}, nil
}

// LinksOf lists the links that one of the orders makes once it is accepted, by the other customer's id. Dismissed
// links are left out. holdingsOf returns the holdings of one of the Candidates.
func (h *Holders) LinksOf(order *models.Order, holdingsOf func(id string) []models.Holding) (links []models.Link) {
	count := func(value models.Fingerprint) int {
		if slices.Contains(h.byValue[value], order.CustomerID) {
			return len(h.byValue[value])
		}
		return len(h.byValue[value]) + 1
	}
	mine := h.scorer.HoldingsOnceAccepted(order)
	var others []string
	for _, holding := range mine {
		if count(holding.Value) <= h.scorer.HolderLimit(holding.Kinds) {
			others = append(others, h.byValue[holding.Value]...)
		}
	}
	slices.Sort(others)
	for _, other := range slices.Compact(others) {
		if other == order.CustomerID || h.dismissed[store.Pair{CustomerID: order.CustomerID, LinkedID: other}] {
			continue
		}
		if evidence := h.scorer.Evidence(mine, holdingsOf(other), count); len(evidence) > 0 {
			links = append(links, models.Link{CustomerID: order.CustomerID, LinkedID: other, Evidence: evidence})
		}
	}
	return links
}
