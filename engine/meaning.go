package engine

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

// This file, shipment.go and returns.go decide what an order means. No other code interprets a status.

// StatusMeaning is what a status means in this shop: from the settings, else from the orders, else from its name.
func (s *Scorer) StatusMeaning(status string) models.Meaning {
	if meaning, known := s.meanings[status]; known {
		return meaning
	}
	return cmp.Or(statuses.OfName(status), models.MeaningUnpaid)
}

// classified is an order with everything that is decided about it at one moment.
type classified struct {
	*models.Order
	meaning  models.Meaning
	returned *Return

	counted   bool
	refused   bool // a parcel that the customer would not take
	cancelled bool // by the customer, as far as can be told
	// shipsAt is when the order will count as shipped by age alone, or zero.
	shipsAt time.Time
}

// classify decides what an order means at a moment. At the zero time, every order is old enough to be shipped.
func (s *Scorer) classify(order *models.Order, now time.Time) classified {
	shipping := s.shipmentOf(order)
	r := classified{Order: order, returned: s.returnAfter(order, shipping)}
	if shipping.byAge && now.Before(shipping.at) && !now.IsZero() && r.returned == nil {
		r.shipsAt = shipping.at
		shipping = shipment{}
	}
	r.meaning = s.meaningAfter(order, shipping, r.returned)
	if order.PartOf != 0 || (order.Traces.Misdated && !s.settings.Understanding.CountMisdated) {
		return r
	}
	isSale := s.isSale(order)
	r.counted = len(order.Disputes) > 0 || (isSale && s.countsAs(r))
	r.refused = isSale && r.meaning == models.MeaningRefused && !order.Excused && unpaidOnDelivery(order)
	r.cancelled = isSale && !r.counted && !order.Excused &&
		r.meaning == models.MeaningCancelled && s.StatusMeaning(order.Status) == models.MeaningCancelled &&
		s.wasAccepted(order)
	return r
}

func (s *Scorer) meaningAfter(order *models.Order, shipping shipment, returned *Return) models.Meaning {
	status := s.StatusMeaning(order.Status)
	onDelivery := order.Traces.Payment == models.PaymentOnDelivery
	cancelled := status == models.MeaningCancelled || order.Status == models.StatusFailed
	switch {
	case returned != nil && (returned.Full || cancelled || status == models.MeaningReturned):
		return models.MeaningReturned
	case returned != nil:
		return models.MeaningSent
	case status == models.MeaningRefused, onDelivery && cancelled && shipping.shipped && !shipping.presumed:
		return models.MeaningRefused
	case status == models.MeaningReturned && shipping.cashUncollected:
		return models.MeaningRefused
	case status == models.MeaningReturned && !shipping.shipped, refundedBefore(order, shipping):
		return models.MeaningCancelled
	case status == models.MeaningReturned: // by a refund that is not a return, or that was deleted
		return models.MeaningSent
	case status == models.MeaningPaid && shipping.byAge, !cancelled && !order.Traces.FulfilledAt.IsZero():
		return models.MeaningSent
	case order.Status == models.StatusOnHold && !order.PaidAt.IsZero():
		return models.MeaningPaid
	}
	return status
}

func unpaidOnDelivery(order *models.Order) bool {
	return order.Traces.Payment == models.PaymentOnDelivery || order.PaidAt.IsZero()
}

// isSale reports whether an order cost real money. Store credit counts, since it was once paid for.
func (s *Scorer) isSale(order *models.Order) bool {
	isFree := order.Total.IsZero() && !order.TotalUnknown && !slices.ContainsFunc(order.Coupons, s.isStoreCredit)
	return !isFree && !order.Traces.TestPayment
}

func (s *Scorer) countsAs(r classified) bool {
	sent := r.meaning == models.MeaningSent || r.meaning == models.MeaningReturned
	if s.ownCountedStatuses == nil {
		return sent
	}
	if s.StatusMeaning(r.Status) == models.MeaningReturned {
		return sent && slices.Contains(s.ownCountedStatuses, r.Status)
	}
	keptByItsReturn := r.meaning == models.MeaningReturned &&
		slices.Contains(s.ownCountedStatuses, models.StatusRefunded)
	return keptByItsReturn || slices.Contains(s.ownCountedStatuses, r.Status)
}

// MeaningOf is what has become of an order, which can differ from what its status says.
func (s *Scorer) MeaningOf(order *models.Order) models.Meaning {
	return s.classify(order, s.now).meaning
}

// Counts reports whether an order is a counted order.
func (s *Scorer) Counts(order *models.Order) bool { return s.classify(order, s.now).counted }

// IsOpen reports whether an order has yet to be shipped, cancelled or refunded, and so can still be stopped.
func (s *Scorer) IsOpen(order *models.Order) bool {
	if order.PartOf != 0 || len(order.Disputes) > 0 || order.Status == models.StatusFailed {
		return false
	}
	meaning := s.MeaningOf(order)
	return meaning == models.MeaningUnpaid || meaning == models.MeaningPaid
}

