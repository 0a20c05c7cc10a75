package api

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/models"
)

// RuleInput is the schema's RuleInput.
type RuleInput struct {
	Name, Condition              string
	Trigger                      models.Trigger
	Actions                      []ActionInput
	Mode                         *models.RuleMode
	CooldownSeconds, HourlyLimit *int
	Schedule                     *string
}

// ActionInput is the schema's ActionInput.
type ActionInput struct {
	Hold, Block, Email, Webhook, Slack, Allowlist, Tag, Flag, OrderNote, Cancel *ActionDetails

	Refuse, Withhold, Challenge *ActionDetails
}

// ActionDetails has the fields of every kind of action's input.
type ActionDetails struct {
	Reason, Message *string
	Text            string
	To, Tags        []string
	Gateways        []string
	EndpointID      string
}

func (in RuleInput) definition() models.RuleDefinition {
	return models.RuleDefinition{
		Name: strings.TrimSpace(in.Name), Trigger: in.Trigger, Condition: in.Condition, Actions: mapped(in.Actions, ActionInput.action),
		Mode: or(in.Mode, models.ModeShadow), CooldownSeconds: or(in.CooldownSeconds, 0), Schedule: strings.TrimSpace(or(in.Schedule, "")),
		HourlyLimit: or(in.HourlyLimit, automation.DefaultHourlyLimit),
	}
}

// action has no kind unless exactly one is given, which the rule's check then reports.
func (in ActionInput) action() (action models.Action) {
	for kind, given := range map[models.ActionKind]*ActionDetails{
		models.ActionHold: in.Hold, models.ActionBlock: in.Block, models.ActionEmail: in.Email, models.ActionWebhook: in.Webhook,
		models.ActionSlack: in.Slack, models.ActionAllowlist: in.Allowlist, models.ActionTag: in.Tag, models.ActionFlag: in.Flag,
		models.ActionOrderNote: in.OrderNote, models.ActionCancel: in.Cancel,
		models.ActionRefuse: in.Refuse, models.ActionWithhold: in.Withhold, models.ActionChallenge: in.Challenge,
	} {
		if given == nil {
			continue
		}
		if action.Kind != "" {
			return models.Action{}
		}
		action = models.Action{Kind: kind, Text: cmp.Or(given.Text, or(given.Reason, ""), or(given.Message, "")), To: given.To, Tags: given.Tags}
		for _, id := range given.Gateways {
			action.Gateways = append(action.Gateways, strings.TrimSpace(id))
		}
		action.EndpointID, _ = strconv.ParseInt(given.EndpointID, 10, 64)
	}
	return action
}

func (Queries) RuleTriggers(context.Context) ([]*automation.Trigger, error) {
	return pointers(automation.Triggers()), nil
}

// RuleTemplate is the schema's RuleTemplate.
type RuleTemplate struct {
	models.RuleDefinition
	Key, Description string
}

func (Queries) RuleTemplates(context.Context) ([]*RuleTemplate, error) {
	return mapped(automation.Templates(), func(t automation.Template) *RuleTemplate { return &RuleTemplate{t.Definition, t.Key, t.Description} }), nil
}
