// Package notify writes an event as a webhook payload, an email or a Slack message, and queues it.
package notify

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Message is an event with the customer, order, rule and hold that it concerns.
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

type Notifier struct {
	// PublicURL is where people reach the console.
	PublicURL string
}

// TypeOf gives the webhook type of a kind of event: SCORE_CHANGED is score.changed.
func TypeOf(kind models.EventKind) string {
	switch kind {
	case models.EventBlocked, models.EventUnblocked, models.EventAllowlisted, models.EventAllowlistRemoved,
		models.EventFlagged, models.EventUnflagged:
		return "customer." + strings.ToLower(string(kind))
	case models.EventReturnRiskChanged:
		return "return_risk.tier_changed"
	case models.EventCardTestingAttack:
		return "card_testing.attack"
	}
	return strings.Replace(strings.ToLower(string(kind)), "_", ".", 1)
}

func (m Message) job(kind models.JobKind, topic, payload string) models.Job {
	return models.Job{
		Kind: kind, Automatic: m.Automatic, CustomerID: m.Event.CustomerID, OrderID: m.Event.OrderID, Topic: topic,
		Payload: payload,
	}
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

// React sends events to the endpoints that subscribe to their kind. Imported history is not sent.
func (n Notifier) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	if !slices.ContainsFunc(occurrences, func(o ledger.Occurrence) bool { return !o.Historic }) {
		return nil
	}
	endpoints, err := c.Tx.Endpoints()
	if err != nil {
		return fmt.Errorf("load the webhook endpoints: %w", err)
	}
	for _, o := range occurrences {
		for _, endpoint := range endpoints {
			if o.Historic || endpoint.Disabled != nil || !slices.Contains(endpoint.Events, o.Kind) {
				continue
			}
			m, err := About(c.Tx.View, o.Event)
			if err != nil {
				return err
			}
			if _, err := n.ToEndpoint(c, endpoint, m); err != nil {
				return err
			}
		}
	}
	return nil
}

// About makes the message for an event, with what it names loaded as it stands now.
func About(view store.View, event models.Event) (Message, error) {
	m := Message{Type: TypeOf(event.Kind), Event: event, Headline: explain.Summary(event)}
	customers, err := view.Customers([]string{event.CustomerID})
	if err != nil {
		return m, fmt.Errorf("load a message's customer: %w", err)
	}
	orders, err := view.Orders([]int64{event.OrderID})
	if err != nil {
		return m, fmt.Errorf("load a message's order: %w", err)
	}
	m.Customer, m.Order = customers[event.CustomerID], orders[event.OrderID]
	if event.RuleID != 0 {
		m.Rule, err = view.Rule(event.RuleID)
	}
	if err == nil && event.HoldID != 0 {
		m.Hold, err = view.Hold(event.HoldID)
	}
	return m, err
}

// OneLine keeps a shopper's text from starting a new line or mail header, or from reversing the text's direction.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}), " ")
}

// body is plain text, in which each of a shopper's values follows a label on its line.
func (n Notifier) body(c *ledger.Change, m Message) string {
	var text strings.Builder
	line := func(format string, args ...any) { text.WriteString(OneLine(fmt.Sprintf(format, args...)) + "\n") }
	if m.Text != "" {
		text.WriteString(m.Text + "\n\n")
	}
	if m.Rule != nil {
		line("Rule: %s (version %d)", m.Rule.Name, m.Rule.Version)
	}
	if m.Event.Kind != "" {
		line("Event: %s", explain.Summary(m.Event))
	}
	if order := m.Order; order != nil {
		number := order.Number()
		if order.ID == 0 {
			number = "not placed yet"
		}
		line("Order: %s, %s %s, %s", number, order.Total.StringFixed(2), order.Currency, order.Status)
	}
	if m.Hold != nil {
		line("Hold: %s %s", m.Hold.Reason, m.Hold.Detail)
	}
	if customer := m.Customer; customer != nil {
		line("Customer: %s (%s)", cmp.Or(customer.Name, "no name"), cmp.Or(customer.Email, "erased"))
		risk := customer.Own.ReturnRisk
		line("Score: %d (%s); return risk: %d (%s)",
			customer.Rating().Score, explain.Standing(customer), risk.Score, risk.Tier)
		line("%s", c.Scorer.Explain(customer))
		for _, signal := range customer.Signals() {
			line("%+d %s", signal.Points, signal.Reason)
		}
		// If the database cannot be read, writing the message fails too, so the error is not lost.
		found, _ := explain.LoadConcerns(c.Tx.View, customer)
		for _, concern := range found {
			line("Concern: %s", concern.Reason)
		}
		text.WriteString("\nProfile: " + n.PublicURL + "/customers/" + customer.ID + "\n")
	}
	if m.Hold != nil {
		text.WriteString("Order page: " + n.PublicURL + "/orders/" + id(m.Hold.OrderID) + "\n")
		text.WriteString("Review queue: " + n.PublicURL + "/holds\n")
	}
	return text.String()
}

