package evaluator

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Subject is what a rule is put to.
type Subject struct {
	Event    models.Event
	Customer *models.Customer // nil for an attack
	Order    *models.Order
	Tags     []string
	Counts   *velocity.Counts   // nil unless the rule has a use for them
	Forecast *training.Forecast // likewise
	Replayed bool
}

func (s Subject) Env(scorer *engine.Scorer, lists map[string]map[string]bool) *language.Env {
	e := &language.Env{Lists: lists, Event: s.eventEnv(scorer)}
	if s.Customer != nil {
		e.Customer = s.customerEnv()
		e.Customer.Worth = number(scorer.WorthOf(s.Customer.Own.Stats).Amount)
		e.Customer.DisposableEmail = language.IsDisposable(e.Customer.EmailDomain, lists)
	}
	if counts := s.Counts; counts != nil {
		e.Customer.CountsEnv = newCountsEnv(counts.Customer)
		e.Address, e.Phone, e.IP = newCountsEnv(counts.Address), newCountsEnv(counts.Phone), newCountsEnv(counts.IP)
	}
	if s.Order != nil {
		e.Order = s.orderEnv(scorer)
	}
	return e
}

// number is quicker than the library's exact conversion, and gives the same for any amount that a shop has.
func number(amount decimal.Decimal) float64 {
	if exponent := amount.Exponent(); exponent <= 0 && exponent >= -12 && amount.NumDigits() <= 15 {
		return float64(amount.CoefficientInt64()) / math.Pow10(int(-exponent))
	}
	return amount.InexactFloat64()
}

func (s Subject) daysSince(at time.Time) int {
	if at.IsZero() {
		return 0
	}
	return max(int(s.Event.At.Sub(at).Hours()/24), 0)
}

func (s Subject) customerEnv() language.CustomerEnv {
	c := s.Customer
	stats, risk, brackets := c.Own.Stats, c.Own.ReturnRisk, c.Own.Bracketing
	_, domain, _ := strings.Cut(c.Email, "@")
	var codes []string
	for _, signal := range c.Signals() {
		codes = append(codes, signal.Code)
	}
	return language.CustomerEnv{
		Email: c.Email, EmailDomain: domain, Score: c.Rating().Score, Segment: string(c.Rating().Segment),
		Scored:  c.Own.Scored,
		Signals: slices.Compact(codes), Tags: s.Tags, Blocked: c.Blocked(), Allowlisted: c.Allowlisted(),
		Flagged:  c.Flag != nil,
		Concerns: language.Texts(c.Concerns()), RefusedParcels: stats.RefusedParcels,
		AgeDays: s.daysSince(stats.FirstSeenAt), DaysSinceLastOrder: s.daysSince(stats.LastOrderAt),
		Orders: stats.Orders, LiveOrders: stats.LiveOrders, CleanOrders: stats.CleanOrders(),
		CancelledOrders: stats.CancelledOrders,
		RefundedOrders:  stats.RefundedOrders, FullRefunds: stats.FullRefunds, ReturnRate: stats.ReturnRate(),
		UnitsBought: stats.UnitsBought, UnitsReturned: stats.UnitsReturned,
		OrderValue: number(stats.OrderValue), RefundValue: number(stats.RefundValue),
		NetValue:          number(stats.NetValue()),
		AverageOrderValue: number(stats.AverageOrderValue()), OrdersWithoutValue: stats.OrdersWithoutValue,
		CouponOrders: stats.CouponOrders, RefundedCouponOrders: stats.RefundedCouponOrders,
		Disputes: stats.Disputes(), DisputesOpen: stats.DisputesOpen, DisputesWon: stats.DisputesWon,
		DisputesLost:      stats.DisputesLost,
		ShippingAddresses: stats.ShippingAddresses, OrdersAbroad: stats.OrdersAbroad,
		TaintedDevices: stats.TaintedDevices,
		LinkedAccounts: c.Neighbours.Linked, LinkedHighRisk: c.Neighbours.HighRisk, LinkedBlocked: c.Neighbours.Blocked,
		Unusualness: c.Own.Unusual.Unusualness, UnusualItems: c.Own.Unusual.Excess(),
		ReturnRisk: risk.Score, ReturnRiskTier: string(risk.Tier), MultiVariantOrders: brackets.MultiVariantOrders,
		BracketedOrders: brackets.BracketedOrders, BracketingLikelihood: brackets.Likelihood,
		ConfirmedBracketer: brackets.Confirmed,
	}
}

func (s Subject) orderEnv(scorer *engine.Scorer) language.OrderEnv {
	o, stats := s.Order, s.Customer.Own.Stats
	e := language.OrderEnv{
		ID: int(o.ID), OriginalTotal: number(o.Total), Currency: o.Currency, Status: o.Status, Gateway: o.Gateway,
		Number: o.Number(), Meaning: string(scorer.At(s.Event.At).MeaningOf(o)), Coupons: scorer.CouponsOf(o),
		BillingCountry: o.BillingCountry, ShippingCountry: o.ShippingCountry,
		MultiVariant: scorer.BracketOf(o, nil) != nil,
	}
	e.DetailsEnv, e.ForecastEnv = s.detailsEnv(scorer), newForecastEnv(s.Forecast)
	if o.ID == 0 {
		e.Number = ""
	}
	if value := scorer.ValueOf(o); value != nil {
		e.Total = number(*value)
	}
	if returned := scorer.ReturnOf(o); returned != nil && e.OriginalTotal > 0 {
		e.RefundedPercent = math.Round(1e6*number(returned.Amount)/e.OriginalTotal) / 1e4
	}
	e.ReturnAdvice = string(scorer.At(s.Event.At).AdviseOnReturn(o, s.Customer).Action)
	others := stats.AcceptedOrders
	if scorer.Accepts(o) {
		others--
	}
	// Two orders that arrive together are both accepted, and then the earlier is the first.
	e.IsFirst = others == 0 || (o.CreatedAt.Equal(stats.FirstSeenAt) && stats.LastOrderAt.After(o.CreatedAt))
	for _, line := range o.Lines {
		e.Units += line.Quantity
		for _, id := range line.Categories {
			e.Categories = slices.AppendSeq(e.Categories, scorer.Lineage(id))
		}
	}
	slices.Sort(e.Categories)
	e.Categories = slices.Compact(e.Categories)
	return e
}

