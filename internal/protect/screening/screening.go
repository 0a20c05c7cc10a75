// Package screening looks at each new order once, when it is first accepted, in whatever status. It can alert, flag
// and hold. It never cancels, refunds or writes to the shopper.
package screening

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

var actor = models.Actor{Name: "screening"}

// Screener acts on what the engine finds in a new order.
type Screener struct {
	queue    *holds.Queue
	notifier notify.Notifier
}

// New returns a Screener. Make its React a reactor of the ledger.
func New(queue *holds.Queue, notifier notify.Notifier) Screener { return Screener{queue, notifier} }

// React screens the orders that have just been accepted.
func (s Screener) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	var accepted []*models.Order
	var owners []string
	for _, o := range occurrences {
		if o.Kind == models.EventOrderAccepted && !o.Historic {
			accepted = append(accepted, o.Order)
			owners = append(owners, o.CustomerID)
		}
	}
	orders, err := c.Tx.OrdersOf(owners)
	if err != nil {
		return err
	}
	for _, order := range accepted {
		if err := s.screen(c, order, orders[order.CustomerID]); err != nil {
			return err
		}
	}
	return nil
}

func (s Screener) screen(c *ledger.Change, order *models.Order, orders []*models.Order) error {
	customers, err := c.Tx.Customers([]string{order.CustomerID})
	customer := customers[order.CustomerID]
	if err != nil || customer == nil {
		return err
	}
	found, err := examine(c.Tx.View, c.Scorer, order, customer, orders)
	if err != nil {
		return err
	}
	if !c.Scorer.Settings().Screening.Enabled && len(found.Alerts) == 0 {
		return nil
	}
	if first, err := markScreened(c, order); err != nil || !first {
		return err
	}
	if found.Flag {
		risk := customer.Own.ReturnRisk
		tier := strings.ReplaceAll(strings.ToLower(string(risk.Tier)), "_", " ")
		reason := fmt.Sprintf("Placed order %s with a return risk of %d (%s).", order.Number(), risk.Score, tier)
		if err := c.SetFlagged([]string{customer.ID}, true, actor, reason); err != nil {
			return err
		}
	}
	for _, alert := range found.Alerts {
		c.RecordOn(models.EventOrderAlert, order, models.Event{Code: string(alert.Kind), Detail: alert.Reason})
	}
	config, err := c.Tx.Snapshot()
	if err != nil || len(found.Alerts) == 0 || config.AutomationPause != nil {
		return err
	}
	hold, err := s.hold(c, order, customer, found.Alerts)
	if err != nil {
		return err
	}
	return s.tell(c, order, customer, hold, found.Alerts)
}

func markScreened(c *ledger.Change, order *models.Order) (first bool, err error) {
	err = c.UpdateFacts(order, func(facts *models.OrderFacts) error {
		first = !facts.Screened
		facts.Screened = true
		return nil
	})
	return first, err
}

func (s Screener) hold(
	c *ledger.Change, order *models.Order, customer *models.Customer, alerts []engine.Alert,
) (*models.Hold, error) {
	var reasons []string
	for _, alert := range alerts {
		if alert.Holds {
			reasons = append(reasons, alert.Reason+".")
		}
	}
	if len(reasons) == 0 {
		return nil, nil
	}
	if refusal, err := holds.Refusal(c.Tx.View, c.Scorer, order, customer, true); err != nil || refusal != "" {
		return nil, err
	}
	return s.queue.Place(c, order, strings.Join(reasons, " "), holds.GroundsOf(order), actor)
}

// tell leaves a note on the order, and mails the recipients.
func (s Screener) tell(
	c *ledger.Change, order *models.Order, customer *models.Customer, hold *models.Hold, alerts []engine.Alert,
) error {
	var reasons []string
	for _, alert := range alerts {
		reasons = append(reasons, notify.OneLine(alert.Reason)+".")
	}
	if s.queue.CurrentREST() != nil {
		text := "Goodfaith alert: " + strings.Join(reasons, " ")
		if _, err := holds.Note(c, order, text, holds.GroundsOf(order)); err != nil {
			return err
		}
	}
	to := c.Scorer.Settings().Screening.Recipients
	if len(to) == 0 {
		return nil
	}
	_, err := s.notifier.ByMail(c, to, notify.Message{
		Headline: fmt.Sprintf(headline(hold), order.Number(), cmp.Or(customer.Email, "an impostor")),
		Text:     strings.Join(reasons, "\n"),
		Event:    models.Event{CustomerID: customer.ID, OrderID: order.ID}, Customer: customer, Order: order,
		Hold:      hold,
		Automatic: true,
	})
	return err
}

func headline(hold *models.Hold) string {
	switch {
	case hold == nil:
		return "Alert on order %s of %s"
	case hold.Status == models.HoldReviewOnly:
		return "Order %s of %s needs review, and is not held in the shop"
	}
	return "Order %s of %s is held for review"
}
