package engine

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// An email is a placeholder once this many people order under it. Orders from the checkout need more, unless the
	// email looks made up, since a fraudster also uses several names.
	manyPeople           = 5
	manyPeopleAtCheckout = 10
)

// placeholderNames are typed before the @ when a shopper has no email. Digits and punctuation are ignored.
var placeholderNames = []string{
	"noemail", "nomail", "none", "no", "na", "noreply", "donotreply", "unknown", "dummy", "placeholder", "guest",
	"walkin", "walkincustomer", "customer", "pos", "till", "cash", "instore", "phone", "phoneorder", "phoneorders",
}

// isPlaceholder reports whether one customer's orders are really those of many different people.
func (s *Scorer) isPlaceholder(orders []*models.Order) bool {
	if len(orders) == 0 {
		return false
	}
	overrides, id := s.settings.Understanding, orders[0].CustomerID
	if slices.Contains(overrides.PlaceholderCustomers, id) {
		return true
	}
	if len(orders) < manyPeople || slices.Contains(overrides.PersonalCustomers, id) {
		return false
	}
	placeholderName := looksLikePlaceholder(orders[0].Email)
	hasOtherName := func(order *models.Order) bool { return order.Name != orders[0].Name }
	if !placeholderName && !slices.ContainsFunc(orders, hasOtherName) {
		return false
	}
	accepted := slices.DeleteFunc(slices.Clone(orders), func(order *models.Order) bool { return !s.Accepts(order) })
	byOthers := 0
	for _, order := range accepted {
		if order.Traces.Origin != models.OriginShopper && order.Traces.Origin != models.OriginSubscription {
			byOthers++
		}
	}
	mostlyByOthers := 2*byOthers > len(accepted)
	if placeholderName && mostlyByOthers && byOthers >= manyPeople {
		return true // a point of sale also gives all its customers one name
	}
	people, mostOrders := s.countPeople(accepted)
	if 2*mostOrders > len(accepted) {
		return false
	}
	return people >= manyPeopleAtCheckout || (people >= manyPeople && (placeholderName || mostlyByOthers))
}

func looksLikePlaceholder(email string) bool {
	local, _, _ := strings.Cut(email, "@")
	return slices.Contains(placeholderNames, strings.Map(func(r rune) rune {
		if r < 'a' || r > 'z' {
			return -1
		}
		return r
	}, local))
}

// countPeople groups orders that share a name, billing address, phone, card, device or account. It gives the number
// of groups, and the size of the largest.
func (s *Scorer) countPeople(orders []*models.Order) (people, mostOrders int) {
	groups := make(disjointSets, len(orders))
	firstWith := map[any]int{}
	for i, order := range orders {
		groups[i] = i
		for _, identifier := range s.identifiersOf(order) {
			if first, seen := firstWith[identifier]; seen {
				groups[groups.root(i)] = groups.root(first)
			} else {
				firstWith[identifier] = i
			}
		}
	}
	sizes := map[int]int{}
	for i := range orders {
		root := groups.root(i)
		sizes[root]++
		mostOrders = max(mostOrders, sizes[root])
	}
	return len(sizes), mostOrders
}

func (s *Scorer) identifiersOf(order *models.Order) []any {
	identifiers := []any{strings.Join(strings.Fields(strings.ToLower(order.Name)), " ")}
	prints := s.PersonalPrints(order)
	values := append([]models.Fingerprint{prints.BillingAddress, prints.Account}, prints.Payments...)
	if order.Traces.Origin == models.OriginShopper { // staff make up phone numbers too
		values = append(values, prints.Phone)
	}
	if prints.IP != 0 {
		values = append(values, prints.Device)
	}
	for _, value := range values {
		if value != 0 {
			identifiers = append(identifiers, value)
		}
	}
	return identifiers
}

// disjointSets holds each member's parent. A root is its own parent.
type disjointSets []int

func (d disjointSets) root(member int) int {
	for d[member] != member {
		d[member] = d[d[member]]
		member = d[member]
	}
	return member
}

// placeholderAssessment keeps only what shows that the email is in use.
func placeholderAssessment(orders []*models.Order) models.Assessment {
	assessment := models.NewCustomer("").Own
	assessment.Placeholder = true
	stats := &assessment.Stats
	for _, order := range orders {
		if order.PartOf == 0 {
			stats.LiveOrders++
			stats.FirstSeenAt = earlier(stats.FirstSeenAt, order.CreatedAt)
			stats.LastOrderAt = later(stats.LastOrderAt, order.CreatedAt)
		}
	}
	return assessment
}
