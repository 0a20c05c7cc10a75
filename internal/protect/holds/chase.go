package holds

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// holdsPerChase bounds one transaction, and with it one mail.
const holdsPerChase = 200

// Chase reminds people of the holds that have waited too long, or whose authorisations are about to lapse.
func (d *Queue) Chase(ctx context.Context) error {
	view := d.ledger.Store.View(ctx)
	for below := int64(0); ; {
		page, err := view.Holds(store.HoldFilter{Open: new(true)}, below, holdsPerChase)
		if err != nil || len(page) == 0 {
			return err
		}
		below = page[len(page)-1].ID
		due, err := d.dueAmong(view, page)
		if err != nil {
			return err
		}
		if len(due) == 0 {
			continue
		}
		if err := d.ledger.Update(ctx, func(c *ledger.Change) error { return d.remindOfAll(c, due) }); err != nil {
			return err
		}
	}
}

func (d *Queue) dueAmong(view store.View, holds []*models.Hold) (ids []int64, err error) {
	orders, err := ordersOf(view, holds)
	if err != nil {
		return nil, err
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	for _, hold := range holds {
		if reminderDue(scorer, hold, orders[hold.OrderID], d.ledger.Now()) != nil {
			ids = append(ids, hold.ID)
		}
	}
	return ids, nil
}

// remindOfAll judges the holds again, since a reviewer or another replica may have come first.
func (d *Queue) remindOfAll(c *ledger.Change, ids []int64) error {
	holds, err := c.Tx.HoldsByID(ids)
	if err != nil {
		return err
	}
	orders, err := ordersOf(c.Tx.View, holds)
	if err != nil {
		return err
	}
	byRecipient := map[string][]notify.Message{}
	for _, hold := range holds {
		due := reminderDue(c.Scorer, hold, orders[hold.OrderID], c.Now)
		if due == nil {
			continue
		}
		message, err := d.remind(c, hold, orders[hold.OrderID], due)
		if err != nil {
			return err
		}
		for _, to := range recipients(c, message.Rule) {
			byRecipient[to] = append(byRecipient[to], message)
		}
	}
	for _, to := range slices.Sorted(maps.Keys(byRecipient)) {
		if _, err := d.notifier.ByMail(c, []string{to}, d.digest(byRecipient[to])); err != nil {
			return err
		}
	}
	return nil
}

// remind marks a hold, raises an alert and tells the webhooks. It gives the message for a mail.
func (d *Queue) remind(c *ledger.Change, hold *models.Hold, order *models.Order, due *reminder) (notify.Message, error) {
	hold.Reminded = true
	hold.WarnedOfLapse = hold.WarnedOfLapse || due.kind == models.AlertLapsing
	if err := c.Tx.PutHold(hold); err != nil {
		return notify.Message{}, err
	}
	event := models.Event{
		OrderID: hold.OrderID, OrderNumber: order.OwnNumber, HoldID: hold.ID, RuleID: hold.RuleID,
		Code: string(due.kind), Detail: due.text,
	}
	// It says nothing of the customer, so no rule on alerts may act on it.
	err := c.AsHistory(func() error {
		c.Record(models.EventOrderAlert, hold.CustomerID, event)
		return nil
	})
	if err != nil {
		return notify.Message{}, err
	}
	event.Kind, event.CustomerID, event.At = models.EventHoldOverdue, hold.CustomerID, c.Now
	if err := d.notifier.React(c, []ledger.Occurrence{{Event: event}}); err != nil {
		return notify.Message{}, err
	}
	return notify.About(c.Tx.View, event)
}

// digest makes one mail of some reminders. It names no customer, so erasure need not reach it.
func (d *Queue) digest(reminders []notify.Message) notify.Message {
	headline := fmt.Sprintf("%d orders are still waiting for review", len(reminders))
	if len(reminders) == 1 {
		headline = fmt.Sprintf("Order %s is still waiting for review", reminders[0].Order.Number())
	}
	lapsing := func(m notify.Message) bool { return m.Event.Code == string(models.AlertLapsing) }
	if slices.ContainsFunc(reminders, lapsing) {
		headline += ": an authorisation is about to lapse"
	}
	var text strings.Builder
	for _, m := range reminders {
		order := m.Order
		total := order.Total.StringFixed(2) + " " + order.Currency
		line := fmt.Sprintf("Order %s, %s. %s", order.Number(), total, m.Event.Detail)
		fmt.Fprintf(&text, "%s\n%s/orders/%d\n\n", notify.OneLine(line), d.notifier.PublicURL, order.ID)
	}
	return notify.Message{Headline: headline, Text: text.String() + "Review queue: " + d.notifier.PublicURL + "/holds"}
}
