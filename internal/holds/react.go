package holds

import (
	"cmp"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var nobody models.Actor

// React keeps the queue in step with the shop and with the allowlist.
func (d *Desk) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	var orderIDs []int64
	for _, o := range occurrences {
		if concernsHold(o) {
			orderIDs = append(orderIDs, o.OrderID)
		}
	}
	holds, err := c.Tx.LatestHolds(orderIDs)
	for _, o := range occurrences {
		c.Chain = o.Chain
		if hold := holds[o.OrderID]; concernsHold(o) && hold != nil && hold.Status.Open() {
			err = cmp.Or(err, d.follow(c, hold, o))
		} else if o.Kind == models.EventAllowlisted && !o.Decision().ByRule() { // only a person ends a hold
			err = cmp.Or(err, d.releaseAll(c, o))
		}
	}
	return err
}

func concernsHold(o ledger.Occurrence) bool {
	return o.Kind == models.EventOrderStatusChanged || o.Kind == models.EventDisputeOpened || o.Kind == ledger.OrderRemoved
}

func (d *Desk) follow(c *ledger.Change, hold *models.Hold, o ledger.Occurrence) error {
	switch o.Kind {
	case ledger.OrderRemoved:
		return move(c, hold, models.HoldOvertaken, "The order was trashed or deleted in the shop.", nobody)
	case models.EventDisputeOpened:
		return move(c, hold, models.HoldOvertaken, "The order is disputed now, and its status is left to the gateway.", nobody)
	}
	status := o.Order.Status
	mayYetBePaid := o.Order.Open() || status == models.StatusFailed
	overtaken := func() error { return move(c, hold, models.HoldOvertaken, overtakenBy(status), nobody) }
	switch hold.Status {
	case models.HoldWaiting:
		if status == models.StatusProcessing && d.REST != nil {
			return d.begin(c, hold, status, nobody)
		}
		if !mayYetBePaid {
			return overtaken()
		}
	case models.HoldReviewOnly:
		if !mayYetBePaid {
			return overtaken()
		}
	case models.HoldHeld:
		if status != models.StatusOnHold {
			return overtaken()
		}
	}
	return nil // a job is under way, and will read the order for itself
}

func overtakenBy(status string) string {
	return fmt.Sprintf("The order was moved to %s in the shop, by a person or a gateway.", status)
}

// releaseAll lets an allowlisted customer's orders go.
func (d *Desk) releaseAll(c *ledger.Change, o ledger.Occurrence) error {
	undecided := []models.HoldStatus{models.HoldWaiting, models.HoldHolding, models.HoldHeld, models.HoldReviewOnly}
	holds, err := c.Tx.Holds(store.HoldFilter{CustomerID: &o.CustomerID, Statuses: undecided}, 0, -1)
	for _, hold := range holds {
		_, decideErr := d.Decide(c, hold.ID, true, models.Actor{Name: o.Actor}, cmp.Or(o.Detail, "The customer was allowlisted."))
		err = cmp.Or(err, decideErr)
	}
	return err
}
