// Package notify words what has happened as a webhook's payload, an email or a Slack message, and queues it.
package notify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Message is something that has happened, with whom and what it concerns.
type Message struct {
	Type     string // of the webhook, such as rule.fired
	Headline string
	Text     string // the merchant's own words, if any
	Event    models.Event
	Customer *models.Customer
	Order    *models.Order
	Rule     *models.Rule
	Hold     *models.Hold
	// Automatic messages wait while automation is paused.
	Automatic bool
}

// Notifier queues messages.
type Notifier struct {
	// PublicURL is where people reach the console.
	PublicURL string
}

// TypeOf gives the webhook type of a kind of event: SCORE_CHANGED is score.changed.
func TypeOf(kind models.EventKind) string {
	switch kind {
	case models.EventBlocked, models.EventUnblocked, models.EventAllowlisted, models.EventAllowlistRemoved, models.EventFlagged, models.EventUnflagged:
		return "customer." + strings.ToLower(string(kind))
	case models.EventReturnRiskChanged:
		return "return_risk.tier_changed"
	case models.EventCardTestingAttack:
		return "card_testing.attack"
	}
	return strings.Replace(strings.ToLower(string(kind)), "_", ".", 1)
}

func (m Message) job(kind models.JobKind, topic, payload string) models.Job {
	return models.Job{Kind: kind, Automatic: m.Automatic, CustomerID: m.Event.CustomerID, OrderID: m.Event.OrderID, Topic: topic, Payload: payload}
}

// ToEndpoint queues a message in an endpoint's format.
func (n Notifier) ToEndpoint(c *ledger.Change, endpoint *models.Endpoint, m Message) (*models.Job, error) {
	job := m.job(models.JobWebhook, m.Type, n.payload(c, m))
	if endpoint.Format == models.FormatSlack {
		job = m.job(models.JobSlack, m.Type, slackPayload(OneLine(m.Headline), n.body(c, m)))
	}
	job.EndpointID = endpoint.ID
	return outbox.Enqueue(c, job)
}

// ByMail queues one email to all of some recipients.
func (n Notifier) ByMail(c *ledger.Change, to []string, m Message) (*models.Job, error) {
	job := m.job(models.JobEmail, fmt.Sprintf("[Goodfaith] %.150s", OneLine(m.Headline)), n.body(c, m))
	job.To = to
	return outbox.Enqueue(c, job)
}

// React sends events to the endpoints that have subscribed to their kind. History is not sent.
func (n Notifier) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	if !slices.ContainsFunc(occurrences, func(o ledger.Occurrence) bool { return !o.Historic }) {
		return nil
	}
	endpoints, err := c.Tx.Endpoints()
	for _, o := range occurrences {
		for _, endpoint := range endpoints {
			if err != nil || o.Historic || endpoint.Disabled != nil || !slices.Contains(endpoint.Events, o.Kind) {
				continue
			}
			var m Message
			if m, err = About(c.Tx.View, o.Event); err == nil {
				_, err = n.ToEndpoint(c, endpoint, m)
			}
		}
	}
	return err
}

// About makes the message for an event, with what it names loaded as it stands now.
func About(view store.View, event models.Event) (m Message, err error) {
	m = Message{Type: TypeOf(event.Kind), Event: event, Headline: explain.Summary(event)}
	customers, customersErr := view.Customers([]string{event.CustomerID})
	orders, ordersErr := view.Orders([]int64{event.OrderID})
	if m.Customer, m.Order, err = customers[event.CustomerID], orders[event.OrderID], cmp.Or(customersErr, ordersErr); err == nil && event.RuleID != 0 {
		m.Rule, err = view.Rule(event.RuleID)
	}
	if err == nil && event.HoldID != 0 {
		m.Hold, err = view.Hold(event.HoldID)
	}
	return m, err
}
