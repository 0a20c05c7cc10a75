package holds

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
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

// report tells people of what has happened to a held order, by an alert and by mail.
func (d *Queue) report(c *ledger.Change, hold *models.Hold, kind models.AlertKind) error {
	event := models.Event{
		OrderID: hold.OrderID, HoldID: hold.ID, RuleID: hold.RuleID, Code: string(kind), Detail: hold.Detail,
	}
	// It says nothing of the customer, so no rule on alerts may act on it. HOLD_CHANGED tells the webhooks.
	err := c.AsHistory(func() error {
		c.Record(models.EventOrderAlert, hold.CustomerID, event)
		return nil
	})
	if err != nil {
		return err
	}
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
		_, err = d.notifier.ByMail(c, to, message)
	}
	return err
}

// recipients are screening's, and those whom the hold's rule mails.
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
