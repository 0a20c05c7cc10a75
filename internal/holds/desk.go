// Package holds keeps orders back for review, and makes every change to an order in the shop.
package holds

import (
	"cmp"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/secret"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const noKey = "The shop was not changed, because Goodfaith has no REST key for it."

// Desk is the review queue.
type Desk struct {
	Ledger *ledger.Ledger
	REST   *woo.REST // nil with no key
}

// Refusal says why an order cannot be held or cancelled by automation, or is "" if it can.
func Refusal(view store.View, order *models.Order, customer *models.Customer, holding bool) (string, error) {
	latest, err := view.LatestHolds([]int64{order.ID})
	switch hold := latest[order.ID]; {
	case err != nil:
		return "", err
	case customer.Allowlisted():
		return "the customer is allowlisted", nil
	case len(order.Disputes) > 0:
		return fmt.Sprintf("order %d is disputed", order.ID), nil
	case !order.Open():
		return fmt.Sprintf("order %d is %s", order.ID, order.Status), nil
	case hold == nil:
	case hold.Status == models.HoldCancelling || hold.Status == models.HoldCancelled:
		return fmt.Sprintf("order %d has been cancelled already", order.ID), nil
	case hold.Status == models.HoldReleasing || hold.Status == models.HoldReleased:
		return fmt.Sprintf("a reviewer has released order %d", order.ID), nil
	case holding && hold.Status.Open():
		return fmt.Sprintf("order %d is in the review queue already", order.ID), nil
	case holding && !hold.HeldAt.IsZero():
		return fmt.Sprintf("order %d was held before, and was taken off hold in the shop", order.ID), nil
	}
	return "", nil
}

// Place puts an order in the queue, and has it held as soon as it is processing. Ask Refusal first.
func (d *Desk) Place(c *ledger.Change, order *models.Order, reason string, ruleID int64, by models.Actor) (*models.Hold, error) {
	hold := &models.Hold{
		ID: c.NextID("hold"), OrderID: order.ID, CustomerID: order.CustomerID, RuleID: ruleID, Reason: reason,
		Value: c.Scorer.ValueOf(order), Token: secret.RandomHex(8), CreatedAt: c.Now,
	}
	if d.REST == nil {
		return hold, cmp.Or(move(c, hold, models.HoldReviewOnly, noKey, by), excuse(c, order.ID))
	}
	return hold, d.begin(c, hold, order.Status, by)
}

// begin never holds an unpaid order: that would reduce stock, mail the shopper and make the order unpayable.
func (d *Desk) begin(c *ledger.Change, hold *models.Hold, orderStatus string, by models.Actor) error {
	if orderStatus != models.StatusProcessing {
		return move(c, hold, models.HoldWaiting, fmt.Sprintf("The order is %s, and will be held when it reaches processing.", orderStatus), by)
	}
	return cmp.Or(move(c, hold, models.HoldHolding, "The shop is being asked to hold the order.", by), enqueue(c, models.JobHold, hold, true), excuse(c, hold.OrderID))
}

// Decide releases or cancels the order of a hold that is in the queue.
func (d *Desk) Decide(c *ledger.Change, id int64, release bool, by models.Actor, reason string) (*models.Hold, error) {
	hold, err := c.Tx.Hold(id)
	switch {
	case err != nil:
		return nil, err
	case hold == nil:
		return nil, models.Errorf(models.CodeNotFound, "id", "no hold has the id %d", id)
	case !hold.Status.Open() || hold.Status == models.HoldReleasing || hold.Status == models.HoldCancelling:
		return nil, models.Errorf(models.CodeConflict, "id", "this hold is %s already. %s", hold.Status, hold.Detail)
	}
	if hold.Decision, err = c.Decide(by, reason); err != nil {
		return nil, err
	}
	shopUnchanged := hold.Status == models.HoldWaiting || hold.Status == models.HoldReviewOnly
	switch {
	case release && shopUnchanged:
		return hold, move(c, hold, models.HoldReleased, "The order was never held in the shop, so nothing changed there.", by)
	case release && d.REST == nil:
		return hold, move(c, hold, models.HoldReleased, noKey+" Release the order in WooCommerce.", by)
	case release:
		return hold, cmp.Or(move(c, hold, models.HoldReleasing, "The shop is being asked to release the order.", by), enqueue(c, models.JobRelease, hold, false))
	case d.REST == nil:
		return hold, cmp.Or(excuse(c, hold.OrderID), move(c, hold, models.HoldCancelled, noKey+" Cancel the order in WooCommerce.", by))
	}
	return hold, cmp.Or(move(c, hold, models.HoldCancelling, "The shop is being asked to cancel the order.", by), enqueue(c, models.JobCancel, hold, false))
}

// Cancel has an order cancelled for a rule. Ask Refusal first, and check that there is a REST key.
func (d *Desk) Cancel(c *ledger.Change, order *models.Order, note string) (*models.Job, error) {
	return outbox.Enqueue(c, models.Job{Kind: models.JobCancel, Automatic: true, CustomerID: order.CustomerID, OrderID: order.ID, Payload: note})
}

// Note has a private note added to an order. Check that there is a REST key.
func Note(c *ledger.Change, orderID int64, customerID, text string) (*models.Job, error) {
	return outbox.Enqueue(c, models.Job{Kind: models.JobOrderNote, Automatic: true, CustomerID: customerID, OrderID: orderID, Payload: text})
}

// noteWhatWasDone is Note for a change that the shop already has, which a pause must not leave unexplained.
func noteWhatWasDone(c *ledger.Change, orderID int64, customerID, text string) (*models.Job, error) {
	return outbox.Enqueue(c, models.Job{Kind: models.JobOrderNote, CustomerID: customerID, OrderID: orderID, Payload: text})
}

func enqueue(c *ledger.Change, kind models.JobKind, hold *models.Hold, automatic bool) error {
	_, err := outbox.Enqueue(c, models.Job{Kind: kind, Automatic: automatic, CustomerID: hold.CustomerID, OrderID: hold.OrderID, HoldID: hold.ID})
	return err
}

func move(c *ledger.Change, hold *models.Hold, to models.HoldStatus, detail string, by models.Actor) error {
	event := models.Event{HoldID: hold.ID, OrderID: hold.OrderID, RuleID: hold.RuleID, PreviousStatus: string(hold.Status), Status: string(to), Actor: by.Name}
	if hold.Status == "" {
		event.Detail = hold.Reason
	} else if by.Name != "" && hold.Decision != nil {
		event.Detail = hold.Decision.Reason
	}
	if hold.Status, hold.Detail = to, detail; !to.Open() {
		hold.ClosedAt = c.Now
	}
	c.Record(models.EventHoldChanged, hold.CustomerID, event)
	return c.Tx.PutHold(hold)
}

// excuse keeps an order's cancellation from counting against its customer.
func excuse(c *ledger.Change, orderID int64) error {
	orders, err := c.Tx.Orders([]int64{orderID})
	if err != nil || orders[orderID] == nil {
		return err
	}
	return c.UpdateFacts(orders[orderID], func(facts *models.OrderFacts) error { facts.Excused = true; return nil })
}