// Slack reads <…> as a link or a mention even where formatting is off, so those three characters are escaped.
var slackEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

func slackPayload(headline, body string) string {
	return marshal(map[string]any{
		"text": slackEscaper.Replace(headline + "\n" + body), "mrkdwn": false, "parse": "none", "link_names": false,
		"unfurl_links": false, "unfurl_media": false,
	})
}

func marshal(value any) string {
	text, _ := json.Marshal(value) // only strings, numbers and times
	return string(text)
}

type object = map[string]any

// payload is what docs/webhooks.md promises. Keys may be added, but never renamed or removed.
func (n Notifier) payload(c *ledger.Change, m Message) string {
	data := object{"event": eventObject(m), "customer": nil, "order": nil, "rule": nil, "hold": nil}
	if customer := m.Customer; customer != nil {
		signals := []object{}
		for _, signal := range customer.Signals() {
			signals = append(signals, object{
				"module": signal.Module, "code": signal.Code, "points": signal.Points, "reason": signal.Reason,
			})
		}
		data["customer"] = object{
			"id": customer.ID, "email": orNull(customer.Email), "name": orNull(customer.Name),
			"url":   n.PublicURL + "/customers/" + customer.ID,
			"score": customer.Rating().Score, "segment": customer.Rating().Segment, "signals": signals,
			"returnRisk": customer.Own.ReturnRisk.Score, "returnRiskTier": customer.Own.ReturnRisk.Tier,
			"blocked": customer.Blocked(), "allowlisted": customer.Allowlisted(),
			"scored": customer.Own.Scored, "concerns": append([]models.ConcernCode{}, customer.Concerns()...),
		}
	}
	if order := m.Order; order != nil {
		total := order.Total.StringFixed(max(2, -order.Total.Exponent()))
		about := object{
			"id": id(order.ID), "number": order.Number(), "status": order.Status, "total": total,
			"currency": order.Currency, "createdAt": order.CreatedAt.UTC(),
		}
		if order.ID == 0 { // at checkout
			maps.Copy(about, object{"id": nil, "number": nil})
		}
		data["order"] = about
	}
	if rule := m.Rule; rule != nil {
		data["rule"] = object{"id": id(rule.ID), "name": rule.Name, "version": rule.Version, "trigger": rule.Trigger}
	}
	if hold := m.Hold; hold != nil {
		data["hold"] = object{"id": id(hold.ID), "status": hold.Status, "reason": hold.Reason, "detail": hold.Detail}
	}
	return marshal(object{"type": m.Type, "timestamp": c.Now.UTC(), "data": data})
}

func eventObject(m Message) object {
	e := m.Event
	if e.Kind == "" {
		return nil
	}
	event := object{"kind": e.Kind, "at": e.At.UTC(), "summary": explain.Summary(e)}
	for key, value := range map[string]string{
		"actor": e.Actor, "detail": e.Detail, "code": e.Code, "status": e.Status, "previousStatus": e.PreviousStatus,
		"linkedCustomerId": e.LinkedID,
	} {
		if value != "" {
			event[key] = value
		}
	}
	if moved := e.Score; moved != nil {
		maps.Copy(event, object{
			"previousScore": moved.From.Score, "score": moved.To.Score, "previousSegment": moved.From.Segment,
			"segment": moved.To.Segment, "cause": moved.Cause,
		})
	}
	if e.Via != 0 {
		event["via"] = e.Via.Names()
	}
	if attack := e.Attack; attack != nil {
		maps.Copy(event, object{
			"scope": attack.Scope, "subjectId": attack.Subject.String(), "network": attack.Network,
			"declines": attack.Declines, "attempts": attack.Attempts, "until": attack.Until.UTC(),
		})
	}
	return event
}

func id(number int64) string { return strconv.FormatInt(number, 10) }

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
