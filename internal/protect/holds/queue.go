// Package holds keeps orders back for review, and makes every change to an order in the shop.
//
// A change is a job in the outbox. When it runs, the order is read again from the database and from the REST API, the
// two must be the order that was judged, and whatever asked for the change must still ask for it.
package holds

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

const noKey = "The shop was not changed, because Goodfaith has no REST key for it."

var noActor models.Actor

// Queue is the review queue.
type Queue struct {
	ledger      *ledger.Ledger
	shop        *woo.Shop
	hasher      *identity.Hasher
	notifier    notify.Notifier
	currentREST func() *rest.Client
	reread      func(context.Context, []int64) error

	reconsiderRule, reconsiderScreening Reconsider
}

// Reconsider says why a queued change to an order is no longer wanted, or returns "".
type Reconsider func(QueuedChange) (string, error)

// NewQueue returns a Queue. reread brings the stored copies of some orders up to date. rule and screening are asked
// again about the changes that they have queued.
func NewQueue(
	l *ledger.Ledger, shop *woo.Shop, hasher *identity.Hasher, notifier notify.Notifier,
	currentREST func() *rest.Client, reread func(context.Context, []int64) error, rule, screening Reconsider,
) *Queue {
	return &Queue{l, shop, hasher, notifier, currentREST, reread, rule, screening}
}

// CurrentREST returns the shop's REST client, or nil while there is no key. Pairing can change that at any time.
func (q *Queue) CurrentREST() *rest.Client { return q.currentREST() }

// Place puts an order in the queue, and has it held as soon as it is paid or authorised. Call Refusal first.
func (q *Queue) Place(
	c *ledger.Change, order *models.Order, reason string, grounds *models.Grounds, by models.Actor,
) (*models.Hold, error) {
	hold := &models.Hold{
		ID: c.NextID("hold"), OrderID: order.ID, CustomerID: order.CustomerID, RuleID: grounds.RuleID, Reason: reason,
		Value: c.Scorer.ValueOf(order), Token: secret.RandomHex(8), CreatedAt: c.Now, Grounds: grounds,
		GatewayHeldFrom: order.Traces.GatewayHeldFrom,
	}
	if q.CurrentREST() == nil {
		if err := move(c, hold, models.HoldReviewOnly, noKey, by); err != nil {
			return hold, err
		}
		return hold, excuse(c, order.ID)
	}
	members, err := membersOf(c.Tx.View, c.Scorer, order)
	if err != nil {
		return hold, err
	}
	if !slices.ContainsFunc(members, (*member).holdable) {
		return hold, move(c, hold, models.HoldWaiting, waitingIn(order.Status), by)
	}
	return hold, begin(c, hold, by)
}

func waitingIn(status string) string {
	return fmt.Sprintf("The order is %s, and will be held once it is paid.", status)
}

func begin(c *ledger.Change, hold *models.Hold, by models.Actor) error {
	if err := move(c, hold, models.HoldHolding, "The shop is being asked to hold the order.", by); err != nil {
		return err
	}
	job := jobFor(hold, models.JobHold)
	job.Automatic = true
	if _, err := outbox.Enqueue(c, job); err != nil {
		return err
	}
	return excuse(c, hold.OrderID)
}

func jobFor(hold *models.Hold, kind models.JobKind) models.Job {
	job := models.Job{Kind: kind, CustomerID: hold.CustomerID, OrderID: hold.OrderID, HoldID: hold.ID}
	if hold.Grounds != nil {
		job.Grounds = &models.Grounds{OrderKey: hold.Grounds.OrderKey}
	}
	return job
}

