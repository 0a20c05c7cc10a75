package engine

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Events lists what happened between two versions of an order. Each event carries the shop's own time for it where
// there is one, and a change of status carries the given time.
func (c OrderChange) Events(at time.Time) []models.Event {
	before, after := c.Before, c.After
	var events []models.Event
	add := func(kind models.EventKind, when time.Time, event models.Event) {
		event.Kind, event.At, event.CustomerID, event.OrderID = kind, when, after.CustomerID, after.ID
		events = append(events, event)
	}
	if before == nil {
		before = &models.Order{Status: after.Status}
		add(models.EventOrderPlaced, after.CreatedAt, models.Event{Status: after.Status})
	}
	if before.Status != after.Status {
		add(models.EventOrderStatusChanged, at, models.Event{PreviousStatus: before.Status, Status: after.Status})
	}
	for _, refund := range after.Refunds {
		known := slices.ContainsFunc(before.Refunds, func(old models.Refund) bool { return old.ID == refund.ID })
		if !known && !refund.Chargeback {
			add(models.EventOrderRefunded, refund.CreatedAt, models.Event{RefundID: refund.ID, Detail: refund.Reason})
		}
	}
	for i, dispute := range after.Disputes {
		previous := models.DisputeOpen
		if i < len(before.Disputes) {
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

// CauseOf names the weightiest thing that some changes of orders have in them.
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
		if !slices.EqualFunc(before.Disputes, after.Disputes, func(a, b models.Dispute) bool { return a.Status == b.Status }) {
			return models.CauseDispute
		}
		if len(before.Refunds) != len(after.Refunds) {
			cause = models.CauseRefund
		}
	}
	return cause
}

// ScoreChangeOf describes how a customer's shown rating moved, or gives nil if it did not.
func ScoreChangeOf(before, after *models.Customer, cause models.Cause) *models.ScoreChange {
	if before.Rating() == after.Rating() {
		return nil
	}
	return &models.ScoreChange{From: before.Rating(), To: after.Rating(), Cause: cause, Signals: DiffSignals(before.Signals(), after.Signals())}
}
