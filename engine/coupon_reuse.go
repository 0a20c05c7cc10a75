package engine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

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
