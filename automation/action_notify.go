package automation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostRecipients = 20

func (f *firing) message(action models.Action) (notify.Message, error) {
	m := notify.Message{
		Type: notify.TypeOf(models.EventRuleFired), Headline: f.rule.Name, Text: strings.TrimSpace(action.Text),
		Event: f.Event, Customer: f.Customer, Order: f.Order, Rule: f.rule.Rule, Automatic: true,
	}
	if f.Customer == nil {
		return m, nil
	}
	m.Headline += ": " + cmp.Or(f.Customer.Email, "an erased customer")
	open, err := f.view.Holds(store.HoldFilter{CustomerID: &f.Customer.ID, RuleID: &f.rule.ID, Open: new(true)}, 0, 1)
	if len(open) > 0 && (f.Order == nil || open[0].OrderID == f.Order.ID) {
		m.Hold = open[0]
	}
	return m, err
}

var emailAction = actionKind{
	check: func(action models.Action, _ []*models.Endpoint) error {
		if len(action.To) == 0 || len(action.To) > mostRecipients {
			return fmt.Errorf("an email has 1 to %d recipients", mostRecipients)
		}
		return models.CheckRecipients("to", action.To)
	},
	plan: func(f *firing, action models.Action) ([]effect, error) {
		m, err := f.message(action)
		return []effect{{"email " + strings.Join(action.To, ", "),
			func(c *ledger.Change, result *models.ActionResult) error {
				job, err := f.Notifier.ByMail(c, action.To, m)
				return queued(result, job, err)
			}}}, err
	},
}

func endpointAction(format models.EndpointFormat) actionKind {
	return actionKind{
		check: func(action models.Action, endpoints []*models.Endpoint) error {
			if !slices.ContainsFunc(endpoints,
				func(e *models.Endpoint) bool { return e.ID == action.EndpointID && e.Format == format }) {
				return fmt.Errorf("endpointId names no endpoint of the format %s: create one first", format)
			}
			return nil
		},
		plan: func(f *firing, action models.Action) ([]effect, error) {
			endpoint, err := f.view.Endpoint(action.EndpointID)
			if err != nil || endpoint == nil || endpoint.Disabled != nil {
				return []effect{{what: fmt.Sprintf("endpoint %d is disabled", action.EndpointID)}}, err
			}
			m, err := f.message(action)
			return []effect{{fmt.Sprintf("notify endpoint %d", endpoint.ID),
				func(c *ledger.Change, result *models.ActionResult) error {
					job, err := f.Notifier.ToEndpoint(c, endpoint, m)
					return queued(result, job, err)
				}}}, err
		},
	}
}
