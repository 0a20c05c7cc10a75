package notify

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
)

// OneLine keeps a shopper's text from starting a line or a header of its own, or from turning the text around it.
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
		found, _ := explain.LoadStandings(c.Tx.View, customer) // a state that cannot be read fails the message's own write too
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
