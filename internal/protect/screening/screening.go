// Package screening looks at each new order once, when it is first accepted, in whatever status. It can alert, flag
// and hold. It never cancels, refunds or writes to the shopper.
package screening

import (
	"cmp"
	"fmt"
	"maps"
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
		switch {
		case o.Kind != models.EventOrderAccepted:
		case !o.Historic:
			accepted = append(accepted, o.Order)
			owners = append(owners, o.CustomerID)
		case hasNoEmail(o.Order) && skippedCheckout(o.Order): // the events of an order with no email are all history
			accepted = append(accepted, o.Order)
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

func hasNoEmail(order *models.Order) bool { return order.CustomerID == "" && !order.Anonymized }

// skippedCheckout reports whether a shopper made an order that has no reference of a decision at checkout, as some
// express buttons do.
func skippedCheckout(order *models.Order) bool {
	return order.Traces.Origin == models.OriginShopper && order.Details.Reference == ""
}

func (s Screener) screen(c *ledger.Change, order *models.Order, orders []*models.Order) error {
	customer, err := holds.CustomerOf(c.Tx.View, order)
	if err != nil || customer == nil {
		return err
	}
	found, err := examine(c.Tx.View, c.Scorer, order, customer, orders)
	if err != nil {
		return err
	}
	// An order with no email is screened again if it gets one.
	if len(found.Alerts) == 0 && (!c.Scorer.Settings().Screening.Enabled || hasNoEmail(order)) {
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
	shopper := cmp.Or(customer.Email, "an impostor")
	message := notify.Message{
		Text:  strings.Join(reasons, "\n"),
		Event: models.Event{CustomerID: customer.ID, OrderID: order.ID}, Customer: customer, Order: order,
		Hold:      hold,
		Automatic: true,
	}
	if hasNoEmail(order) {
		shopper, message.Customer = "a shopper with no email", nil
	}
	message.Headline = fmt.Sprintf(headline(hold), order.Number(), shopper)
	_, err := s.notifier.ByMail(c, to, message)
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
// that block or freeze, so its alert needs no minimum value, and is raised even with screening off.
func examine(
	view store.View, scorer *engine.Scorer, order *models.Order, customer *models.Customer, orders []*models.Order,
) (found engine.Screening, err error) {
	if !hasNoEmail(order) {
		found = scorer.Screen(order, customer, orders)
	}
	alert, err := refusalAlert(view, order, customer)
	return withBlockAlert(found, alert, scorer, order), err
}

// Replay screens a past order. It knows about blocked customers, but not about blocked values, freezes or waivers.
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
	var owners []string
	if !hasNoEmail(change.Readings[0]) {
		owners = append(owners, change.Customer.ID)
	}
	orders, err := change.View.OrdersOf(owners)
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

// refusalAlert returns an alert for an order that a block or a freeze should have stopped, or nil.
func refusalAlert(view store.View, order *models.Order, customer *models.Customer) (*engine.Alert, error) {
	config, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	waivers := slices.DeleteFunc(slices.Clone(config.Waivers), func(waiver models.Pass) bool {
		return !waiver.Covers(order, order.CreatedAt)
	})
	if alert, err := emailAlert(view, order, customer, waivers); alert != nil || err != nil {
		return alert, err
	}
	if alert, err := valueAlert(view, order, waivers); alert != nil || err != nil {
		return alert, err
	}
	wasLetThrough := slices.ContainsFunc(waivers, func(waiver models.Pass) bool {
		return waiver.Reason == string(checkout.Frozen)
	})
	if !skippedCheckout(order) || !config.FrozenAt(order.CreatedAt) || !config.Settings.Checkout.Enforce ||
		wasLetThrough {
		return nil, nil
	}
	const reason = "The order was placed while the checkout was frozen, and Goodfaith was not asked about it"
	return &engine.Alert{Kind: models.AlertDuringFreeze, Reason: reason}, nil
}

// emailAlert looks at the customer's own block. For an order that skipped the checkout, it also looks at the blocks of
// the email's aliases, as the checkout would have done.
func emailAlert(
	view store.View, order *models.Order, customer *models.Customer, waivers []models.Pass,
) (*engine.Alert, error) {
	people := []*models.Customer{customer}
	if mailbox := order.Fingerprints.Mailbox; mailbox != 0 && skippedCheckout(order) && !customer.Allowlisted() {
		aliases, err := view.BlockedAliases(mailbox)
		if err != nil {
			return nil, err
		}
		people = slices.AppendSeq(people, maps.Values(aliases))
	}
	for _, person := range people {
		alert := customerAlert(order, person)
		lifts := func(waiver models.Pass) bool { return waiver.LiftsCustomerBlock(person.ID) }
		if alert == nil || slices.ContainsFunc(waivers, lifts) {
			continue
		}
		if person.ID != customer.ID {
			alert.Reason = "The email is an alias of a blocked customer's, and the checkout did not stop the order"
		}
		return alert, nil
	}
	return nil, nil
}

func customerAlert(order *models.Order, customer *models.Customer) *engine.Alert {
	if !customer.Blocked() || (customer.Block.At.After(order.CreatedAt) && customer.Block.At.After(order.PaidAt)) {
		return nil
	}
	const reason = "The customer was blocked, and the checkout did not stop the order"
	return &engine.Alert{Kind: models.AlertBlockedCustomer, Reason: reason}
}

// valueAlert leaves out the blocks that have been lifted since the order came.
func valueAlert(view store.View, order *models.Order, waivers []models.Pass) (*engine.Alert, error) {
	facts, err := view.OrderFacts([]int64{order.ID})
	if err != nil {
		return nil, err
	}
	found, err := view.BlocksByID(facts[order.ID].BlockIDs)
	found = slices.DeleteFunc(found, func(block *models.Block) bool {
		return slices.ContainsFunc(waivers, func(waiver models.Pass) bool { return waiver.LiftsBlock(block) })
	})
	if err != nil || len(found) == 0 {
		return nil, err
	}
	reason := blocks.Describe(found) + ", and the checkout did not stop the order"
	if order.Claim != nil {
		reason += ". It has another customer's email, and is not counted as theirs"
	}
	return &engine.Alert{Kind: models.AlertBlockedValue, Reason: reason}, nil
}
