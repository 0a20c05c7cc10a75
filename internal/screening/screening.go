// Package screening looks at each new order once, when it first reaches processing or on-hold. It can alert, flag
// and hold. It never cancels, refunds or writes to the shopper.
package screening

import (
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/holds"
	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/notify"
	"github.com/goodfaith-dev/goodfaith/models"
)

var actor = models.Actor{Name: "screening"}

// Screener acts on what the engine finds in a new order.
type Screener struct {
	Desk     *holds.Desk
	Notifier notify.Notifier
}

// React screens the orders that have just been accepted.
func (s Screener) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	if !c.Scorer.Settings().Screening.Enabled {
		return nil
	}
	var accepted []*models.Order
	var owners []string
	for _, o := range occurrences {
		if o.Kind == models.EventOrderAccepted && !o.Historic && o.Order.Open() {
			accepted, owners = append(accepted, o.Order), append(owners, o.CustomerID)
		}
	}
	orders, err := c.Tx.OrdersOf(owners)
	for _, order := range accepted {
		if err == nil {
			err = s.screen(c, order, orders[order.CustomerID])
		}
	}
	return err
}

func (s Screener) screen(c *ledger.Change, order *models.Order, orders []*models.Order) error {
	var again bool
	if err := c.UpdateFacts(order, func(facts *models.OrderFacts) error { again, facts.Screened = facts.Screened, true; return nil }); err != nil || again {
		return err
	}
	customers, err := c.Customers([]string{order.CustomerID})
	if err != nil {
		return err
	}
	customer := customers[0]
	found := c.Scorer.Screen(order, customer, orders)
	if risk := customer.Own.ReturnRisk; found.Flag {
		err = c.SetFlagged([]string{customer.ID}, true, actor, fmt.Sprintf("Placed order %d with a return risk of %d (%s).", order.ID, risk.Score, strings.ReplaceAll(strings.ToLower(string(risk.Tier)), "_", " ")))
	}
	if err != nil || len(found.Alerts) == 0 {
		return err
	}

	var reasons, reasonsToHold []string
	for _, alert := range found.Alerts {
		c.RecordOn(models.EventOrderAlert, order, models.Event{Code: string(alert.Kind), Detail: alert.Reason})
		if reasons = append(reasons, notify.OneLine(alert.Reason)+"."); alert.Holds {
			reasonsToHold = append(reasonsToHold, alert.Reason+".")
		}
	}
	if c.Progress.AutomationPause != nil {
		return nil
	}
	m := notify.Message{
		Headline: fmt.Sprintf("Alert on order %d of %s", order.ID, customer.Email), Text: strings.Join(reasons, "\n"), Automatic: true,
		Event: models.Event{CustomerID: customer.ID, OrderID: order.ID}, Customer: customer, Order: order,
	}
	if m.Hold, err = s.hold(c, order, customer, reasonsToHold); m.Hold != nil {
		m.Headline = fmt.Sprintf("Order %d of %s is held for review", order.ID, customer.Email)
		if m.Hold.Status == models.HoldReviewOnly {
			m.Headline = fmt.Sprintf("Order %d of %s needs review, and is not held in the shop", order.ID, customer.Email)
		}
	}
	if err == nil && s.Desk.REST != nil {
		_, err = holds.Note(c, order.ID, customer.ID, "Goodfaith alert: "+strings.Join(reasons, " "))
	}
	if to := c.Scorer.Settings().Screening.Recipients; err == nil && len(to) > 0 {
		_, err = s.Notifier.ByMail(c, to, m)
	}
	return err
}

func (s Screener) hold(c *ledger.Change, order *models.Order, customer *models.Customer, reasons []string) (*models.Hold, error) {
	if len(reasons) == 0 {
		return nil, nil
	}
	if refusal, err := holds.Refusal(c.Tx.View, order, customer, true); err != nil || refusal != "" {
		return nil, err
	}
	return s.Desk.Place(c, order, strings.Join(reasons, " "), 0, actor)
}
