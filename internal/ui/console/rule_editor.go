package console

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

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
	input := api.RuleInput{
		Trigger: api.Trigger(v.text("trigger")), Condition: conditionOf(v), Actions: []map[string]any{},
	}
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

// A rule can be tried before it has a name.
const unnamed = "Unnamed rule"

func showInspector(v *visit) error {
	customerID, orderID, err := subjectOf(v)
	if err != nil {
		return err
	}
	answer, err := api.Evaluations(v.Context(), customerID, orderID, optional[api.Outcome](v, "outcome"), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Inspector(answer.Evaluations))
}

// subjectOf reads the input that takes a customer's email or an order's number. Both ids are nil if it is blank.
func subjectOf(v *visit) (customerID, orderID *string, err error) {
	subject := v.text("subject")
	if subject == "" {
		return nil, nil, nil
	}
	if !strings.Contains(subject, "@") {
		id, err := typedOrder(v, "subject")
		return nil, &id, err
	}
	answer, err := api.CustomerByEmail(v.Context(), subject)
	if err != nil {
		return nil, nil, err
	}
	if answer.Customer == nil {
		return nil, nil, api.Invalid("subject", "no customer has the email %.100s", subject)
	}
	return &answer.Customer.Id, nil, nil
}

func testRule(v *visit) error {
	input, err := validRule(v, cmp.Or(v.text("name"), unnamed))
	if err != nil {
		return err
	}
	customerID, orderID, err := subjectOf(v)
	if err != nil {
		return err
	}
	if customerID == nil && orderID == nil && input.Trigger != api.TriggerCardTestingAttack {
		return api.Invalid("subject", "give a customer’s email or an order’s number")
	}
	answer, err := api.TestRule(v.Context(), input, customerID, orderID)
	if err != nil {
		return err
	}
	return v.showPart("Test", view.RuleTest(answer.TestRule))
}

func backtestRule(v *visit) error {
	input, err := validRule(v, cmp.Or(v.text("name"), unnamed))
	in := &reader{visit: v, err: err}
	days := in.wholeOr("days", 365)
	if in.err != nil {
		return in.err
	}
	answer, err := api.BacktestRule(v.Context(), input, days)
	if err != nil {
		return err
	}
	return v.showPart("Backtest", view.Backtest(answer.BacktestRule))
}