func move(c *ledger.Change, hold *models.Hold, to models.HoldStatus, detail string, by models.Actor) error {
	event := models.Event{
		HoldID: hold.ID, OrderID: hold.OrderID, RuleID: hold.RuleID,
		PreviousStatus: string(hold.Status), Status: string(to), Actor: by.Name,
	}
	if hold.FormerOrderID != 0 {
		event.OrderNumber = strconv.FormatInt(hold.FormerOrderID, 10)
	}
	switch {
	case hold.Status == "":
		event.Detail = hold.Reason
	case by.Name != "" && hold.Decision != nil:
		event.Detail = hold.Decision.Reason
	case to == hold.Status || to == models.HoldOvertaken || to == models.HoldWithdrawn:
		event.Detail = detail
	}
	hold.Status, hold.Detail = to, detail
	if !to.Open() {
		hold.ClosedAt = c.Now
	}
	c.Record(models.EventHoldChanged, hold.CustomerID, event)
	return c.Tx.PutHold(hold)
}

// excuse keeps an order's cancellation from counting against its customer.
func excuse(c *ledger.Change, orderID int64) error {
	order, err := c.Tx.Order(orderID)
	if err != nil || order == nil {
		return err
	}
	return c.UpdateFacts(order, func(facts *models.OrderFacts) error {
		facts.Excused = true
		return nil
	})
}

const allowlisted = "the customer is allowlisted"

// Refusal says why automation may not hold an order, or may not cancel it. It returns "" if it may.
func Refusal(
	view store.View, scorer *engine.Scorer, order *models.Order, customer *models.Customer, holding bool,
) (string, error) {
	number := order.Number()
	switch {
	case customer.Allowlisted():
		return allowlisted, nil
	case len(order.Disputes) > 0:
		return fmt.Sprintf("order %s is disputed", number), nil
	case order.PartOf != 0:
		return fmt.Sprintf("order %s is a part of another", number), nil
	case !scorer.IsOpen(order):
		return fmt.Sprintf("order %s is %s, and can no longer be stopped", number, order.Status), nil
	case !holding && order.Status == models.StatusOnHold && order.Traces.GatewayHeldFrom != "":
		return fmt.Sprintf("the gateway has taken order %s aside for a dispute or a review", number), nil
	}
	latest, err := view.LatestHolds([]int64{order.ID})
	if err != nil {
		return "", err
	}
	hold := latest[order.ID]
	if refusal := cmp.Or(refusalAfter(hold, holding), refusalByMeta(order, hold)); refusal != "" {
		return fmt.Sprintf(refusal, number), nil
	}
	if holding {
		return "", nil
	}
	dropped, err := jobsOf(view, order.ID, models.JobCancel, models.JobDropped)
	if slices.ContainsFunc(dropped, func(job *models.Job) bool { return job.Dropped != nil }) {
		return fmt.Sprintf("a person has dropped the cancellation of order %s", number), nil
	}
	return "", err
}

// These refusals are formats for an order's number.
const (
	refusedAsCancelled  = "order %s has been cancelled already"
	refusedAsReleased   = "a reviewer has released order %s"
	refusedAsQueued     = "order %s is in the review queue already"
	refusedAsHeldBefore = "order %s was held before, and was taken off hold in the shop"
)

// refusalAfter returns the refusal that follows from an order's latest hold, as a format for the order's number, or "".
func refusalAfter(hold *models.Hold, holding bool) string {
	switch {
	case hold == nil:
		return ""
	case hold.Status == models.HoldCancelling || hold.Status == models.HoldCancelled:
		return refusedAsCancelled
	case hold.Status == models.HoldReleasing || hold.Status == models.HoldReleased:
		return refusedAsReleased
	case holding && hold.Status.Open():
		return refusedAsQueued
	case hold.WentOn || (!hold.Status.Open() && !hold.HeldAt.IsZero()):
		return refusedAsHeldBefore
	}
	return ""
}

func jobsOf(view store.View, orderID int64, kind models.JobKind, status models.JobStatus) ([]*models.Job, error) {
	return view.Jobs(store.JobFilter{Lane: new(store.OrderLane(orderID)), Kind: &kind, Status: &status}, 0, -1)
}
