package automation

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (s subject) detailsEnv(scorer *engine.Scorer) detailsEnv {
	o, details, checks := s.order, s.order.Details, s.order.Details.Checks
	prints := scorer.PersonalPrints(o)
	e := detailsEnv{
		BillingPostcode: details.Billing.Postcode, BillingTown: details.Billing.Town,
		ShippingPostcode: details.Shipping.Postcode, ShippingTown: details.Shipping.Town,
		ShippingDiffers: o.ShippingDiffers(), ShippingMethod: details.ShippingMethod,
		NewAddress: s.isNew(velocity.Address(prints)), NewPhone: s.isNew(prints.Phone),
		CreatedVia: o.Traces.CreatedVia, Origin: cmp.Or(string(o.Traces.Origin), "SHOPPER"),
		SignedIn: details.SignedIn, IPCountry: details.IPCountry,
		RiskLevel: cmp.Or(checks.RiskLevel, unknown), AVS: cmp.Or(checks.AVS, unknown),
		CVV: cmp.Or(checks.CVV, unknown), ThreeDSecure: cmp.Or(checks.ThreeDSecure, unknown),
	}
	e.Products, e.SKUs = goodsOf(o)
	if details.Discount.IsPositive() {
		discount, _ := scorer.InShopCurrency(o, details.Discount)
		e.Discount = number(scorer.RoundMoney(discount))
	}
	if details.Discount.IsPositive() && !o.TotalUnknown {
		e.DiscountPercent = math.Round(1e6*number(details.Discount)/number(o.Total.Add(details.Discount))) / 1e4
	}
	return e
}

func (s subject) isNew(value models.Fingerprint) bool {
	holdings := s.customer.Holdings
	i, held := slices.BinarySearchFunc(holdings, value, func(holding models.Holding, value models.Fingerprint) int {
		return cmp.Compare(holding.Value, value)
	})
	return value != 0 && (!held || !holdings[i].Precedes(s.order))
}

func goodsOf(o *models.Order) (ids, skus []string) {
	for _, line := range o.Lines {
		for _, id := range []int64{line.ProductID, line.VariationID} {
			if id != 0 {
				ids = append(ids, strconv.FormatInt(id, 10))
			}
		}
		if line.SKU != "" {
			skus = append(skus, line.SKU)
		}
	}
	slices.Sort(ids)
	slices.Sort(skus)
	return slices.Compact(ids), slices.Compact(skus)
}

func newCountsEnv(w velocity.Windows) countsEnv {
	return countsEnv{
		OrdersLastHour: w.Hour.Orders, OrdersLastDay: w.Day.Orders, OrdersLast30Days: w.Month.Orders,
		DeclinesLastHour: w.Hour.Declines, DeclinesLastDay: w.Day.Declines, DeclinesLast30Days: w.Month.Declines,
		ReturnsLastHour: w.Hour.Returns, ReturnsLastDay: w.Day.Returns, ReturnsLast30Days: w.Month.Returns,
		EmailsLastHour: w.Hour.Emails, EmailsLastDay: w.Day.Emails, EmailsLast30Days: w.Month.Emails,
	}
}

// question asks for the counts as they stood at the event.
func (s subject) question(scorer *engine.Scorer) velocity.Question {
	q := velocity.Ask(scorer, s.customer.ID, s.order, s.event.At)
	switch {
	case s.order == nil:
	case s.event.Kind == eventCheckout && s.replayed:
		q.LastOrderID = s.order.ID - 1
	case s.event.Kind == models.EventOrderPlaced, s.event.Kind == models.EventOrderAccepted:
		q.LastOrderID = s.order.ID
	}
	return q
}

// loadCounts reads the counts from the state, if the rule has a use for them.
func (s *subject) loadCounts(rule *compiled, view store.View, scorer *engine.Scorer) (err error) {
	if s.customer != nil && rule.needs()&needsCounts != 0 {
		s.counts, err = s.question(scorer).Count(view, nil)
	}
	return err
}

func newForecastEnv(forecast *training.Forecast) (e forecastEnv) {
	if forecast == nil {
		return e
	}
	e.ReturnForecast, e.ReturnForecastLearned = forecast.Percent(), forecast.Learned
	if forecast.ValueBack != nil {
		e.ReturnForecastValue = number(*forecast.ValueBack)
	}
	return e
}

func (s *subject) loadForecast(rule *compiled, view store.View, scorer *engine.Scorer) (err error) {
	if s.order != nil && rule.needs()&needsForecast != 0 {
		s.forecast, err = training.NewVersions(view).Forecast(scorer, s.order)
	}
	return err
}
