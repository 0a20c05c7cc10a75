package checkout

import (
	"fmt"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Matches gives the links that the attempt's order would bring, sorted by the other customer's id. They are judged as
// stored links are, and dismissed ones are left out. The evidence has values and kinds, and no orders or dates.
// Nothing is read until the first call.
func (a *Attempt) Matches() ([]models.Link, error) {
	if a.matches == nil {
		found, err := a.findMatches()
		if err != nil {
			return nil, fmt.Errorf("find the customers with the same details: %w", err)
		}
		a.matches = found
	}
	return a.matches.links, nil
}

type matches struct {
	links []models.Link
	// rare has the order's values that can link, and that few enough customers hold.
	rare []models.Holding
}

func (a *Attempt) findMatches() (*matches, error) {
	mine := a.Scorer.HoldingsOnceAccepted(a.Order)
	holders, err := a.otherHolders(mine)
	if err != nil {
		return nil, err
	}
	count := func(value models.Fingerprint) int { return len(holders[value]) + 1 } // with this shopper
	found := &matches{}
	theirs := map[string][]models.Holding{}
	for _, holding := range mine {
		if count(holding.Value) <= a.Scorer.HolderLimit(holding.Kinds) {
			found.rare = append(found.rare, holding)
			for _, id := range holders[holding.Value] {
				theirs[id] = append(theirs[id], holding)
			}
		}
	}
	if len(theirs) == 0 {
		return found, nil
	}
	if err := a.addBrowser(theirs, mine, holders[a.Order.Fingerprints.IP]); err != nil {
		return nil, err
	}
	for _, id := range slices.Sorted(maps.Keys(theirs)) {
		evidence := a.Scorer.Evidence(mine, theirs[id], count)
		if len(evidence) > 0 && !slices.Contains(a.Who.Typed.Dismissed, id) {
			found.links = append(found.links,
				models.Link{CustomerID: a.Order.CustomerID, LinkedID: id, Evidence: evidence})
		}
	}
	return found, nil
}

// otherHolders lists who else holds each value that can start a link. A list is cut short once the value is common.
func (a *Attempt) otherHolders(holdings []models.Holding) (map[models.Fingerprint][]string, error) {
	var values []models.Fingerprint
	for _, holding := range holdings {
		if a.Scorer.HolderLimit(holding.Kinds) > 0 {
			values = append(values, holding.Value)
		}
	}
	limits := a.Config.Settings.Links
	holders, err := a.View.FewHolders(values, max(limits.CommonAbove, limits.CommonIPAbove))
	for value, ids := range holders {
		holders[value] = slices.DeleteFunc(ids, func(id string) bool { return id == a.Order.CustomerID })
	}
	return holders, err
}

// addBrowser notes which of those who share the IP address share the user agent too. Too many hold a user agent for
// them to be listed.
func (a *Attempt) addBrowser(theirs map[string][]models.Holding, mine []models.Holding, atSameIP []string) error {
	i := slices.IndexFunc(mine, func(holding models.Holding) bool { return holding.Kinds == models.KindUserAgent })
	candidates := slices.DeleteFunc(slices.Clone(atSameIP), func(id string) bool { return theirs[id] == nil })
	if i < 0 || len(candidates) == 0 || a.Config.Settings.Links.WeakMatchesLink {
		return nil
	}
	ids, err := a.View.HoldersAmong(mine[i].Value, candidates)
	for _, id := range ids {
		position := slices.IndexFunc(theirs[id], func(other models.Holding) bool { return other.Value > mine[i].Value })
		if position < 0 {
			position = len(theirs[id])
		}
		theirs[id] = slices.Insert(theirs[id], position, mine[i])
	}
	return err
}
