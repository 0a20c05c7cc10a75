package view

import (
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

var modes = map[api.RuleMode]struct{ tone, meaning string }{
	api.RuleModeLive:   {"good", "It acts on what happens from now on."},
	api.RuleModeShadow: {"info", "It logs what it would do, and does nothing."},
	api.RuleModeOff:    {"neutral", "It is not evaluated."},
}

// ModeNotice says what a rule does now that it has a mode.
func ModeNotice(mode api.RuleMode) string {
	return "The rule is " + pick(mode == api.RuleModeShadow, "in ", "") + strings.ToLower(string(mode)) +
		". " + modes[mode].meaning
}

// ActionFields says how the inputs in an action's row are labelled, and where in ActionInput they go.
type ActionFields struct {
	Name, Field          string
	TextLabel, TextField string
	ListLabel, ListField string
	Format               api.EndpointFormat // of its endpoint, if it has one
}

var actionForms = map[api.ActionKind]ActionFields{
	api.ActionKindHold:      {Name: "Hold the order", Field: "hold", TextLabel: "Reason", TextField: "reason"},
	api.ActionKindCancel:    {Name: "Cancel the order", Field: "cancel", TextLabel: "Reason", TextField: "reason"},
	api.ActionKindOrderNote: {Name: "Add an order note", Field: "orderNote", TextLabel: "Note", TextField: "text"},
	api.ActionKindBlock:     {Name: "Block", Field: "block", TextLabel: "Reason", TextField: "reason"},
	api.ActionKindAllowlist: {Name: "Allowlist", Field: "allowlist", TextLabel: "Reason", TextField: "reason"},
	api.ActionKindFlag:      {Name: "Flag for review", Field: "flag", TextLabel: "Reason", TextField: "reason"},
	api.ActionKindTag:       {Name: "Tag", Field: "tag", ListLabel: "Tags, with commas", ListField: "tags"},
	api.ActionKindEmail: {Name: "Send an email", Field: "email", TextLabel: "Message", TextField: "message",
		ListLabel: "To, with commas", ListField: "to"},
	api.ActionKindSlack: {Name: "Post to Slack", Field: "slack", TextLabel: "Message", TextField: "message",
		Format: api.EndpointFormatSlack},
	api.ActionKindWebhook: {Name: "Send a webhook", Field: "webhook", Format: api.EndpointFormatStandard},

	api.ActionKindRefuse:    {Name: "Refuse the checkout", Field: "refuse", TextLabel: "Reason", TextField: "reason"},
	api.ActionKindChallenge: {Name: "Challenge the browser", Field: "challenge"},
	api.ActionKindWithhold: {
		Name: "Withhold payment methods", Field: "withhold",
		ListLabel: "Ids such as cod, with commas", ListField: "gateways",
	},
}

// occasionOf says where an action can be used: at "checkout", "later", or with either if it is blank.
func occasionOf(kind api.ActionKind) string {
	switch kind {
	case api.ActionKindRefuse, api.ActionKindWithhold, api.ActionKindChallenge:
		return "checkout"
	case api.ActionKindHold, api.ActionKindEmail, api.ActionKindSlack, api.ActionKindWebhook:
		return ""
	}
	return "later"
}

// ActionForm returns the fields of a kind of action.
func ActionForm(kind api.ActionKind) ActionFields { return actionForms[kind] }

func actionList(action api.Action) string {
	return strings.Join(slices.Concat(action.To, action.Tags, action.Gateways), ", ")
}

func actionNames(actions []api.Action) string {
	names := make([]string, len(actions))
	for i, action := range actions {
		names[i] = actionForms[action.Kind].Name
	}
	return strings.Join(names, " · ")
}

func describeAction(action api.Action) string {
	var parts []string
	if list := actionList(action); list != "" {
		parts = append(parts, list)
	}
	if action.EndpointId != nil {
		parts = append(parts, "endpoint "+*action.EndpointId)
	}
	if action.Text != "" {
		parts = append(parts, "“"+action.Text+"”")
	}
	return strings.Join(parts, " · ")
}

var cooldownUnits = []struct {
	name string
	size time.Duration
}{{"day", day}, {"hour", time.Hour}, {"minute", time.Minute}, {"second", time.Second}}

// inWholeUnits returns a cooldown in the largest unit that divides it.
func inWholeUnits(seconds int) (amount int, unit string) {
	for _, u := range cooldownUnits {
		if size := int(u.size.Seconds()); seconds > 0 && seconds%size == 0 {
			return seconds / size, u.name
		}
	}
	return seconds, "hour"
}

func describeLimits(cooldownSeconds, hourlyLimit int) string {
	return pick(cooldownSeconds == 0, "No cooldown", "A cooldown of "+Plural(inWholeUnits(cooldownSeconds))) +
		". It pauses itself after refusing, holding, blocking or cancelling " +
		Plural(hourlyLimit, "time") + " in an hour."
}
