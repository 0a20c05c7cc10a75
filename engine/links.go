package engine

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const weakKinds = models.KindIP | models.KindUserAgent

// Holdings lists the fingerprints in a customer's accepted orders, sorted by value.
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
	for _, match := range sharedValues(mine, theirs) {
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

// sharedValues walks the shorter list, so a customer with very many addresses costs each neighbour little time.
func sharedValues(mine, theirs []models.Holding) []models.Evidence {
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

// PersonalPrints returns the fingerprints of an order that identify a person or a household. Only these link.
func (s *Scorer) PersonalPrints(order *models.Order) models.Fingerprints {
	prints, traces := order.Fingerprints, order.Traces
	if s.toPickupPoint(order) {
		if prints.BillingAddress == prints.ShippingAddress {
			prints.BillingAddress = 0
		}
		prints.ShippingAddress = 0
	}
	if traces.Origin == models.OriginStaff || traces.Origin == models.OriginTill {
		prints.Account = 0 // it can be the cashier's, or shared by all walk-in customers
	}
	if traces.Origin != models.OriginShopper || s.ignoresNetwork(traces.Network) || s.sharedValues[prints.IP] {
		prints.IP, prints.UserAgent, prints.Device = 0, 0, 0
	}
	if traces.TestPayment {
		prints.Payments = nil
	}
	if len(s.sharedValues) > 0 {
		s.dropShared(&prints)
	}
	return prints
}

func (s *Scorer) dropShared(prints *models.Fingerprints) {
	for _, value := range []*models.Fingerprint{
		&prints.ShippingAddress, &prints.BillingAddress, &prints.Phone, &prints.Mailbox, &prints.UserAgent,
		&prints.Account,
	} {
		if s.sharedValues[*value] {
			*value = 0
		}
	}
	prints.Payments = slices.DeleteFunc(slices.Clone(prints.Payments), func(value models.Fingerprint) bool {
		return s.sharedValues[value]
	})
}

func (s *Scorer) toPickupPoint(order *models.Order) bool {
	return order.Traces.Pickup != "" && !s.personalValues[order.Fingerprints.ShippingAddress]
}

// ignoresNetwork reports whether a network is shared. It takes the name of a well-known network, or a range that was in
// the settings when the order was read.
func (s *Scorer) ignoresNetwork(network string) bool {
	overrides := s.settings.Understanding
	if strings.Contains(network, "/") {
		return slices.Contains(overrides.SharedNetworks, network)
	}
	return network != "" && !slices.ContainsFunc(overrides.PersonalNetworks, func(name string) bool {
		return strings.EqualFold(name, network)
	})
}

// destination is where an order was shipped, as far as that says anything about the customer.
func (s *Scorer) destination(order *models.Order) (address models.Fingerprint, country string) {
	address = order.Fingerprints.ShippingAddress
	if s.toPickupPoint(order) || s.sharedValues[address] {
		return 0, ""
	}
	return address, order.ShippingCountry
}

// HoldingsOnceAccepted lists the fingerprints that an order will give if the shop accepts it, sorted by value.
func (s *Scorer) HoldingsOnceAccepted(order *models.Order) []models.Holding {
	return s.holdings([]*models.Order{order}, func(*models.Order) bool { return true })
}

// CouponUses lists the first use of each coupon on a customer's accepted orders, by code.
func (s *Scorer) CouponUses(orders []*models.Order) []models.CouponUse {
	var first map[string]models.CouponUse
	for _, order := range orders {
		if len(order.Coupons) == 0 || !s.Accepts(order) {
			continue
		}
		if first == nil {
			first = map[string]models.CouponUse{}
		}
		for _, code := range s.CouponsOf(order) {
			use := models.CouponUse{Code: code, At: acceptedAt(order), OrderID: order.ID}
			if known, seen := first[code]; !seen || usedEarlier(use, known) {
				first[code] = use
			}
		}
	}
	return slices.SortedFunc(maps.Values(first), func(a, b models.CouponUse) int { return cmp.Compare(a.Code, b.Code) })
}

func usedEarlier(a, b models.CouponUse) bool {
	return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.OrderID, b.OrderID)) < 0
}

// ReusedCoupon gives the earliest of a customer's uses of a coupon that another account had used before, or nil.
func ReusedCoupon(mine, theirs []models.CouponUse) (reused *models.CouponUse) {
	for _, use := range mine {
		i, shared := slices.BinarySearchFunc(theirs, use.Code, func(other models.CouponUse, code string) int {
			return cmp.Compare(other.Code, code)
		})
		if shared && usedEarlier(theirs[i], use) && (reused == nil || usedEarlier(use, *reused)) {
			reused = &use
		}
	}
	return reused
}

// NeighbourOf is what a linked account adds to a customer's Neighbours.
func NeighbourOf(customer, linked *models.Customer) models.Neighbours {
	neighbour := linked.AsNeighbour()
	if ReusedCoupon(customer.Coupons, linked.Coupons) != nil {
		neighbour.EarlierCoupons = 1
	}
	return neighbour
}
