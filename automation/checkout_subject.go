package automation

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// faults are what could not be found out about a checkout. The rules that need it fail, and the others go on.
type faults struct {
	customer error
	byNeed   map[needs]error
}

func (f faults) of(rule *compiled) error {
	for need, err := range f.byNeed {
		if rule.needs()&need != 0 {
			return err
		}
	}
	return f.customer
}

// observe reads what the rules need of a checkout, and nothing else.
func (k *Checkouts) observe(ctx context.Context, a *checkout.Attempt, set *checkoutSet) (*visit, faults) {
	order := *a.Order
	order.Lines, order.Details.Reference = slices.Clone(order.Lines), a.Decision.Reference
	v := &visit{
		subject: subject{order: &order, event: models.Event{
			Kind: eventCheckout, At: a.Now.Truncate(time.Second), CustomerID: order.CustomerID,
			Detail: a.Decision.Reference,
		}},
		till: till{
			allowlisted: a.Who.Typed.Allowlisted || a.Who.Account.Allowlisted, enforced: a.Settings.Checkout.Enforce,
			canChallenge: a.Shopper.CanChallenge, hasEmail: order.CustomerID != "", gateway: a.Shopper.Gateway,
			askedBefore: a.Solved(), letThrough: a.LetThrough(),
		},
	}
	missed := faults{customer: v.loadCustomer(a), byNeed: map[needs]error{}}
	load := func(need needs, what string, read func() error) {
		if set.needs&need == 0 {
			return
		}
		if err := read(); err != nil {
			missed.byNeed[need] = fmt.Errorf("cannot read %s: %w", what, err)
		}
	}
	scorer := a.Scorer
	load(needsTags, "the tags", func() error { return v.loadTags(a) })
	load(needsMatches, "whom the details match", func() error { return v.addMatches(a) })
	load(needsCatalogue, "the products from the shop", func() (err error) {
		scorer, err = k.describeGoods(ctx, scorer, order.Lines)
		return err
	})
	load(needsForecast, "the return forecast", func() (err error) {
		v.forecast, err = training.NewVersions(a.View).ForecastBasket(a.Scorer, &order)
		return err
	})
	load(needsCounts, "the counts", func() (err error) {
		q := v.question(a.Scorer)
		v.counts, err = q.Count(a.View, k.backlog.declinesFor(q))
		return err
	})
	v.env, v.blanks = v.subject.env(scorer, set.lists), blanksOf(a)
	order.Lines, order.Coupons, v.forecast = nil, nil, nil // the backlog need not keep a basket twice
	return v, missed
}

// loadCustomer takes an email that is new, or that many order under, as a customer with no past.
func (v *visit) loadCustomer(a *checkout.Attempt) error {
	v.customer = newcomer(v.order)
	if a.Who.Typed.Segment == "" {
		return nil
	}
	customers, err := a.View.Customers([]string{v.order.CustomerID})
	if stored := customers[v.order.CustomerID]; stored != nil && !stored.Own.Placeholder {
		stored.Email = v.order.Email // a customer with no order can have none
		v.customer, v.known = stored, true
	}
	return err
}

func newcomer(order *models.Order) *models.Customer {
	customer := models.NewCustomer(order.CustomerID)
	customer.Email, customer.Name = order.Email, order.Name
	return customer
}

func (v *visit) loadTags(a *checkout.Attempt) error {
	if !v.known || !a.Who.Typed.HasTags {
		return nil
	}
	tags, err := a.View.TagsOf([]string{v.customer.ID})
	v.tags = tags[v.customer.ID]
	return err
}

// addMatches gives the customer the neighbours that the order would bring them.
func (v *visit) addMatches(a *checkout.Attempt) error {
	matches, err := a.Matches()
	if err != nil || len(matches) == 0 {
		return err
	}
	var linked map[string][]models.Link
	if v.customer.Neighbours.Linked > 0 {
		if linked, err = a.View.Links([]string{v.customer.ID}); err != nil {
			return err
		}
	}
	var ids []string
	for _, match := range matches {
		isThisOne := func(link models.Link) bool { return link.LinkedID == match.LinkedID }
		if !slices.ContainsFunc(linked[v.customer.ID], isThisOne) {
			ids = append(ids, match.LinkedID)
		}
	}
	others, err := a.View.Customers(ids)
	if err != nil {
		return err
	}
	v.customer.Coupons = withCouponsOf(a.Scorer, v.order, v.customer.Coupons)
	for _, other := range others {
		v.customer.Neighbours = v.customer.Neighbours.Plus(engine.NeighbourOf(v.customer, other))
	}
	a.Scorer.Conclude(v.customer)
	return nil
}

// withCouponsOf gives a customer's first uses of coupons as they will be once an order is accepted.
func withCouponsOf(scorer *engine.Scorer, order *models.Order, earlier []models.CouponUse) []models.CouponUse {
	uses := slices.Clone(earlier)
	for _, code := range scorer.CouponsOf(order) {
		// A second on, it comes after every use that is known.
		uses = append(uses, models.CouponUse{Code: code, At: order.CreatedAt.Add(time.Second), OrderID: order.ID})
	}
	slices.SortStableFunc(uses, func(a, b models.CouponUse) int { return strings.Compare(a.Code, b.Code) })
	return slices.CompactFunc(uses, func(a, b models.CouponUse) bool { return a.Code == b.Code })
}

// describeGoods gives lines their categories, and their SKUs where the caller sent none. It also gives a scorer that
// knows those categories.
func (k *Checkouts) describeGoods(
	ctx context.Context, scorer *engine.Scorer, lines []models.Line,
) (*engine.Scorer, error) {
	var ids []int64
	for _, line := range lines {
		ids = append(ids, line.ProductID, line.VariationID)
	}
	products, err := k.catalogue.Products(ctx, ids)
	for i, line := range lines {
		lines[i].Categories = products[line.ProductID].Categories
		lines[i].SKU = cmp.Or(line.SKU, products[line.VariationID].SKU, products[line.ProductID].SKU)
	}
	if shop := scorer.Shop(); !woo.AllWithin(products, shop.Categories) {
		shop.Categories = k.catalogue.Categories()
		scorer = engine.New(scorer.Settings(), shop)
	}
	return scorer, err
}

// beforePayment gives a stored order as its checkout saw it.
func beforePayment(order *models.Order) *models.Order {
	unpaid := *order
	unpaid.Status, unpaid.PaidAt, unpaid.CompletedAt = models.StatusPending, time.Time{}, time.Time{}
	unpaid.Refunds, unpaid.Disputes, unpaid.Details.Checks = nil, nil, models.CardChecks{}
	unpaid.Traces.FulfilledAt, unpaid.Traces.Statuses = time.Time{}, nil
	unpaid.Fingerprints.Payments = nil // but for a saved one, the card is known only once it is charged
	return &unpaid
}

// tryAtCheckout turns a stored order and its customer, as they stand, into a checkout.
func (s *subject) tryAtCheckout(scorer *engine.Scorer) *checkoutFiring {
	customer := *s.customer
	if scorer.Accepts(s.order) {
		customer.Own.Stats.AcceptedOrders--
	}
	s.customer, s.order, s.event.Kind = &customer, beforePayment(s.order), eventCheckout
	return &checkoutFiring{till: tillOf(*s)}
}
