package engine

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Events lists what happened between two versions of an order. An event has the shop's own time if there is one, and a
// change of status has the given time. Only standard statuses are understood; see Scorer.Events.
func (c OrderChange) Events(at time.Time) []models.Event { return defaultScorer.Events(c, at) }

// Events is OrderChange.Events with this shop's statuses. A part of a split purchase has no events.
func (s *Scorer) Events(c OrderChange, at time.Time) []models.Event {
	before, after := c.Before, c.After
	if after.PartOf != 0 {
		return nil
	}
	var events []models.Event
	add := func(kind models.EventKind, when time.Time, event models.Event) {
		event.Kind, event.At, event.CustomerID, event.OrderID = kind, when, after.CustomerID, after.ID
		event.OrderNumber = after.OwnNumber
		events = append(events, event)
	}
	if before == nil {
		before = &models.Order{Status: after.Status}
		add(models.EventOrderPlaced, after.CreatedAt, models.Event{Status: after.Status})
	}
	if (c.Before == nil || s.neverAccepted(before)) && !s.neverAccepted(after) {
		add(models.EventOrderAccepted, acceptedAt(after), models.Event{Status: after.Status})
	}
	if before.Status != after.Status {
		event := models.Event{PreviousStatus: before.Status, Status: after.Status}
		if statuses.Core(after.Status) == "" {
			event.Meaning = s.StatusMeaning(after.Status)
		}
		add(models.EventOrderStatusChanged, at, event)
	}
	if asked := after.Traces.WithdrawalAt; !asked.IsZero() && before.Traces.WithdrawalAt.IsZero() {
		add(models.EventWithdrawalRequested, asked, models.Event{})
	}
	for _, refund := range after.Refunds {
		known := slices.ContainsFunc(before.Refunds, func(old models.Refund) bool { return old.ID == refund.ID })
		if !known && !refund.Chargeback {
			add(models.EventOrderRefunded, refund.CreatedAt, models.Event{RefundID: refund.ID, Detail: refund.Reason})
		}
	}
	for _, dispute := range after.Disputes {
		previous := models.DisputeOpen
		i := slices.IndexFunc(before.Disputes, func(old models.Dispute) bool { return old.Number == dispute.Number })
		if i >= 0 {
			previous = before.Disputes[i].Status
		} else {
			add(models.EventDisputeOpened, dispute.OpenedAt, models.Event{Detail: dispute.Reason})
		}
		if dispute.Status != previous && dispute.Status != models.DisputeOpen {
			add(models.EventDisputeClosed, dispute.ClosedAt, models.Event{Detail: string(dispute.Status)})
		}
	}
	return events
}

// CauseOf returns the most important cause among some changes of orders: a dispute, a refund or an order.
func CauseOf(changes []OrderChange) models.Cause {
	cause := models.CauseOrder
	for _, change := range changes {
		var before, after models.Order
		if change.Before != nil {
			before = *change.Before
		}
		if change.After != nil {
			after = *change.After
		}
		sameStatus := func(a, b models.Dispute) bool { return a.Status == b.Status }
		if !slices.EqualFunc(before.Disputes, after.Disputes, sameStatus) {
			return models.CauseDispute
		}
		if len(before.Refunds) != len(after.Refunds) {
			cause = models.CauseRefund
		}
	}
	return cause
}

// CustomerEvents lists what changed between two states of a customer. The events have no time yet.
func CustomerEvents(before, after *models.Customer, cause models.Cause) (events []models.Event) {
	add := func(kind models.EventKind, event models.Event) {
		event.Kind, event.CustomerID = kind, after.ID
		events = append(events, event)
	}
	if before.Rating() != after.Rating() {
		signals := DiffSignals(before.Signals(), after.Signals())
		moved := models.ScoreChange{From: before.Rating(), To: after.Rating(), Cause: cause, Signals: signals}
		add(models.EventScoreChanged, models.Event{Score: &moved})
	}
	if from, to := before.Own.ReturnRisk.Tier, after.Own.ReturnRisk.Tier; from != to {
		add(models.EventReturnRiskChanged, models.Event{PreviousStatus: string(from), Status: string(to)})
	}
	for _, signal := range after.Own.Signals {
		if signal.Module != models.ModuleShipping {
			continue
		}
		noWorse := func(old models.Signal) bool { return old.Code == signal.Code && old.Points <= signal.Points }
		if !slices.ContainsFunc(before.Own.Signals, noWorse) {
			add(models.EventShippingAnomaly, models.Event{Code: signal.Code, Detail: signal.Reason})
		}
	}
	return events
}
