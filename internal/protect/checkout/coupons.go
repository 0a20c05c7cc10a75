package checkout

import (
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// limitedCoupons lists those of the basket's coupons that are once per person, as they were typed.
func (a *Attempt) limitedCoupons() (typed []string) {
	for _, code := range a.Shopper.Basket.Coupons {
		if a.policy.oncePerPerson[models.CouponCode(code)] && !a.passAllowsCoupon(code) {
			typed = append(typed, code)
		}
	}
	return typed
}

// refuseUsedCoupons goes by the stored orders. One that failed or was cancelled has not used its coupon.
func (g *Gate) refuseUsedCoupons(_ context.Context, a *Attempt) error {
	limited := a.limitedCoupons()
	if a.Declined || a.Refused() || len(limited) == 0 {
		return nil
	}
	matches, err := a.Matches()
	if err != nil {
		return err
	}
	ids := []string{a.Who.CustomerID}
	if a.Shopper.SignedIn {
		ids = append(ids, g.accountCustomerID(a))
	}
	for _, match := range matches {
		ids = append(ids, match.LinkedID)
	}
	people, err := a.View.Customers(ids)
	for _, code := range limited {
		isUse := func(use models.CouponUse) bool {
			return use.Code == models.CouponCode(code) && use.OrderID != a.Order.ID
		}
		for _, person := range people {
			if slices.ContainsFunc(person.Coupons, isUse) {
				a.RefuseCoupon(code)
			}
		}
	}
	return err
}
