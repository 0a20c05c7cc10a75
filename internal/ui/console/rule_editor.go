package console

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

const defaultHourlyLimit = 20

func showNewRule(v *visit) error {
	choices, err := api.RuleEditor(v.Context())
	if err != nil {
		return err
	}
	rule := api.Rule{Trigger: api.TriggerOrderAccepted, Mode: api.RuleModeShadow, HourlyLimit: defaultHourlyLimit}
	if key := v.text("template"); key != "" {
		i := slices.IndexFunc(choices.RuleTemplates, func(t api.Template) bool { return t.Key == key })
		if i < 0 {
			return api.Missing("template")
		}
		t := choices.RuleTemplates[i]
		rule.Name, rule.Trigger, rule.Condition, rule.Actions = t.Name, t.Trigger, t.Condition, t.Actions
	}
	return v.show(view.RuleEditor(rule, choices))
}

func showRuleEditor(v *visit) error {
	choices, err := api.RuleEditor(v.Context())
	if err != nil {
		return err
	}
	answer, err := api.OneRule(v.Context(), v.id())
	if err != nil {
		return err
	}
	if answer.Rule == nil || answer.Rule.Deleted {
		return api.Missing("rule")
	}
	return v.show(view.RuleEditor(*answer.Rule, choices))
}

func listRuleFields(v *visit) error {
	choices, err := api.RuleEditor(v.Context())
	if err != nil {
		return err
	}
	return v.showPart("Fields", view.RuleFields(api.Trigger(v.text("trigger")), choices))
}

// checkCondition runs on every pause in typing, so it leaves the rest of the form alone: that may be half filled in.
func checkCondition(v *visit) error {
	input := api.RuleInput{Trigger: api.Trigger(v.text("trigger")), Condition: conditionOf(v), Actions: []map[string]any{}}
	answer, err := api.ValidateRule(v.Context(), input, true)
	if err != nil {
		return err
	}
	problems := slices.DeleteFunc(answer.ValidateRule, func(p api.RuleProblem) bool { return p.Field != "condition" })
	return v.showPart("Problems", view.ConditionProblems(problems))
}

func createRule(v *visit) error {
	input, err := validRule(v, v.text("name"))
	if err != nil {
		return err
	}
	if *input.Mode == api.RuleModeLive && v.asksFirst() {
		return v.showImpact("Save as live", nil, nil, &input)
	}
	answer, err := api.CreateRule(v.Context(), input)
	if err != nil {
		return err
	}
	return v.doneAt("/rules/"+answer.CreateRule.Id, "Saved. %s", view.ModeNotice(answer.CreateRule.Mode))
}

func updateRule(v *visit) error {
	input, err := validRule(v, v.text("name"))
	if err != nil {
		return err
	}
	if *input.Mode == api.RuleModeLive && v.asksFirst() {
		return v.showImpact("Save as live", nil, nil, &input)
	}
	answer, err := api.UpdateRule(v.Context(), v.id(), input)
	if err != nil {
		return err
	}
	return v.doneAt("/rules/"+v.id(), "Saved as version %d.", answer.UpdateRule.Version)
}
