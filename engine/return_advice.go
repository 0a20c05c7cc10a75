package engine

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

// adviser gathers the reasons for each action. The most careful action that has any is advised.
type adviser struct {
	*Scorer
	signalList
	order    *models.Order
	customer *models.Customer

	review, inspect, refund []string
}

// AdviseOnReturn says what to do if a return of an order is requested. customer is nil if the order has no identified
// customer. It never advises refusing, since shoppers have legal rights whatever their history.
func (s *Scorer) AdviseOnReturn(order *models.Order, customer *models.Customer) models.ReturnAdvice {
	if customer == nil {
		customer = models.NewCustomer("")
	}
	a := adviser{Scorer: s, signalList: signalList{wordless: s.wordless}, order: order, customer: customer}
	a.checkPayment()
	switch {
	case s.IsOpen(order) && order.Traces.Payment != models.PaymentOnDelivery:
		a.checkBlocksAndDisputes()
		a.note(&a.refund, true, "The order has not been sent, so there is nothing to inspect: stop the parcel")
	case customer.Allowlisted():
		a.note(&a.refund, true, "The customer is allowlisted")
	default:
		a.checkBlocksAndDisputes()
		a.checkHistory()
		a.checkGoods()
		a.addRefundReasons()
	}
	switch {
	case len(a.review) > 0:
		return models.ReturnAdvice{Action: models.ReturnReview, Reasons: append(a.review, a.inspect...)}
	case len(a.inspect) > 0:
		return models.ReturnAdvice{Action: models.ReturnInspectFirst, Reasons: a.inspect}
	}
	return models.ReturnAdvice{Action: models.ReturnRefundAtOnce, Reasons: a.refund}
}

func (a *adviser) note(reasons *[]string, holds bool, format string, args ...any) {
	if holds {
		*reasons = append(*reasons, a.sprintf(format, args...))
	}
}

func (a *adviser) disputes(status models.DisputeStatus) (count int) {
	for _, dispute := range a.order.Disputes {
		if dispute.Status == status {
			count++
		}
	}
	return count
}

// checkPayment looks for money that would be refunded twice, or that was never paid.
func (a *adviser) checkPayment() {
	order, returned := a.order, a.ReturnOf(a.order)
	switch meaning := a.MeaningOf(order); {
	case a.disputes(models.DisputeOpen) > 0:
		a.note(&a.review, true, "The payment is disputed, so a refund could pay the shopper twice")
	case a.disputes(models.DisputeLost) > 0:
		a.note(&a.review, true, "The money has gone back already, by a lost dispute")
	case returned != nil && returned.Full, meaning == models.MeaningCancelled && len(order.Refunds) > 0:
		a.note(&a.review, true, "The order has been refunded already")
	case meaning == models.MeaningCancelled:
		a.note(&a.review, true, "The order was cancelled: check whether the shop has any money for it")
	case meaning == models.MeaningUnpaid, meaning == models.MeaningRefused && unpaidOnDelivery(order):
		a.note(&a.review, true, "The order has not been paid, so there may be nothing to refund")
	case order.Traces.Uncaptured:
		a.note(&a.review, true, "The payment was only authorised, so void it in place of a refund")
	case a.IsOpen(order) && order.Traces.Payment == models.PaymentOnDelivery:
		a.note(&a.review, true, "The cash is due on delivery, so there may be nothing to refund")
	}
}

// checkBlocksAndDisputes looks for what a person should see before any money is refunded.
func (a *adviser) checkBlocksAndDisputes() {
	if a.customer.Allowlisted() {
		return
	}
	stats, blocked := a.customer.Own.Stats, a.customer.Neighbours.Blocked
	lost, open := stats.DisputesLost-a.disputes(models.DisputeLost), stats.DisputesOpen-a.disputes(models.DisputeOpen)
	a.note(&a.review, a.customer.Blocked(), "The customer is blocked")
	a.note(&a.review, lost > 0, "The shop lost %s on their other orders", text.Count(lost, "dispute"))
	a.note(&a.review, open > 0, "Has %s on other orders", text.Count(open, "open dispute"))
	a.note(&a.review, blocked > 0, "Linked to %s", text.Count(blocked, "blocked account"))
}

func (a *adviser) checkHistory() {
	own, rating, concerns := a.customer.Own, a.customer.Rating(), a.customer.Concerns()
	risk, risky := own.ReturnRisk, a.customer.Neighbours.HighRisk
	a.note(&a.review, risk.Tier == models.TierSerialReturner, "A serial returner, with a return risk of %d", risk.Score)
	a.note(&a.inspect, a.IsUnusual(own.Unusual), "%s", own.Unusual)
	a.note(&a.inspect, risk.Tier == models.TierHigh, "The return risk is high, at %d", risk.Score)
	a.note(&a.inspect, rating.Segment.HighRisk(), "The trust score is only %d", rating.Score)
	for _, signal := range own.Signals {
		a.note(&a.inspect, signal.Code == codeWardrobing.name, "%s", signal.Reason)
	}
	returnsAll := slices.Contains(concerns, models.ConcernAllReturned) && !a.returnsAreUsual(own.Unusual)
	a.note(&a.inspect, returnsAll, "Returned all %d orders in full", own.Stats.Orders)
	a.note(&a.inspect, risky > 0, "Linked to %s", text.Count(risky, "high-risk account"))
	a.note(&a.inspect, slices.Contains(concerns, models.ConcernCouponReused),
		"Used a coupon that a linked account had used already")
}

// checkGoods looks for a large order or a late request, unless the customer is trusted.
func (a *adviser) checkGoods() {
	if a.customer.Rating().Score >= a.settings.Segments.Trusted {
		return
	}
	limits := a.settings.ReturnAdvice
	if value := a.ValueOf(a.order); value != nil {
		a.note(&a.inspect, value.GreaterThanOrEqual(limits.InspectValue),
			"A large order, of %s, from a customer who is not yet trusted", a.money(*value))
	}
	if asked := a.order.Traces.WithdrawalAt; !asked.IsZero() {
		days := int(asked.Sub(a.DeliveredAt(a.order)) / day)
		a.note(&a.inspect, days > limits.LateDays, "Asked for about %s after delivery", text.Count(days, "day"))
	}
}

func (a *adviser) addRefundReasons() {
	own, rating := a.customer.Own, a.customer.Rating()
	segment := lazily(func() string { return strings.ToLower(string(rating.Segment)) })
	a.note(&a.refund, own.Scored && rating.Score >= a.settings.Segments.Trusted,
		"The trust score is %d (%s)", rating.Score, segment)
	a.note(&a.refund, own.Stats.Orders > 1 && own.Stats.RefundedOrders == 0,
		"No return in %s", text.Count(own.Stats.Orders, "order"))
	a.note(&a.refund, own.Unusual.Known(), "%s", own.Unusual)
	a.note(&a.refund, true, "Nothing in the customer's record or the order calls for a closer look")
}