// Accepts reports whether the shop accepted an order and has not cancelled it. Only accepted orders give fingerprints,
// since anyone can type another person's email into an unpaid order.
func (s *Scorer) Accepts(order *models.Order) bool {
	if order.PartOf != 0 {
		return false
	}
	if len(order.Disputes) > 0 || s.statusAccepts(order.Status) || slices.Contains(s.ownCountedStatuses, order.Status) {
		return true
	}
	if s.StatusMeaning(order.Status) == models.MeaningReturned {
		return s.wasAccepted(order)
	}
	r := s.classify(order, time.Time{})
	return r.counted || r.refused
}

// statusAccepts reports whether a status alone shows acceptance. An order on hold is waiting for a transfer.
func (s *Scorer) statusAccepts(status string) bool {
	switch s.StatusMeaning(status) {
	case models.MeaningPaid, models.MeaningSent, models.MeaningRefused:
		return true
	}
	return status == models.StatusOnHold
}

// wasAccepted reports whether an order was ever paid or accepted for delivery, whatever its status is now.
func (s *Scorer) wasAccepted(order *models.Order) bool {
	if !order.PaidAt.IsZero() || !recordedShipDate(order).IsZero() || len(order.Disputes) > 0 {
		return true
	}
	for _, change := range order.Traces.Statuses {
		if change.From != "" && change.From != models.StatusOnHold && s.statusAccepts(change.From) {
			return true
		}
	}
	// A cash-on-delivery order is accepted at checkout, unless its notes show that it never got that far.
	onDelivery := order.Traces.Payment == models.PaymentOnDelivery
	return onDelivery && len(order.Traces.Statuses) == 0 && order.Status != models.StatusFailed
}

func (s *Scorer) neverAccepted(order *models.Order) bool {
	switch {
	case s.statusAccepts(order.Status):
		return false
	case s.StatusMeaning(order.Status) == models.MeaningUnpaid && order.Status != models.StatusFailed:
		return true // WooCommerce can write the date of payment a moment before the status
	}
	return !s.wasAccepted(order)
}

// acceptedAt is when an order stopped being pending. An order with no payment date was accepted at once.
func acceptedAt(order *models.Order) time.Time {
	return later(order.CreatedAt, order.PaidAt)
}

// importFinishWindow is how soon after creating an order an importer gives it its final status.
const importFinishWindow = time.Minute

// CouponsOf lists the coupons that the shopper entered. Store credit and subscription renewals do not count.
func (s *Scorer) CouponsOf(order *models.Order) []string {
	if order.Traces.Origin == models.OriginSubscription {
		return nil
	}
	if !slices.ContainsFunc(order.Coupons, s.isStoreCredit) {
		return order.Coupons
	}
	return slices.DeleteFunc(slices.Clone(order.Coupons), s.isStoreCredit)
}

func (s *Scorer) isStoreCredit(code string) bool {
	return slices.ContainsFunc(s.settings.Understanding.StoreCredit, func(pattern string) bool {
		return matchesWildcards(pattern, code)
	})
}

// matchesWildcards lets * match any text. path.Match would treat other characters in coupon codes as special.
func matchesWildcards(pattern, text string) bool {
	first, rest, hasWildcard := strings.Cut(pattern, "*")
	text, starts := strings.CutPrefix(text, first)
	if !hasWildcard || !starts {
		return starts && text == ""
	}
	parts := strings.Split(rest, "*")
	for _, part := range parts[:len(parts)-1] {
		var found bool
		_, text, found = strings.Cut(text, part)
		if !found {
			return false
		}
	}
	return strings.HasSuffix(text, parts[len(parts)-1])
}

// ImportSigns is how much an order looks like an importer's.
type ImportSigns int

// The degrees go from no sign to certainty.
const (
	SeenAtCheckout ImportSigns = iota
	// Unwitnessed orders show neither a checkout nor a browser.
	Unwitnessed
	// FinishedAtOnce orders also had their final status as soon as they were created.
	FinishedAtOnce
	// Imported orders were also created through the API, or name their importer.
	Imported
)

// ImportSignsOf says how much an order looks like an importer's, whose dates may be those of the import.
func (s *Scorer) ImportSignsOf(order *models.Order) ImportSigns {
	origin := order.Traces.Origin
	fromCheckout := origin == models.OriginShopper && order.Traces.CreatedVia != ""
	switch {
	case !s.settings.Understanding.DetectImports:
		return SeenAtCheckout
	case origin == models.OriginImport:
		return Imported
	case fromCheckout, origin == models.OriginTill, origin == models.OriginSubscription,
		order.Fingerprints.UserAgent != 0:
		return SeenAtCheckout
	case !s.finishedAtOnce(order):
		return Unwitnessed
	case origin == models.OriginAPI:
		return Imported
	}
	return FinishedAtOnce
}

func (s *Scorer) finishedAtOnce(order *models.Order) bool {
	finished := order.CompletedAt
	meaning := s.StatusMeaning(order.Status)
	if finished.IsZero() && meaning != models.MeaningUnpaid && meaning != models.MeaningPaid {
		finished = order.ModifiedAt
	}
	return !finished.IsZero() && finished.Sub(order.CreatedAt) <= importFinishWindow
}

// timedByShopper reports whether the shopper chose when an order was placed, so that it counts for velocity.
func (s *Scorer) timedByShopper(order *models.Order) bool {
	return order.Traces.Origin != models.OriginSubscription && s.ImportSignsOf(order) < FinishedAtOnce
}
