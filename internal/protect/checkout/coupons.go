package checkout

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// limitedCoupons lists those of the basket's coupons that are once per person, as they were typed.
func (a *Attempt) limitedCoupons() (typed []string) {
	if len(a.Shopper.Basket.Coupons) == 0 {
		return nil
	}
	oncePerPerson := a.Config.Settings.Coupons.OncePerPerson()
	for _, code := range a.Shopper.Basket.Coupons {
		if slices.Contains(oncePerPerson, models.CouponCode(code)) && !a.waivesCoupon(code) {
			typed = append(typed, code)
		}
	}
	return typed
}

// refuseUsedCoupons goes by the stored orders. An order that failed or was cancelled has not used its coupon.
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
		ids = append(ids, a.Who.AccountCustomerID)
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

const (
	// claimLifetime is as long as WooCommerce keeps an unpaid order by default.
	claimLifetime = time.Hour
	// A checkout has made its order within this long, or makes none.
	orderFollowsWithin = 15 * time.Second
	// The shop's clock may be behind ours by this much.
	clockSlack = 5 * time.Second
)

// claim says that a checkout has gone ahead with a coupon. It stands in for the order until a poll has read that. It is
// kept among the counters, once for each value by which the person would be matched.
type claim struct {
	CustomerID string `cbor:"1,keyasint,omitempty"`
	OrderID    int64  `cbor:"2,keyasint,omitempty"`
	At         int64  `cbor:"3,keyasint,omitempty"` // in Unix milliseconds
}

// claimCoupons comes after the challenge, since only an attempt that goes on to be paid makes a claim.
func (g *Gate) claimCoupons(ctx context.Context, a *Attempt) error {
	if a.Refused() && !a.Declined {
		return nil
	}
	for _, code := range a.limitedCoupons() {
		subjects, err := g.claimSubjects(a, code)
		switch {
		case err != nil:
		case a.Declined:
			g.releaseClaim(ctx, a, subjects)
		case !slices.Contains(a.Decision.RefusedCoupons, code):
			err = g.claimCoupon(ctx, a, code, subjects)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *Gate) claimSubjects(a *Attempt, code string) (subjects []models.Fingerprint, err error) {
	if _, err := a.Matches(); err != nil {
		return nil, err
	}
	for _, holding := range a.matches.rare {
		value := holding.Value
		if holding.Kinds == models.KindIP && !a.Config.Settings.Links.WeakMatchesLink {
			value = a.Order.Fingerprints.Device
			if a.Order.Fingerprints.UserAgent == 0 {
				continue
			}
		}
		subjects = append(subjects, g.hasher.Label("coupon claim", value.String()+models.CouponCode(code)))
	}
	return subjects, nil
}

// claimCoupon looks and claims in one transaction, so that of several checkouts at once only one gets the coupon.
func (g *Gate) claimCoupon(ctx context.Context, a *Attempt, code string, subjects []models.Fingerprint) error {
	const mostRounds = 3
	mine := claim{CustomerID: a.Who.CustomerID, OrderID: a.Order.ID, At: a.Now.UnixMilli()}
	goesOn := !a.Shopper.Preflight && len(a.Decision.RefusedCoupons) == 0
	lapsed := map[claim]bool{}
	for range mostRounds {
		var rivals []claim
		g.updateClaims(ctx, a, subjects, func(claims map[models.Fingerprint]*claim) {
			rivals = nil
			for _, other := range claims {
				if other.rivals(mine) && !lapsed[*other] && !slices.Contains(rivals, *other) {
					rivals = append(rivals, *other)
				}
				*other = mine
			}
			if len(rivals) > 0 || !goesOn {
				clear(claims)
			}
		})
		if len(rivals) == 0 {
			return nil
		}
		for _, rival := range rivals {
			stands, err := rival.stands(a, code)
			if err != nil {
				return err
			}
			if stands {
				a.RefuseCoupon(code)
				return nil
			}
			lapsed[rival] = true
		}
	}
	return nil
}

func (g *Gate) releaseClaim(ctx context.Context, a *Attempt, subjects []models.Fingerprint) {
	g.updateClaims(ctx, a, subjects, func(claims map[models.Fingerprint]*claim) {
		for subject, held := range claims {
			if held.CustomerID == a.Who.CustomerID {
				*held = claim{}
			} else {
				delete(claims, subject)
			}
		}
	})
}

// updateClaims leaves a claim as it was if edit takes it out of the map.
func (g *Gate) updateClaims(
	ctx context.Context, a *Attempt, subjects []models.Fingerprint, edit func(map[models.Fingerprint]*claim),
) {
	g.counters.UpdateNow(ctx, subjects, func(stored store.Counters) {
		claims := make(map[models.Fingerprint]*claim, len(stored))
		for subject, counter := range stored {
			claims[subject] = store.SharedValueOf[claim](counter)
		}
		edit(claims)
		for subject, claim := range claims {
			stored[subject].Share(claim, a.Now.Add(claimLifetime))
		}
	})
}

// rivals is false for the shopper's own earlier try at the same purchase.
func (c claim) rivals(later claim) bool {
	if later.At-c.At >= claimLifetime.Milliseconds() {
		return false
	}
	if c.OrderID != 0 && later.OrderID != 0 {
		return c.OrderID != later.OrderID
	}
	return c.CustomerID != later.CustomerID
}

// stands reports whether a claim's order has used the coupon, or still may.
func (c claim) stands(a *Attempt, code string) (bool, error) {
	if slices.Contains(a.Who.Typed.Dismissed, c.CustomerID) {
		return false, nil
	}
	claimedAt := time.UnixMilli(c.At)
	orders, err := c.orders(a.View, models.CouponCode(code))
	if err != nil {
		return false, err
	}
	if len(orders) == 0 {
		progress, err := a.View.Progress()
		return progress.SyncedAt.Before(claimedAt.Add(orderFollowsWithin)), err
	}
	return slices.ContainsFunc(orders, func(order *models.Order) bool {
		// A shopper who has left their own order unpaid may start again.
		return a.Scorer.Accepts(order) || (a.Scorer.IsOpen(order) && c.CustomerID != a.Who.CustomerID)
	}), nil
}

// orders lists the stored orders that the claim's checkout may have made, or tried again.
func (c claim) orders(view store.View, code string) ([]*models.Order, error) {
	const latest = 5
	filter := store.OrderFilter{CustomerID: &c.CustomerID}
	if c.OrderID != 0 {
		filter = store.OrderFilter{IDs: []int64{c.OrderID}}
	}
	orders, err := view.SearchOrders(filter, nil, latest)
	since := time.UnixMilli(c.At).Add(-clockSlack)
	return slices.DeleteFunc(orders, func(order *models.Order) bool {
		return !slices.Contains(order.Coupons, code) ||
			(order.ModifiedAt.Before(since) && order.CreatedAt.Before(since))
	}), err
}
