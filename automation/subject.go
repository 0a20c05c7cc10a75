package automation

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// subject is what a rule is put to.
type subject struct {
	event    models.Event
	customer *models.Customer // nil for an attack
	order    *models.Order
	tags     []string
	counts   *velocity.Counts   // nil unless the rule has a use for them
	forecast *training.Forecast // likewise
	replayed bool
}

func (s subject) env(scorer *engine.Scorer, lists map[string]map[string]bool) *env {
	e := &env{Lists: lists, Event: s.eventEnv(scorer)}
	if s.customer != nil {
		e.Customer = s.customerEnv()
		e.Customer.Worth = number(scorer.WorthOf(s.customer.Own.Stats).Amount)
		e.Customer.DisposableEmail = isDisposable(e.Customer.EmailDomain, lists)
	}
	if counts := s.counts; counts != nil {
		e.Customer.countsEnv = newCountsEnv(counts.Customer)
		e.Address, e.Phone, e.IP = newCountsEnv(counts.Address), newCountsEnv(counts.Phone), newCountsEnv(counts.IP)
	}
	if s.order != nil {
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

func (s subject) daysSince(at time.Time) int {
	if at.IsZero() {
		return 0
	}
	return max(int(s.event.At.Sub(at).Hours()/24), 0)
}

func (s subject) customerEnv() customerEnv {
	c := s.customer
	stats, risk, brackets := c.Own.Stats, c.Own.ReturnRisk, c.Own.Bracketing
	_, domain, _ := strings.Cut(c.Email, "@")
	var codes []string
	for _, signal := range c.Signals() {
		codes = append(codes, signal.Code)
	}
	return customerEnv{
		Email: c.Email, EmailDomain: domain, Score: c.Rating().Score, Segment: string(c.Rating().Segment), Scored: c.Own.Scored,
		Signals: slices.Compact(codes), Tags: s.tags, Blocked: c.Blocked(), Allowlisted: c.Allowlisted(), Flagged: c.Flag != nil,
		Concerns: texts(c.Concerns()), RefusedParcels: stats.RefusedParcels,
		AgeDays: s.daysSince(stats.FirstSeenAt), DaysSinceLastOrder: s.daysSince(stats.LastOrderAt),
		Orders: stats.Orders, LiveOrders: stats.LiveOrders, CleanOrders: stats.CleanOrders(), CancelledOrders: stats.CancelledOrders,
		RefundedOrders: stats.RefundedOrders, FullRefunds: stats.FullRefunds, ReturnRate: stats.ReturnRate(),
		UnitsBought: stats.UnitsBought, UnitsReturned: stats.UnitsReturned,
		OrderValue: number(stats.OrderValue), RefundValue: number(stats.RefundValue), NetValue: number(stats.NetValue()),
		AverageOrderValue: number(stats.AverageOrderValue()), OrdersWithoutValue: stats.OrdersWithoutValue,
		CouponOrders: stats.CouponOrders, RefundedCouponOrders: stats.RefundedCouponOrders,
		Disputes: stats.Disputes(), DisputesOpen: stats.DisputesOpen, DisputesWon: stats.DisputesWon, DisputesLost: stats.DisputesLost,
		ShippingAddresses: stats.ShippingAddresses, OrdersAbroad: stats.OrdersAbroad, TaintedDevices: stats.TaintedDevices,
		LinkedAccounts: c.Neighbours.Linked, LinkedHighRisk: c.Neighbours.HighRisk, LinkedBlocked: c.Neighbours.Blocked,
		Unusualness: c.Own.Unusual.Unusualness, UnusualItems: c.Own.Unusual.Excess(),
		ReturnRisk: risk.Score, ReturnRiskTier: string(risk.Tier), MultiVariantOrders: brackets.MultiVariantOrders,
		BracketedOrders: brackets.BracketedOrders, BracketingLikelihood: brackets.Likelihood, ConfirmedBracketer: brackets.Confirmed,
	}
}

func (s subject) orderEnv(scorer *engine.Scorer) orderEnv {
	o, stats := s.order, s.customer.Own.Stats
	e := orderEnv{
		ID: int(o.ID), OriginalTotal: number(o.Total), Currency: o.Currency, Status: o.Status, Gateway: o.Gateway,
		Number: o.Number(), Meaning: string(scorer.At(s.event.At).MeaningOf(o)), Coupons: scorer.CouponsOf(o),
		BillingCountry: o.BillingCountry, ShippingCountry: o.ShippingCountry, MultiVariant: scorer.BracketOf(o, nil) != nil,
	}
	e.detailsEnv, e.forecastEnv = s.detailsEnv(scorer), newForecastEnv(s.forecast)
	if o.ID == 0 {
		e.Number = ""
	}
	if value := scorer.ValueOf(o); value != nil {
		e.Total = number(*value)
	}
	if returned := scorer.ReturnOf(o); returned != nil && e.OriginalTotal > 0 {
		e.RefundedPercent = math.Round(1e6*number(returned.Amount)/e.OriginalTotal) / 1e4
	}
	e.ReturnAdvice = string(scorer.At(s.event.At).AdviseOnReturn(o, s.customer).Action)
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

func (s subject) eventEnv(scorer *engine.Scorer) eventEnv {
	event := s.event
	e := eventEnv{
		PreviousTier: event.PreviousStatus, PreviousStatus: event.PreviousStatus, Reason: event.Detail, Outcome: event.Detail,
		Alert: event.Code, Signal: event.Code, Actor: event.Actor,
	}
	if moved := event.Score; moved != nil {
		e.PreviousScore, e.PreviousSegment, e.Change, e.Cause = moved.From.Score, string(moved.From.Segment), moved.To.Score-moved.From.Score, string(moved.Cause)
	}
	for _, kind := range event.Via.Names() {
		e.Via = append(e.Via, string(kind))
	}
	if attack := event.Attack; attack != nil {
		e.Scope, e.Declines, e.Attempts, e.Repeat = string(attack.Scope), attack.Declines, attack.Attempts, attack.Repeat
	}
	if s.order != nil && event.RefundID != 0 {
		for _, refund := range s.order.Refunds {
			if amount, _ := scorer.InShopCurrency(s.order, refund.Amount); refund.ID == event.RefundID {
				e.RefundAmount = number(scorer.RoundMoney(amount))
			}
		}
	}
	return e
}
