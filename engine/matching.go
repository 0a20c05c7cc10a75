package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const weakKinds = models.KindIP | models.KindUserAgent

// Holdings lists the fingerprints that a customer's orders give, sorted by value.
func (s *Scorer) Holdings(orders []*models.Order) []models.Holding {
	if s.isPlaceholder(orders) {
		return nil
	}
	return s.holdings(orders, s.Accepts)
}

func (s *Scorer) holdings(orders []*models.Order, gives func(*models.Order) bool) []models.Holding {
	const firstFew = 16 // most orders repeat these values, which then need not be sorted again
	all := make([]models.Holding, 0, firstFew)
	for _, order := range orders {
		if !gives(order) {
			continue
		}
		hold := func(kind models.Kinds, value models.Fingerprint) {
			if value == 0 {
				return
			}
			holding := models.Holding{Value: value, Kinds: kind, OrderID: order.ID, Since: acceptedAt(order)}
			for i := range all[:min(len(all), firstFew)] {
				if first := &all[i]; first.Value == value && compareUses(*first, holding) <= 0 {
					first.Kinds |= kind
					return
				}
			}
			all = append(all, holding)
		}
		prints := s.PersonalPrints(order)
		hold(models.KindShippingAddress, prints.ShippingAddress)
		hold(models.KindBillingAddress, prints.BillingAddress)
		hold(models.KindPhone, prints.Phone)
		hold(models.KindEmailAlias, prints.Mailbox)
		hold(models.KindIP, prints.IP)
		hold(models.KindUserAgent, prints.UserAgent)
		hold(models.KindDevice, prints.Device)
		hold(models.KindAccount, prints.Account)
		for _, payment := range prints.Payments {
			hold(models.KindPayment, payment)
		}
	}
	slices.SortFunc(all, func(a, b models.Holding) int {
		if a.Value != b.Value {
			return cmp.Compare(a.Value, b.Value)
		}
		return compareUses(a, b)
	})
	merged := all[:0]
	for _, holding := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].Value == holding.Value {
			merged[last].Kinds |= holding.Kinds
		} else {
			merged = append(merged, holding)
		}
	}
	return append([]models.Holding(nil), merged...) // so that the longer list can be freed
}

func compareUses(a, b models.Holding) int {
	return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.OrderID, b.OrderID))
}

// HolderLimit is how many customers may hold a value before it is common. It is 0 for a value that cannot start a
// link, whose holders therefore need not be looked up.
func (s *Scorer) HolderLimit(kinds models.Kinds) int {
	limits := s.settings.Links
	switch {
	case kinds == models.KindDevice, kinds == models.KindUserAgent && !limits.WeakMatchesLink:
		return 0
	case kinds&weakKinds != 0:
		return limits.CommonIPAbove
	}
	return limits.CommonAbove
}

// Evidence lists what links two customers, and is empty if they are not linked. holders says how many customers hold
// a value; it is asked only about values whose HolderLimit is above 0.
func (s *Scorer) Evidence(mine, theirs []models.Holding, holders func(models.Fingerprint) int) []models.Evidence {
	var evidence, ips, agents []models.Evidence
	for _, match := range shared(mine, theirs) {
		limit := s.HolderLimit(match.Kinds)
		rare := limit > 0 && holders(match.Value) <= limit
		switch {
		case rare && (match.Kinds&weakKinds == 0 || s.settings.Links.WeakMatchesLink):
			evidence = append(evidence, match)
		case rare && match.Kinds == models.KindIP:
			ips = append(ips, match)
		case match.Kinds == models.KindUserAgent:
			agents = append(agents, match)
		}
	}
	if len(ips) > 0 && len(agents) > 0 {
		evidence = slices.Concat(evidence, ips, agents)
	}
	slices.SortStableFunc(evidence, func(a, b models.Evidence) int { return cmp.Compare(a.Kinds, b.Kinds) })
	return evidence
}

// shared walks the shorter list, so a customer with very many addresses costs each neighbour little.
func shared(mine, theirs []models.Holding) []models.Evidence {
	shorter, longer, swapped := mine, theirs, len(theirs) < len(mine)
	if swapped {
		shorter, longer = theirs, mine
	}
	var matches []models.Evidence
	for _, own := range shorter {
		i, found := slices.BinarySearchFunc(longer, own.Value, func(h models.Holding, value models.Fingerprint) int {
			return cmp.Compare(h.Value, value)
		})
		if !found {
			continue
		}
		other := longer[i]
		if swapped {
			own, other = other, own
		}
		matches = append(matches, models.Evidence{
			Value: own.Value, Kinds: own.Kinds | other.Kinds, Since: later(own.Since, other.Since),
			OrderID: own.OrderID, LinkedOrderID: other.OrderID,
		})
	}
	return matches
}

// LinkedSince is the moment at which a link's evidence first sufficed.
func (s *Scorer) LinkedSince(evidence []models.Evidence) time.Time {
	var strong, ip, agent time.Time
	for _, match := range evidence {
		switch {
		case match.Kinds&weakKinds == 0 || s.settings.Links.WeakMatchesLink:
			strong = earlier(strong, match.Since)
		case match.Kinds == models.KindIP:
			ip = earlier(ip, match.Since)
		default:
			agent = earlier(agent, match.Since)
		}
	}
	return earlier(strong, later(ip, agent))
}
