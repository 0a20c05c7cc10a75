package woo

import (
	"cmp"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// withdrawn marks, while the notes are being followed, an inquiry that turned out to be no dispute.
const withdrawn = models.DisputeVoid

var outcomes = map[step]models.DisputeStatus{stepWon: models.DisputeWon, stepLost: models.DisputeLost, stepWithdrawn: withdrawn}

// findDisputes follows an order's notes, and then the traces that do not depend on a note having been written.
func findDisputes(order *models.Order, r *record) []models.Dispute {
	var trail disputeTrail
	for _, n := range r.notes {
		n.at = firstTime(n.at, order.ModifiedAt, order.CreatedAt)
		trail.follow(n)
	}
	// Stripe sets this on every close, and writes no note if the order's status does not change with it.
	if final := r.fields[fStripeFinal]; (final == "yes" || final == "1") && !trail.sawClose {
		closing := note{at: firstTime(order.ModifiedAt, order.CreatedAt), source: models.SourceStripe, step: stepWon}
		if order.Status == models.StatusFailed {
			closing.step = stepLost
		}
		trail.follow(closing)
	}
	for _, refund := range order.Refunds {
		if refund.Chargeback && !slices.ContainsFunc(trail.disputes, func(d models.Dispute) bool { return d.Status == models.DisputeLost }) {
			trail.follow(note{at: refund.CreatedAt, source: models.SourceWooPayments, step: stepLost})
		}
	}
	if disputes := slices.DeleteFunc(trail.disputes, func(d models.Dispute) bool { return d.Status == withdrawn }); len(disputes) > 0 {
		return disputes
	}
	return nil
}

// disputeTrail makes disputes of notes that webhooks may have repeated or delivered in the wrong order.
type disputeTrail struct {
	disputes     []models.Dispute
	sawClose     bool
	awaitingOpen bool // the last dispute's closing note came before its opening one
}

func (t *disputeTrail) follow(n note) {
	if n.step == stepOpened {
		t.open(n)
		return
	}
	if len(t.disputes) == 0 {
		t.open(n)
		t.awaitingOpen = true
	}
	t.sawClose = true
	last, outcome := &t.disputes[len(t.disputes)-1], outcomes[n.step]
	repeated, inquiryEndedLate := last.Status == outcome, outcome == withdrawn && last.Status != models.DisputeOpen
	if !repeated && !inquiryEndedLate {
		last.Status, last.ClosedAt = outcome, n.at
		if last.ClosedAt.Before(last.OpenedAt) {
			last.ClosedAt = last.OpenedAt
		}
	}
}

func (t *disputeTrail) open(n note) {
	if len(t.disputes) > 0 {
		// Once a dispute is lost the money is gone, so another opening note is a repeat.
		if last := &t.disputes[len(t.disputes)-1]; t.awaitingOpen || last.Status == models.DisputeOpen || last.Status == models.DisputeLost {
			last.Reason, t.awaitingOpen = cmp.Or(n.reason, last.Reason), false
			return
		}
	}
	t.disputes = append(t.disputes, models.Dispute{Number: len(t.disputes) + 1, Status: models.DisputeOpen, Source: n.source, OpenedAt: n.at, Reason: n.reason})
}
