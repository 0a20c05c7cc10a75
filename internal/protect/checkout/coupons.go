package checkout

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// limitedCoupon is a once-per-person coupon in the basket.
type limitedCoupon struct {
	typed, code string
	waiver      *models.Pass // nil unless staff have given the shopper one more use
}

func (g *Gate) findLimitedCoupons(_ context.Context, a *Attempt) error {
	if len(a.Shopper.Basket.Coupons) == 0 || (a.Refused() && !a.Declined) {
		return nil
	}
	oncePerPerson := a.Config.Settings.Coupons.OncePerPerson()
	for _, typed := range a.Shopper.Basket.Coupons {
		code := models.CouponCode(typed)
		if !slices.Contains(oncePerPerson, code) {
			continue
		}
		waiver, err := a.couponWaiver(code)
		if err != nil {
			return fmt.Errorf("look for the use of a coupon's waiver: %w", err)
		}
		a.coupons = append(a.coupons, limitedCoupon{typed, code, waiver})
	}
	return nil
}

func (a *Attempt) refuseLimited(coupon limitedCoupon, orderID int64, kinds models.Kinds) {
	a.RefuseCoupon(coupon.typed)
	a.couponMatches = append(a.couponMatches, models.CouponMatch{Code: coupon.code, OrderID: orderID, Kinds: kinds})
}

// identifies reports whether shared details show that two shoppers are one person. Strangers on one network often have
// the same browser too, so those two are enough only if the merchant has said that weak matches link.
func (a *Attempt) identifies(kinds models.Kinds) bool {
	return a.Config.Settings.Links.WeakMatchesLink || kinds&^(models.KindIP|models.KindUserAgent) != 0
}

// refuseUsedCoupons goes by the stored orders. An order that failed or was cancelled has not used its coupon.
func (g *Gate) refuseUsedCoupons(_ context.Context, a *Attempt) error {
	if a.Declined || len(a.coupons) == 0 {
		return nil
	}
	matches, err := a.Matches()
	if err != nil {
		return err
	}
	ids := []string{a.Who.CustomerID}
	shared := map[string]models.Kinds{a.Who.CustomerID: models.KindEmailAlias}
	if a.Shopper.SignedIn {
		ids = append(ids, a.Who.AccountCustomerID)
		shared[a.Who.AccountCustomerID] |= models.KindAccount
	}
	for _, match := range matches {
		if a.identifies(match.Via()) {
			ids = append(ids, match.LinkedID)
			shared[match.LinkedID] |= match.Via()
		}
	}
	people, err := a.View.Customers(ids)
	for _, coupon := range a.coupons {
		for _, id := range ids {
			if orderID := a.earlierUse(people[id], coupon); orderID != 0 {
				a.refuseLimited(coupon, orderID, shared[id])
				break
			}
		}
	}
	return err
}

// earlierUse returns the order on which a customer used a coupon, or 0 if no use counts against the attempt.
func (a *Attempt) earlierUse(person *models.Customer, coupon limitedCoupon) int64 {
	if person == nil || coupon.waiver != nil {
		return 0
	}
	for _, use := range person.Coupons {
		if use.Code == coupon.code && use.OrderID != a.Order.ID {
			return use.OrderID
		}
	}
	return 0
}

const (
	// claimLifetime is as long as WooCommerce keeps an unpaid order by default.
	claimLifetime = time.Hour
	// A checkout has made its order and tried to pay within this long, or makes none.
	orderFollowsWithin = 15 * time.Second
	// The shop's clock may be behind ours by this much.
	clockSlack = 5 * time.Second
)

// claim says that a checkout has gone ahead with a coupon. It stands in for the order until a poll has read that. It is
// kept among the counters, once for each value by which the person would be matched.
type claim struct {
	CustomerID string             `cbor:"1,keyasint,omitempty"`
	OrderID    int64              `cbor:"2,keyasint,omitempty"`
	At         int64              `cbor:"3,keyasint,omitempty"` // in Unix milliseconds
	Cart       models.Fingerprint `cbor:"4,keyasint,omitempty"`
	Device     models.Fingerprint `cbor:"5,keyasint,omitempty"`
}

// claimSubjects are the counters that hold a coupon's claims, each with the detail that it stands for.
type claimSubjects map[models.Fingerprint]models.Kinds

// claimCoupons comes after the challenge, since only an attempt that goes on to be paid makes a claim.
func (g *Gate) claimCoupons(ctx context.Context, a *Attempt) error {
	if a.Refused() && !a.Declined {
		return nil
	}
	claimed := claimSubjects{}
	for _, coupon := range a.coupons {
		subjects, err := g.subjectsOf(a, coupon)
		if err == nil && !a.Declined && !slices.Contains(a.Decision.RefusedCoupons, coupon.typed) {
			err = g.claimCoupon(ctx, a, coupon, subjects)
		}
		if err != nil {
			return err
		}
		if a.Declined || a.goesOnToPay() {
			maps.Copy(claimed, subjects)
		}
	}
	// After a later coupon is refused, the shopper sends the checkout again with the coupons that were claimed here.
	if len(claimed) > 0 && (a.Declined || !a.goesOnToPay()) {
		g.releaseClaims(ctx, a, claimed)
	}
	return nil
}

func (a *Attempt) goesOnToPay() bool {
	return !a.Shopper.Preflight && len(a.Decision.RefusedCoupons) == 0
}

