package advice

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostSuggestedCoupons = 200
	mostCouponsNamed     = 10
	ordersPerQuery       = 1000
)

// CouponReuse is one of the shop's one-per-customer coupons, with what its reuse has cost.
type CouponReuse struct {
	Code string
	// Listed is set if it is in coupons.oncePerPerson.
	Listed bool
	// Uses counts accepted orders, and Reuses those whose customer, or somebody linked to them, had used it before.
	Uses, Reuses int
	Cost         decimal.Decimal // in the shop's currency
}

// CouponReuses ranks coupons by the cost of their reuse, and then by their use.
func CouponReuses(view store.View, coupons map[string]woo.Discounts) ([]*CouponReuse, error) {
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	listed := scorer.Settings().Coupons.OncePerPerson()
	var all []*CouponReuse
	for code, discounts := range coupons {
		reuse := &CouponReuse{Code: code, Listed: slices.Contains(listed, code)}
		for ids := range slices.Chunk(slices.Sorted(maps.Keys(discounts)), ordersPerQuery) {
			if err := reuse.add(view, scorer, ids, discounts); err != nil {
				return nil, err
			}
		}
		reuse.Cost = scorer.RoundMoney(reuse.Cost)
		all = append(all, reuse)
	}
	slices.SortFunc(all, func(a, b *CouponReuse) int {
		return cmp.Or(b.Cost.Cmp(a.Cost), b.Reuses-a.Reuses, b.Uses-a.Uses, cmp.Compare(a.Code, b.Code))
	})
	return all[:min(len(all), mostSuggestedCoupons)], nil
}

func (r *CouponReuse) add(view store.View, scorer *engine.Scorer, ids []int64, discounts woo.Discounts) error {
	orders, err := view.Orders(ids)
	if err != nil {
		return err
	}
	maps.DeleteFunc(orders, func(_ int64, order *models.Order) bool {
		return !scorer.Accepts(order) || !slices.Contains(scorer.CouponsOf(order), r.Code)
	})
	people, err := customersWithLinked(view, orders)
	if err != nil {
		return err
	}
	for _, order := range orders {
		r.Uses++
		mine := slices.DeleteFunc(scorer.CouponUses([]*models.Order{order}), func(use models.CouponUse) bool {
			return use.Code != r.Code
		})
		cameFirst := func(person *models.Customer) bool { return engine.ReusedCoupon(mine, person.Coupons) != nil }
		if slices.ContainsFunc(people[order.CustomerID], cameFirst) {
			cost, _ := scorer.InShopCurrency(order, discounts[order.ID])
			r.Reuses++
			r.Cost = r.Cost.Add(cost)
		}
	}
	return nil
}

// customersWithLinked returns each order's customer, together with the accounts linked to them.
func customersWithLinked(view store.View, orders map[int64]*models.Order) (map[string][]*models.Customer, error) {
	groups := map[string][]string{}
	for _, order := range orders {
		groups[order.CustomerID] = []string{order.CustomerID}
	}
	links, err := view.Links(slices.Collect(maps.Keys(groups)))
	if err != nil {
		return nil, err
	}
	for id, own := range links {
		for _, link := range own {
			if link.Dismissal == nil {
				groups[id] = append(groups[id], link.LinkedID)
			}
		}
	}
	customers, err := view.Customers(slices.Concat(slices.Collect(maps.Values(groups))...))
	people := make(map[string][]*models.Customer, len(groups))
	for id, members := range groups {
		for _, member := range members {
			if customers[member] != nil {
				people[id] = append(people[id], customers[member])
			}
		}
	}
	return people, err
}

// AddCoupons suggests listing the one-per-customer coupons that are not listed yet, however few customers there are.
func (s *Suggestions) AddCoupons(scorer *engine.Scorer, coupons []*CouponReuse) error {
	current := scorer.Settings()
	codes := current.Coupons.OncePerPerson()
	var facts []string
	for _, coupon := range coupons {
		if coupon.Listed || strings.Contains(coupon.Code, "*") {
			continue
		}
		codes = append(codes, coupon.Code)
		facts = append(facts,
			fmt.Sprintf("%s: %d of %d uses were reuses, which cost %s %s.", coupon.Code, coupon.Reuses,
				coupon.Uses, coupon.Cost.StringFixed(int32(scorer.Shop().PriceDecimals)), scorer.Shop().Currency))
	}
	if len(facts) == 0 {
		return nil
	}
	patch := map[string]any{"oncePerPerson": codes}
	suggested, err := current.Patched(map[string]any{"coupons": patch})
	if err != nil {
		return err
	}
	reason := "WooCommerce limits these coupons to one use for each email, which a new email gets round. " +
		strings.Join(facts[:min(len(facts), mostCouponsNamed)], " ")
	s.Input["coupons"] = patch
	for _, change := range current.ChangesTo(suggested) {
		s.Changes = append(s.Changes, Suggestion{change, reason})
	}
	return nil
}
