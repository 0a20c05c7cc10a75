package console

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// conditionOf does not trim, so that lines and columns are those of the editor.
func conditionOf(v *visit) string { return strings.ReplaceAll(v.FormValue("condition"), "\r\n", "\n") }

// validRule reads the editor's form, and words its first problem for the form rather than for the API.
func validRule(v *visit, name string) (api.RuleInput, error) {
	in := &reader{visit: v}
	cooldown := in.wholeOr("cooldown", 0) * in.wholeOr("cooldownUnit", 1)
	input := api.RuleInput{
		Name: name, Trigger: api.Trigger(v.text("trigger")), Condition: conditionOf(v), Actions: actionsOf(v),
		Mode:            new(cmp.Or(api.RuleMode(v.text("mode")), api.RuleModeShadow)),
		CooldownSeconds: new(min(cooldown, math.MaxInt32)),
		HourlyLimit:     new(in.wholeOr("hourlyLimit", defaultHourlyLimit)),
	}
	if input.Trigger == api.TriggerSchedule {
		input.Schedule = new(v.text("schedule"))
	}
	if in.err != nil {
		return input, in.err
	}
	answer, err := api.ValidateRule(v.Context(), input, false)
	if err != nil || len(answer.ValidateRule) == 0 {
		return input, err
	}
	problem := answer.ValidateRule[0]
	var action int
	if _, err := fmt.Sscanf(problem.Field, "actions[%d]", &action); err == nil {
		return input, api.Invalid("actions", "Action %d: %s", action+1, problem.Message)
	}
	return input, api.Invalid(strings.TrimSuffix(problem.Field, "Seconds"), "%s", view.Sentence(problem.Message))
}

// actionsOf relies on each action's row having all four inputs, whether or not its kind uses them.
func actionsOf(v *visit) []map[string]any {
	actions := []map[string]any{}
	for i, kind := range v.Form["action.kind"] {
		cell := func(name string) string {
			if column := v.Form[name]; i < len(column) {
				return strings.TrimSpace(column[i])
			}
			return ""
		}
		form := view.ActionForm(api.ActionKind(kind))
		fields := map[string]any{}
		if form.TextField != "" {
			fields[form.TextField] = cell("action.text")
		}
		if form.ListField != "" {
			fields[form.ListField] = commaSeparated(cell("action.list"))
		}
		if form.Format != "" {
			fields["endpointId"] = cmp.Or(cell("action.endpoint"), "0")
		}
		actions = append(actions, map[string]any{form.Field: fields})
	}
	return actions
}