func (g *Gate) subjectsOf(a *Attempt, coupon limitedCoupon) (claimSubjects, error) {
	if waiver := coupon.waiver; waiver != nil {
		name := fmt.Sprint(waiver.Reference, " ", waiver.GivenAt().Unix(), " ", coupon.code)
		return claimSubjects{g.hasher.Label("coupon waiver", name): models.KindEmailAlias}, nil
	}
	if _, err := a.Matches(); err != nil {
		return nil, err
	}
	subjects := claimSubjects{}
	for _, holding := range a.matches.rare {
		if a.identifies(holding.Kinds) {
			subjects[g.hasher.Label("coupon claim", holding.Value.String()+coupon.code)] = holding.Kinds
		}
	}
	return subjects, nil
}

// claimCoupon looks and claims in one transaction, so that of several checkouts at once only one gets the coupon.
func (g *Gate) claimCoupon(ctx context.Context, a *Attempt, coupon limitedCoupon, subjects claimSubjects) error {
	const mostRounds = 3
	mine := claim{
		CustomerID: a.Who.CustomerID, OrderID: a.Order.ID, At: a.Now.UnixMilli(),
		Cart: g.hasher.Label("cart", a.Shopper.CartID), Device: a.Order.Fingerprints.Device,
	}
	lapsed := map[claim]bool{}
	for range mostRounds {
		rivals := map[claim]models.Kinds{}
		g.updateClaims(ctx, a, subjects, func(claims map[models.Fingerprint]*claim) {
			clear(rivals)
			for subject, other := range claims {
				if other.rivals(mine, a.Shopper.CreatedVia) && !lapsed[*other] {
					rivals[*other] |= subjects[subject]
				}
				*other = mine
			}
			if len(rivals) > 0 || !a.goesOnToPay() {
				clear(claims)
			}
		})
		if len(rivals) == 0 {
			return nil
		}
		for rival, kinds := range rivals {
			orderID, stands, err := rival.stands(a, mine, coupon)
			if err != nil {
				return err
			}
			if stands {
				a.refuseLimited(coupon, orderID, kinds)
				return nil
			}
			lapsed[rival] = true
		}
	}
	return nil
}

func (g *Gate) releaseClaims(ctx context.Context, a *Attempt, subjects claimSubjects) {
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
	ctx context.Context, a *Attempt, subjects claimSubjects, edit func(map[models.Fingerprint]*claim),
) {
	g.counters.UpdateNow(ctx, slices.Sorted(maps.Keys(subjects)), func(stored store.Counters) {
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

// rivals is false for an earlier try at the same purchase, under whatever email. A try that names neither its order nor
// its cart cannot be told from a second cart.
func (c claim) rivals(later claim, createdVia string) bool {
	switch {
	case later.At-c.At >= claimLifetime.Milliseconds():
		return false
	case c.OrderID != 0 && later.OrderID != 0:
		return c.OrderID != later.OrderID
	case c.Cart != 0 && later.Cart != 0:
		return c.Cart != later.Cart
	}
	// The classic form is checked before its order exists, and the shopper may then pay for that order on another page.
	paysForItsOrder := later.OrderID != 0 && createdVia != storeAPI && c.CustomerID == later.CustomerID
	return !paysForItsOrder
}

// isOwn reports whether a later claim may be the same shopper's fresh start. A shopper who has corrected their email is
// known by their device, unless the two checkouts name different carts.
func (c claim) isOwn(later claim) bool {
	twoCarts := (c.Cart != 0 && later.Cart != 0) || (c.OrderID != 0 && later.OrderID != 0)
	return c.CustomerID == later.CustomerID || (c.Device != 0 && c.Device == later.Device && !twoCarts)
}

// stands reports whether a claim's order has used the coupon, or still may. It returns that order's id if it is known.
func (c claim) stands(a *Attempt, later claim, coupon limitedCoupon) (orderID int64, stands bool, err error) {
	if slices.Contains(a.Who.Typed.Dismissed, c.CustomerID) {
		return 0, false, nil
	}
	orders, err := c.orders(a.View, coupon)
	if err != nil {
		return 0, false, err
	}
	progress, err := a.View.Progress()
	if err != nil {
		return 0, false, err
	}
	mayBePaying := progress.SyncedAt.Before(time.UnixMilli(c.At).Add(orderFollowsWithin))
	for _, order := range orders {
		// A shopper who has left their own order unpaid may start again.
		awaitsPayment := a.Scorer.IsOpen(order) && (mayBePaying || !c.isOwn(later))
		if order.ID != later.OrderID && (a.Scorer.Accepts(order) || awaitsPayment) {
			return order.ID, true, nil
		}
	}
	return c.OrderID, len(orders) == 0 && mayBePaying, nil
}

// orders lists the stored orders that the claim's checkout may have made, or tried again.
func (c claim) orders(view store.View, coupon limitedCoupon) ([]*models.Order, error) {
	const latest = 5
	filter := store.OrderFilter{CustomerID: &c.CustomerID}
	if c.OrderID != 0 {
		filter = store.OrderFilter{IDs: []int64{c.OrderID}}
	}
	orders, err := view.SearchOrders(filter, nil, latest)
	since := time.UnixMilli(c.At).Add(-clockSlack)
	return slices.DeleteFunc(orders, func(order *models.Order) bool {
		isOlder := order.ModifiedAt.Before(since) && order.CreatedAt.Before(since)
		return !slices.Contains(order.Coupons, coupon.code) || isOlder || predates(order, coupon.waiver)
	}), err
}
