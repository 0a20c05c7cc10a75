// Package screening looks at each new order once, when it is first accepted, in whatever status. It can alert, flag
// and hold. It never cancels, refunds or writes to the shopper.
package screening

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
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
	customer, err := c.Tx.Customer(order.CustomerID)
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

// examine returns the engine's findings, plus an alert if the checkout should have refused the order. The merchant set
// that block, so its alert needs no minimum value, and is raised even with screening off.
func examine(
	view store.View, scorer *engine.Scorer, order *models.Order, customer *models.Customer, orders []*models.Order,
) (engine.Screening, error) {
	alert, err := blockAlert(view, order, customer)
	return withBlockAlert(scorer.Screen(order, customer, orders), alert, scorer, order), err
}

// Replay screens a past order. It knows about blocked customers, but not about blocked values or waivers.
func Replay(
	scorer *engine.Scorer, order *models.Order, customer *models.Customer, orders []*models.Order,
) engine.Screening {
	return withBlockAlert(scorer.Screen(order, customer, orders), customerAlert(order, customer), scorer, order)
}

func withBlockAlert(
	found engine.Screening, alert *engine.Alert, scorer *engine.Scorer, order *models.Order,
) engine.Screening {
	if alert == nil {
		return found
	}
	limits, value := scorer.Settings().Screening, scorer.ValueOf(order)
	mayHold := limits.Enabled && limits.HoldsEnabled &&
		value != nil && value.GreaterThanOrEqual(limits.HoldMinimumValue)
	byStaff := order.Traces.Origin == models.OriginStaff || order.Traces.Origin == models.OriginTill
	alert.Holds = mayHold && !byStaff
	found.Alerts = slices.Insert(found.Alerts, 0, *alert)
	return found
}

// Reconsider says why screening no longer wants a hold that it has queued, or returns "". A note only reports a
// finding, and is always still wanted.
func Reconsider(change holds.QueuedChange) (string, error) {
	if change.Kind != models.JobHold {
		return "", nil
	}
	if limits := change.Scorer.Settings().Screening; !limits.Enabled || !limits.HoldsEnabled {
		return "screening no longer holds orders", nil
	}
	orders, err := change.View.OrdersOf([]string{change.Customer.ID})
	if err != nil {
		return "", err
	}
	found, err := examine(change.View, change.Scorer, change.Readings[0], change.Customer, orders[change.Customer.ID])
	if err != nil {
		return "", err
	}
	if !slices.ContainsFunc(found.Alerts, func(alert engine.Alert) bool { return alert.Holds }) {
		return "screening no longer finds a reason to hold it", nil
	}
	return "", nil
}

// blockAlert returns an alert for an order that a block should have stopped, or nil.
func blockAlert(view store.View, order *models.Order, customer *models.Customer) (*engine.Alert, error) {
	alert := customerAlert(order, customer)
	if alert == nil {
		return valueAlert(view, order)
	}
	waivers, err := view.Waivers()
	wasLetThrough := slices.ContainsFunc(waivers, func(waiver models.Pass) bool {
		return waiver.Reason == string(checkout.Blocked) && waiver.Covers(order, order.CreatedAt)
	})
	if err != nil || wasLetThrough {
		return nil, err
	}
	return alert, nil
}

func customerAlert(order *models.Order, customer *models.Customer) *engine.Alert {
	if !customer.Blocked() || (customer.Block.At.After(order.CreatedAt) && customer.Block.At.After(order.PaidAt)) {
		return nil
	}
	const reason = "The customer was blocked, and the checkout did not stop the order"
	return &engine.Alert{Kind: models.AlertBlockedCustomer, Reason: reason}
}

// valueAlert leaves out the blocks that have been lifted since the order came.
func valueAlert(view store.View, order *models.Order) (*engine.Alert, error) {
	facts, err := view.OrderFacts([]int64{order.ID})
	if err != nil {
		return nil, err
	}
	found, err := view.BlocksByID(facts[order.ID].BlockIDs)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	reason := blocks.Describe(found) + ", and the checkout did not stop the order"
	if order.Claim != nil {
		reason += ". It has another customer's email, and is not counted as theirs"
	}
	return &engine.Alert{Kind: models.AlertBlockedValue, Reason: reason}, nil
}
