package holds

import (
	"context"
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const notRefunded = "The order is cancelled. Any payment for it has not been refunded."

// cancelInShop reports whether the order is now cancelled by us, and else its status.
func (d *Desk) cancelInShop(ctx context.Context, orderID int64, remote woo.RemoteOrder, token string) (done bool, status string, err error) {
	mark, open := token+" cancelled", []string{models.StatusPending, models.StatusProcessing, models.StatusOnHold, models.StatusFailed}
	if remote.Mark != mark && slices.Contains(open, remote.Status) {
		// Excusing comes first, since a poll may see the cancellation before this job has ended.
		if err := d.Ledger.Update(ctx, func(c *ledger.Change) error { return excuse(c, orderID) }); err != nil {
			return false, "", err
		}
		remote, err = d.REST.SetStatus(ctx, orderID, models.StatusCancelled, mark)
	}
	return remote.Mark == mark, remote.Status, err
}

func (d *Desk) cancel(ctx context.Context, hold *models.Hold, remote woo.RemoteOrder) (outcome, error) {
	done, status, err := d.cancelInShop(ctx, hold.OrderID, remote, hold.Token)
	if done {
		return outcome{models.HoldCancelled, notRefunded, decisionNote("Cancelled", hold)}, nil
	}
	return outcome{status: models.HoldOvertaken, detail: fmt.Sprintf("The order is %s, so it was left alone.", status)}, err
}

func (d *Desk) cancelForRule(ctx context.Context, job *models.Job) outbox.Result {
	customers, err := d.Ledger.Store.View(ctx).Customers([]string{job.CustomerID})
	if customer := customers[job.CustomerID]; err != nil || (customer != nil && customer.Allowlisted()) {
		return outbox.Result{Err: err, Detail: "The customer has been allowlisted since, so the order was left alone."}
	}
	remote, err := d.read(ctx, job.OrderID)
	if err != nil {
		return resultOf(err, "")
	}
	done, status, err := d.cancelInShop(ctx, job.OrderID, remote, job.MessageID)
	if !done {
		return resultOf(err, fmt.Sprintf("The order is %s, so it was left alone.", status))
	}
	return outbox.Result{Detail: notRefunded, Then: func(c *ledger.Change) error {
		_, err := noteWhatWasDone(c, job.OrderID, job.CustomerID, job.Payload)
		return err
	}}
}
