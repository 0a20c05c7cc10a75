package holds

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	wentOnNamed  = 10
	wentOnWarned = 24 * time.Hour
)

var headlines = map[models.AlertKind]string{
	models.AlertHeldOrderWentOn: "Order %s went on, though it was in the review queue",
	models.AlertHeldDispute:     "Order %s, in the review queue, has been taken aside by its gateway",
}

// report raises an alert about a held order, and mails the recipients.
func (q *Queue) report(c *ledger.Change, hold *models.Hold, kind models.AlertKind) error {
	event := models.Event{
		OrderID: hold.OrderID, HoldID: hold.ID, RuleID: hold.RuleID, Code: string(kind), Detail: hold.Detail,
	}
	// The alert says nothing about the customer, so no rule may act on it. HOLD_CHANGED tells the webhooks.
	c.RecordAsHistory(models.EventOrderAlert, hold.CustomerID, event)
	event.Kind, event.CustomerID = models.EventOrderAlert, hold.CustomerID
	message, err := notify.About(c.Tx.View, event)
	if err != nil {
		return err
	}
	number := strconv.FormatInt(hold.OrderID, 10)
	if message.Order != nil {
		number = message.Order.Number()
	}
	if kind == models.AlertHeldOrderWentOn {
		if err := noteWentOn(c, number); err != nil {
			return err
		}
	}
	if to := recipients(c, message.Rule); len(to) > 0 {
		message.Headline = fmt.Sprintf(headlines[kind], number)
		_, err = q.notifier.ByMail(c, to, message)
	}
	return err
}

// recipients returns the recipients in the screening settings, and those of the rule's email actions.
func recipients(c *ledger.Change, rule *models.Rule) []string {
	to := slices.Clone(c.Scorer.Settings().Screening.Recipients)
	if rule != nil {
		for _, action := range rule.Actions {
			to = append(to, action.To...)
		}
	}
	slices.Sort(to)
	return slices.Compact(to)
}

func noteWentOn(c *ledger.Change, number string) error {
	watch, err := c.Tx.OrderWatch()
	if err != nil {
		return err
	}
	watch.WentOn = append(watch.WentOn, store.WentOn{Number: number, At: c.Now})
	watch.WentOn = watch.WentOn[max(len(watch.WentOn)-wentOnNamed, 0):]
	return c.Tx.PutOrderWatch(watch)
}

// Warnings are what the status says about changes to orders.
func Warnings(view store.View, now time.Time) (warnings []string, err error) {
	watch, err := view.OrderWatch()
	if watch.Stop != nil {
		warnings = append(warnings, StopWarning(watch.Stop))
	}
	var numbers []string
	for _, order := range watch.WentOn {
		if now.Sub(order.At) < wentOnWarned {
			numbers = append(numbers, order.Number)
		}
	}
	if len(numbers) > 0 {
		warnings = append(warnings, fmt.Sprintf("Within the past day, orders in the review queue went on with "+
			"no decision there, most recently %s. The alerts have them all.", strings.Join(numbers, ", ")))
	}
	return warnings, err
}

// StopWarning says why no order is being changed.
func StopWarning(stop *store.OrderStop) string {
	return "All changes to orders have stopped, because " + stop.Reason +
		". They go on by themselves once that is mended."
}

const (
	verifyEvery      = time.Hour
	verifyTimeout    = time.Minute
	betweenStopMails = 24 * time.Hour
)

func (q *Queue) comparison() rest.Comparison {
	return rest.Comparison{Client: q.CurrentREST(), Hasher: q.hasher, Now: q.ledger.Now()}
}

// Verify stops all changes to orders if the REST API and the database belong to different shops, and resumes them once
// both belong to the same shop.
func (q *Queue) Verify(ctx context.Context) error {
	view := q.ledger.Store.View(ctx)
	watch, err := view.OrderWatch()
	if err != nil {
		return err
	}
	if q.CurrentREST() != nil {
		err = q.compareShops(ctx, view, watch.Stop)
	}
	if other, differs := errors.AsType[*rest.OtherShopError](err); differs {
		return q.stop(ctx, other)
	}
	if err != nil || watch.Stop == nil {
		return err
	}
	return q.ledger.Update(ctx, func(c *ledger.Change) error {
		watch, err := c.Tx.OrderWatch()
		if err != nil {
			return err
		}
		watch.Stop = nil
		return c.Tx.PutOrderWatch(watch)
	})
}

// compareShops also compares the order that caused a stop, for as long as that order has pending jobs.
func (q *Queue) compareShops(ctx context.Context, view store.View, stop *store.OrderStop) error {
	var also []int64
	if stop != nil {
		lane := store.OrderLane(stop.OrderID)
		pending, err := view.CountJobs(store.JobFilter{Lane: &lane, Status: new(models.JobPending)})
		if err != nil {
			return err
		}
		if pending > 0 {
			also = []int64{stop.OrderID}
		}
	}
	ctx, cancel := context.WithTimeout(ctx, verifyTimeout)
	defer cancel()
	reader, err := q.shop.Inspect(ctx)
	if err != nil {
		return err
	}
	_, err = q.comparison().Shops(ctx, reader, also...)
	return err
}

func (q *Queue) stop(ctx context.Context, cause *rest.OtherShopError) error {
	return q.ledger.Update(ctx, func(c *ledger.Change) error {
		watch, err := c.Tx.OrderWatch()
		if err != nil || watch.Stop != nil {
			return err
		}
		watch.Stop = &store.OrderStop{Since: c.Now, Reason: cause.Error(), OrderID: cause.OrderID}
		to := c.Scorer.Settings().Screening.Recipients
		if len(to) > 0 && c.Now.Sub(watch.StopMailedAt).Abs() > betweenStopMails {
			watch.StopMailedAt = c.Now
			message := notify.Message{Headline: "All changes to orders have stopped", Text: StopWarning(watch.Stop)}
			if _, err := q.notifier.ByMail(c, to, message); err != nil {
				return err
			}
		}
		return c.Tx.PutOrderWatch(watch)
	})
}
