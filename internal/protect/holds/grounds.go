package holds

import (
	"cmp"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// LongestDelay is how long after its cause automation may still change an order.
const LongestDelay = 25 * time.Hour

const waitedTooLong = "the change had waited for over 25 hours"

// GroundsOf starts the record of what a change to an order is decided on.
func GroundsOf(order *models.Order) *models.Grounds {
	return &models.Grounds{OrderKey: order.Key, OrderStatus: order.Status, OrderTotal: order.Total}
}

// QueuedChange is a hold, a cancellation or a note that is about to be made, with things as they stand now.
type QueuedChange struct {
	Kind     models.JobKind
	Grounds  *models.Grounds
	View     store.View
	Scorer   *engine.Scorer
	Customer *models.Customer
	// Readings has the order as it is now, and then as it was when the change was queued, if that status may still be
	// used.
	Readings []*models.Order
	// Delayed is set if the change could not be made straight away.
	Delayed bool
}

// automatic reports whether a job is a change to an order that a rule or screening asked for.
func automatic(job *models.Job) bool {
	switch job.Kind {
	case models.JobHold:
		return true
	case models.JobCancel:
		return job.HoldID == 0
	case models.JobOrderNote:
		return job.Automatic || (job.Grounds != nil && job.Grounds.RuleID != 0)
	}
	return false
}

// Objection says why a queued job is no longer wanted, going by the stored orders. It returns "" if it still is.
func (q *Queue) Objection(view store.View, job *models.Job) (string, error) {
	if !automatic(job) {
		return "", nil
	}
	change, why, err := queuedChange(view, job)
	if err != nil || why != "" {
		return why, err
	}
	waited := q.ledger.Now().Sub(job.CreatedAt)
	change.Delayed = job.Failures > 0 || waited > time.Minute
	reconsider := q.reconsiderRule
	if change.Grounds.RuleID == 0 {
		reconsider = q.reconsiderScreening
	}
	if why, err := reconsider(change); err != nil || why != "" {
		return why, err
	}
	if waited > LongestDelay {
		return waitedTooLong, nil
	}
	return "", nil
}

// queuedChange loads what a job is about, and says if that alone rules the job out.
func queuedChange(view store.View, job *models.Job) (change QueuedChange, why string, err error) {
	change = QueuedChange{Kind: job.Kind, View: view}
	if change.Scorer, err = ledger.Scorer(view); err != nil {
		return change, "", err
	}
	order, err := view.Order(job.OrderID)
	if err != nil {
		return change, "", err
	}
	if order == nil || !wasJudged(order, job) {
		return change, errGone.Error(), nil
	}
	change.Customer, err = CustomerOf(view, order)
	if err != nil {
		return change, "", err
	}
	if change.Customer == nil || (job.CustomerID != "" && order.CustomerID != job.CustomerID) {
		return change, "the order is no longer that customer's", nil
	}
	latest, err := view.LatestHolds([]int64{order.ID})
	if err != nil {
		return change, "", err
	}
	hold := latest[order.ID]
	change.Grounds = groundsFor(job, hold)
	change.Readings = readings(order, job.Kind, change.Grounds, hold)
	why, err = change.refusal(order, hold)
	return change, why, err
}

// CustomerOf loads the customer of an order, or returns nil. Screening can hold an order that has no email, and such an
// order gets a blank customer.
func CustomerOf(view store.View, order *models.Order) (*models.Customer, error) {
	if order.CustomerID == "" && !order.Anonymized {
		return models.NewCustomer(""), nil
	}
	return view.Customer(order.CustomerID)
}

func groundsFor(job *models.Job, hold *models.Hold) *models.Grounds {
	if job.Kind == models.JobHold && hold != nil {
		return cmp.Or(hold.Grounds, &models.Grounds{RuleID: hold.RuleID})
	}
	return cmp.Or(job.Grounds, &models.Grounds{})
}

// readings keeps a hold or a note valid after the order's status has changed. A cancellation stays valid only if the
// change was our own hold.
func readings(order *models.Order, kind models.JobKind, grounds *models.Grounds, hold *models.Hold) []*models.Order {
	heldByUs := hold != nil && hold.Status == models.HoldHeld &&
		grounds.OrderStatus == cmp.Or(hold.HeldFrom, models.StatusProcessing)
	if grounds.OrderStatus == "" || grounds.OrderStatus == order.Status || (kind == models.JobCancel && !heldByUs) {
		return []*models.Order{order}
	}
	judged := *order
	judged.Status = grounds.OrderStatus
	return []*models.Order{order, &judged}
}

func (change QueuedChange) refusal(order *models.Order, hold *models.Hold) (string, error) {
	switch {
	case change.Kind == models.JobOrderNote:
		return "", nil
	case change.Kind == models.JobHold && hold != nil && hold.Status != models.HoldHolding:
		return "the hold has been decided", nil
	case change.Kind == models.JobHold && change.Customer.Allowlisted():
		return allowlisted, nil
	case change.Kind == models.JobHold && len(order.Disputes) > 0:
		return "it is disputed", nil
	case change.Kind == models.JobHold:
		return "", nil
	case change.Grounds.RuleID == 0:
		return "an earlier version of Goodfaith queued the cancellation, and kept no reason to check", nil
	case !order.Total.Equal(change.Grounds.OrderTotal):
		return "its total has changed since it was judged", nil
	}
	return Refusal(change.View, change.Scorer, order, change.Customer, false)
}
