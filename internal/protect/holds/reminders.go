package holds

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	day          = 24 * time.Hour
	momentLayout = "2 Jan 2006 at 15:04 MST"
)

// reminder is why somebody should look at a hold now.
type reminder struct {
	kind models.AlertKind
	text string
}

// awaitsReviewer is false while the order is unpaid, since no shopper is waiting then, and once it has been decided.
func awaitsReviewer(hold *models.Hold) bool {
	return hold.Status == models.HoldHolding || hold.Status == models.HoldHeld || hold.Status == models.HoldReviewOnly
}

// Overdue reports whether a hold still waits for a decision after a reminder.
func Overdue(hold *models.Hold) bool { return awaitsReviewer(hold) && hold.Reminded }

// LapsesAt is when the authorisation of a held order may lapse, or zero if it has none. The order may be nil.
func LapsesAt(settings models.ReminderSettings, hold *models.Hold, order *models.Order) time.Time {
	if order == nil || !order.Traces.Uncaptured || !awaitsReviewer(hold) {
		return time.Time{}
	}
	days := settings.AuthorisationDays
	if capture, _ := plugins.CaptureBy(order.Gateway); capture.HonouredDays > 0 {
		days = min(days, capture.HonouredDays)
	}
	// The shop does not date an authorisation. It is no older than its order, so this errs on the early side.
	return order.CreatedAt.Add(time.Duration(days) * day)
}

// reminderDue returns the reminder that a hold should have by now and has not had, or nil.
func reminderDue(scorer *engine.Scorer, hold *models.Hold, order *models.Order, now time.Time) *reminder {
	if order == nil || !awaitsReviewer(hold) {
		return nil
	}
	settings := scorer.Settings().Reminders
	lapsesAt := LapsesAt(settings, hold, order)
	waited := now.Sub(waitingSince(hold, order))
	text := "The order has waited " + inWords(waited) + " for a decision."
	if !lapsesAt.IsZero() {
		text += " " + lapseInWords(lapsesAt.In(scorer.Shop().Location()), now)
	}
	warnsOfLapse := settings.LapseWarningHours > 0 && !lapsesAt.IsZero() && !hold.WarnedOfLapse
	switch {
	case warnsOfLapse && lapsesAt.Sub(now).Hours() <= settings.LapseWarningHours:
		return &reminder{models.AlertLapsing, text}
	case !hold.Reminded && settings.WaitingHours > 0 && waited.Hours() >= settings.WaitingHours:
		return &reminder{models.AlertHoldOverdue, text}
	}
	return nil
}

// waitingSince leaves out the time that the order took to be paid.
func waitingSince(hold *models.Hold, order *models.Order) time.Time {
	switch {
	case !hold.HeldAt.IsZero():
		return hold.HeldAt
	case order.PaidAt.After(hold.CreatedAt):
		return order.PaidAt
	}
	return hold.CreatedAt
}

func lapseInWords(at, now time.Time) string {
	if at.After(now) {
		return "Its payment is only authorised, and may lapse on " + at.Format(momentLayout) + "."
	}
	return "Its payment was only authorised, and may have lapsed on " + at.Format(momentLayout) +
		". See that it can still be captured before you ship."
}

func inWords(waited time.Duration) string {
	switch {
	case waited < 2*time.Minute:
		return "a moment"
	case waited < 2*time.Hour:
		return fmt.Sprintf("%d minutes", waited/time.Minute)
	case waited < 2*day:
		return fmt.Sprintf("%d hours", waited/time.Hour)
	}
	return fmt.Sprintf("%d days", waited/day)
}

// holdsPerDigest bounds one transaction, and with it one mail.
const holdsPerDigest = 200

// SendReminders sends reminders of the holds that have waited too long, or whose authorisations are about to lapse.
func (q *Queue) SendReminders(ctx context.Context) error {
	view := q.ledger.Store.View(ctx)
	for below := int64(0); ; {
		page, err := view.Holds(store.HoldFilter{Open: new(true)}, below, holdsPerDigest)
		if err != nil || len(page) == 0 {
			return err
		}
		below = page[len(page)-1].ID
		due, err := q.dueAmong(view, page)
		if err != nil {
			return fmt.Errorf("find the overdue holds: %w", err)
		}
		if len(due) == 0 {
			continue
		}
		if err := q.ledger.Update(ctx, func(c *ledger.Change) error { return q.remindOfAll(c, due) }); err != nil {
			return fmt.Errorf("send the reminders: %w", err)
		}
	}
}

func (q *Queue) dueAmong(view store.View, holds []*models.Hold) (ids []int64, err error) {
	orders, err := ordersOf(view, holds)
	if err != nil {
		return nil, err
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	for _, hold := range holds {
		if reminderDue(scorer, hold, orders[hold.OrderID], q.ledger.Now()) != nil {
			ids = append(ids, hold.ID)
		}
	}
	return ids, nil
}

// remindOfAll checks the holds again, since a reviewer or another replica may have acted first.
func (q *Queue) remindOfAll(c *ledger.Change, ids []int64) error {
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
		message, err := q.remind(c, hold, orders[hold.OrderID], due)
		if err != nil {
			return err
		}
		for _, to := range recipients(c, message.Rule) {
			byRecipient[to] = append(byRecipient[to], message)
		}
	}
	for _, to := range slices.Sorted(maps.Keys(byRecipient)) {
		if _, err := q.notifier.ByMail(c, []string{to}, q.digest(byRecipient[to])); err != nil {
			return err
		}
	}
	return nil
}

// remind records the reminder on a hold, raises an alert and tells the webhooks. It returns the message for a mail.
func (q *Queue) remind(
	c *ledger.Change, hold *models.Hold, order *models.Order, due *reminder,
) (notify.Message, error) {
	hold.Reminded = true
	hold.WarnedOfLapse = hold.WarnedOfLapse || due.kind == models.AlertLapsing
	if err := c.Tx.PutHold(hold); err != nil {
		return notify.Message{}, err
	}
	event := models.Event{
		OrderID: hold.OrderID, OrderNumber: order.OwnNumber, HoldID: hold.ID, RuleID: hold.RuleID,
		Code: string(due.kind), Detail: due.text,
	}
	// The alert says nothing about the customer, so no rule may act on it.
	c.RecordAsHistory(models.EventOrderAlert, hold.CustomerID, event)
	event.Kind, event.CustomerID, event.At = models.EventHoldOverdue, hold.CustomerID, c.Now
	if err := q.notifier.React(c, []ledger.Occurrence{{Event: event}}); err != nil {
		return notify.Message{}, err
	}
	return notify.About(c.Tx.View, event)
}

// digest makes one mail of some reminders. It names no customer, so erasure need not reach it.
func (q *Queue) digest(reminders []notify.Message) notify.Message {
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
		fmt.Fprintf(&text, "%s\n%s/orders/%d\n\n", notify.OneLine(line), q.notifier.PublicURL, order.ID)
	}
	return notify.Message{Headline: headline, Text: text.String() + "Review queue: " + q.notifier.PublicURL + "/holds"}
}
