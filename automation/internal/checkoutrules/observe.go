package checkoutrules

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// faults are what could not be found out about a checkout. The rules that need it fail, and the others go on.
type faults struct {
	customer error
	byNeed   map[language.Needs]error
}

func (f faults) of(rule *evaluator.Compiled) error {
	for need, err := range f.byNeed {
		if rule.Needs()&need != 0 {
			return err
		}
	}
	return f.customer
}

// observe reads what the rules need of a checkout, and nothing else.
func (j *Judge) observe(
	ctx context.Context, a *checkout.Attempt, needed language.Needs, lists map[string]map[string]bool,
) (*Visit, faults) {
	order := *a.Order
	order.Lines, order.Details.Reference = slices.Clone(order.Lines), a.Decision.Reference
	v := &Visit{
		Subject: evaluator.Subject{Order: &order, Event: models.Event{
			Kind: evaluator.EventCheckout, At: a.Now.Truncate(time.Second), CustomerID: order.CustomerID,
			Detail: a.Decision.Reference,
		}},
		CheckoutFacts: evaluator.CheckoutFacts{
			Allowlisted:  a.Who.Typed.Allowlisted || a.Who.Account.Allowlisted,
			Enforced:     a.Config.Settings.Checkout.Enforce,
			CanChallenge: a.Shopper.CanChallenge, HasEmail: order.CustomerID != "", Gateway: a.Shopper.Gateway,
			AskedBefore: a.Solved(),
		},
	}
	if a.WaivesGateway(v.Gateway) {
		v.Gateway = "" // no rule turns the shopper away for this payment method
	}
	missed := faults{customer: v.loadCustomer(a), byNeed: map[language.Needs]error{}}
	v.Customer.NearBlock = v.Customer.NearBlock || a.NearBlock()
	load := func(need language.Needs, what string, read func() error) {
		if needed&need == 0 {
			return
		}
		if err := read(); err != nil {
			missed.byNeed[need] = fmt.Errorf("cannot read %s: %w", what, err)
		}
	}
	scorer := a.Scorer
	load(language.NeedsMatches, "whom the details match", func() error { return v.addMatches(a) })
	load(language.NeedsCatalogue, "the products from the shop", func() (err error) {
		scorer, err = j.describeGoods(ctx, scorer, order.Lines)
		return err
	})
	load(language.NeedsForecast, "the return forecast", func() (err error) {
		v.Forecast, err = training.NewVersions(a.View).ForecastBasket(a.Scorer, &order)
		return err
	})
	load(language.NeedsCounts, "the counts", func() (err error) {
		q := v.Question(a.Scorer)
		v.Counts, err = q.Count(a.View, q.Among(j.Backlog.Declines.Items()))
		return err
	})
	v.values, v.blanks = v.Env(scorer, lists), blanksOf(a)
	order.Lines, order.Coupons, v.Forecast = nil, nil, nil // the backlog need not keep a basket twice
	order.Variants = nil
	return v, missed
}

// loadCustomer takes an email that is new, or that many order under, as a customer with no past.
func (v *Visit) loadCustomer(a *checkout.Attempt) error {
	v.Customer = newcomer(v.Order)
	stored, err := a.Who.Typed.Customer()
	if stored != nil && !stored.Own.Placeholder {
		stored.Email = v.Order.Email // a customer with no order can have none
		v.Customer, v.Known, v.Tags = stored, true, a.Who.Typed.Tags
	}
	return err
}

func newcomer(order *models.Order) *models.Customer {
	customer := models.NewCustomer(order.CustomerID)
	customer.Email, customer.Name = order.Email, order.Name
	return customer
}

// addMatches gives the customer the neighbours that the order would bring them.
func (v *Visit) addMatches(a *checkout.Attempt) error {
	matches, err := a.Matches()
	if err != nil || len(matches) == 0 {
		return err
	}
	var ids []string
	for _, match := range matches {
		if v.Customer.Neighbours.Linked == 0 || !slices.Contains(a.Who.Typed.Linked, match.LinkedID) {
			ids = append(ids, match.LinkedID)
		}
	}
	others, err := a.View.Customers(ids)
	if err != nil {
		return err
	}
	v.Customer.Coupons = evaluator.WithCouponsOf(a.Scorer, v.Order, v.Customer.Coupons)
	for _, other := range others {
		v.Customer.Neighbours = v.Customer.Neighbours.Plus(engine.NeighbourOf(v.Customer, other))
	}
	a.Scorer.Conclude(v.Customer)
	return nil
}

// describeGoods gives lines their categories, and their SKUs where the caller sent none. It also gives a scorer that
// knows those categories.
func (j *Judge) describeGoods(
	ctx context.Context, scorer *engine.Scorer, lines []models.Line,
) (*engine.Scorer, error) {
	var ids []int64
	for _, line := range lines {
		ids = append(ids, line.ProductID, line.VariationID)
	}
	products, err := j.catalogue.Products(ctx, ids)
	for i, line := range lines {
		lines[i].Categories = products[line.ProductID].Categories
		lines[i].SKU = cmp.Or(line.SKU, products[line.VariationID].SKU, products[line.ProductID].SKU)
	}
	if shop := scorer.Shop(); !woo.AllWithin(products, shop.Categories) {
		shop.Categories = j.catalogue.Categories()
		scorer = engine.New(scorer.Settings(), shop)
	}
	return scorer, err
}

// A caller can leave out any part of the order. Read as a zero, that would make order.total < 5 and
// order.billingCountry != "US" true of everybody. So a rule matches only if it does whatever the blanks hold.

// blanksOf lists the fields that a checkout has not given.
func blanksOf(a *checkout.Attempt) (blanks []string) {
	order, basket := a.Order, a.Shopper.Basket
	note := func(blank bool, fields ...string) {
		if blank {
			blanks = append(blanks, fields...)
		}
	}
	_, hasDiscount := basket.Discount.Value()
	noBasket := order.TotalUnknown && len(order.Lines) == 0 && len(order.Coupons) == 0
	noBilling := *a.Shopper.Billing == checkout.Address{}
	noAddress := noBilling && *a.Shopper.Shipping == checkout.Address{}
	_, hasRate := a.Scorer.InShopCurrency(order, order.Total)

	note(order.TotalUnknown, "order.total", "order.originalTotal", "order.discountPercent")
	note(!hasRate, "order.total", "order.discount")
	note(!hasDiscount && (noBasket || len(order.Coupons) > 0), "order.discount", "order.discountPercent")
	note(len(order.Lines) == 0, "order.units", "order.products", "order.skus", "order.categories", "order.multiVariant")
	note(len(order.Lines) == 0, "order.returnForecast", "order.returnForecastValue")
	note(order.TotalUnknown || !hasRate, "order.returnForecastValue")
	note(noBasket, "order.coupons")
	note(noBasket && basket.ShippingMethod == "", "order.shippingMethod")
	note(noBasket && basket.Currency == "", "order.currency")
	note(woo.CountryCode(order.BillingCountry) == "", "order.billingCountry")
	note(noBilling, "order.billingPostcode", "order.billingTown", "order.shippingDiffers")
	note(noAddress, "order.shippingCountry", "order.shippingPostcode", "order.shippingTown", "order.newAddress")
	note(noAddress && a.Shopper.Phone == "", "order.newPhone")
	note(order.Gateway == "" && (order.TotalUnknown || !order.Total.IsZero()), "order.gateway")
	note(order.Traces.CreatedVia == "", "order.createdVia")
	note(order.Email == "", "customer.email", "customer.emailDomain", "customer.disposableEmail")
	return blanks
}