func (s Subject) eventEnv(scorer *engine.Scorer) language.EventEnv {
	event := s.Event
	e := language.EventEnv{
		PreviousTier: event.PreviousStatus, PreviousStatus: event.PreviousStatus, Reason: event.Detail,
		Outcome: event.Detail,
		Alert:   event.Code, Signal: event.Code, Actor: event.Actor,
	}
	if moved := event.Score; moved != nil {
		e.PreviousScore, e.PreviousSegment = moved.From.Score, string(moved.From.Segment)
		e.Change, e.Cause = moved.To.Score-moved.From.Score, string(moved.Cause)
	}
	for _, kind := range event.Via.Names() {
		e.Via = append(e.Via, string(kind))
	}
	if attack := event.Attack; attack != nil {
		e.Scope, e.Repeat = string(attack.Scope), attack.Repeat
		e.Declines, e.Attempts = attack.Declines, attack.Attempts
	}
	if s.Order != nil && event.RefundID != 0 {
		for _, refund := range s.Order.Refunds {
			if amount, _ := scorer.InShopCurrency(s.Order, refund.Amount); refund.ID == event.RefundID {
				e.RefundAmount = number(scorer.RoundMoney(amount))
			}
		}
	}
	return e
}

func (s Subject) detailsEnv(scorer *engine.Scorer) language.DetailsEnv {
	o, details, checks := s.Order, s.Order.Details, s.Order.Details.Checks
	prints := scorer.PersonalPrints(o)
	e := language.DetailsEnv{
		BillingPostcode: details.Billing.Postcode, BillingTown: details.Billing.Town,
		ShippingPostcode: details.Shipping.Postcode, ShippingTown: details.Shipping.Town,
		ShippingDiffers: o.ShippingDiffers(), ShippingMethod: details.ShippingMethod,
		NewAddress: s.isNew(velocity.Address(prints)), NewPhone: s.isNew(prints.Phone),
		CreatedVia: o.Traces.CreatedVia, Origin: cmp.Or(string(o.Traces.Origin), "SHOPPER"),
		SignedIn: details.SignedIn, IPCountry: details.IPCountry,
		RiskLevel: cmp.Or(checks.RiskLevel, language.Unknown), AVS: cmp.Or(checks.AVS, language.Unknown),
		CVV: cmp.Or(checks.CVV, language.Unknown), ThreeDSecure: cmp.Or(checks.ThreeDSecure, language.Unknown),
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

func (s Subject) isNew(value models.Fingerprint) bool {
	holdings := s.Customer.Holdings
	i, held := slices.BinarySearchFunc(holdings, value, func(holding models.Holding, value models.Fingerprint) int {
		return cmp.Compare(holding.Value, value)
	})
	return value != 0 && (!held || !holdings[i].Precedes(s.Order))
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

func newCountsEnv(w velocity.Windows) language.CountsEnv {
	return language.CountsEnv{
		OrdersLastHour: w.Hour.Orders, OrdersLastDay: w.Day.Orders, OrdersLast30Days: w.Month.Orders,
		DeclinesLastHour: w.Hour.Declines, DeclinesLastDay: w.Day.Declines, DeclinesLast30Days: w.Month.Declines,
		ReturnsLastHour: w.Hour.Returns, ReturnsLastDay: w.Day.Returns, ReturnsLast30Days: w.Month.Returns,
		EmailsLastHour: w.Hour.Emails, EmailsLastDay: w.Day.Emails, EmailsLast30Days: w.Month.Emails,
	}
}

// Question asks for the counts as they stood at the event.
func (s Subject) Question(scorer *engine.Scorer) velocity.Question {
	q := velocity.Ask(scorer, s.Customer.ID, s.Order, s.Event.At)
	switch {
	case s.Order == nil:
	case s.Event.Kind == EventCheckout && s.Replayed:
		q.LastOrderID = s.Order.ID - 1
	case s.Event.Kind == models.EventOrderPlaced, s.Event.Kind == models.EventOrderAccepted:
		q.LastOrderID = s.Order.ID
	}
	return q
}

// LoadCounts reads the counts from the state, if the rule has a use for them.
func (s *Subject) LoadCounts(rule *Compiled, view store.View, scorer *engine.Scorer) (err error) {
	if s.Customer != nil && rule.Needs()&language.NeedsCounts != 0 {
		s.Counts, err = s.Question(scorer).Count(view, nil)
	}
	return err
}

func newForecastEnv(forecast *training.Forecast) (e language.ForecastEnv) {
	if forecast == nil {
		return e
	}
	e.ReturnForecast, e.ReturnForecastLearned = forecast.Percent(), forecast.Learned
	if forecast.ValueBack != nil {
		e.ReturnForecastValue = number(*forecast.ValueBack)
	}
	return e
}

func (s *Subject) LoadForecast(rule *Compiled, view store.View, scorer *engine.Scorer) (err error) {
	if s.Order != nil && rule.Needs()&language.NeedsForecast != 0 {
		s.Forecast, err = training.NewVersions(view).Forecast(scorer, s.Order)
	}
	return err
}
