package console

import (
	"maps"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showRules(v *visit) error {
	answer, err := api.Rules(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.Rules(answer))
}

func showRule(v *visit) error {
	answer, err := api.RuleLog(v.Context(), v.id(), optional[api.Outcome](v, "outcome"), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "rule", answer.Rule, view.Rule)
}

func showRuleVersions(v *visit) error {
	answer, err := api.RuleVersions(v.Context(), v.id())
	if err != nil {
		return err
	}
	return showFound(v, "rule", answer.Rule, view.RuleVersions)
}

func setRuleMode(v *visit) error {
	mode := api.RuleMode(v.text("mode"))
	if mode == api.RuleModeLive && v.asksFirst() {
		return v.showImpact("Make live", new(v.id()), nil, nil)
	}
	if _, err := api.SetRuleMode(v.Context(), v.id(), mode); err != nil {
		return err
	}
	return v.done("%s", view.ModeNotice(mode))
}

func restoreRuleVersion(v *visit) error {
	in := &reader{visit: v}
	version := in.wholeOr("version", 0)
	if in.err != nil {
		return in.err
	}
	if v.asksFirst() {
		return v.showImpact("Restore", new(v.id()), &version, nil)
	}
	answer, err := api.RestoreRuleVersion(v.Context(), v.id(), version)
	if err != nil {
		return err
	}
	return v.done("Restored version %d as version %d.", version, answer.RestoreRuleVersion.Version)
}

func resumeRule(v *visit) error {
	if v.asksFirst() {
		return v.showImpact("Resume", new(v.id()), nil, nil)
	}
	if _, err := api.ResumeRule(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("The rule runs again.")
}

func deleteRule(v *visit) error {
	answer, err := api.DeleteRule(v.Context(), v.id())
	if err != nil {
		return err
	}
	return v.doneAt("/rules", "Deleted “%s”.", answer.DeleteRule.Name)
}

func pauseAutomation(v *visit) error {
	if _, err := api.PauseAutomation(v.Context(), v.text("reason")); err != nil {
		return err
	}
	return v.done("All automation is paused.")
}

func resumeAutomation(v *visit) error {
	if _, err := api.ResumeAutomation(v.Context()); err != nil {
		return err
	}
	return v.done("Automation runs again.")
}

func resolveMassEdit(v *visit) error {
	runRules := v.text("rules") == "run"
	if _, err := api.ResolveMassEdit(v.Context(), runRules); err != nil {
		return err
	}
	if runRules {
		return v.done("Updated the orders and scores, and ran the rules.")
	}
	return v.done("Updated the orders and scores. No rule or webhook acted on the changes.")
}

// asksFirst reports whether the form wants to see what a rule would stop before it leaves the rule live.
func (v *visit) asksFirst() bool { return v.text(view.PreviewInput) != "" }

// showImpact shows the share of orders that a rule would stop, with the same form to submit again.
func (v *visit) showImpact(verb string, id *string, version *int, input *api.RuleInput) error {
	answer, err := api.RuleImpact(v.Context(), id, version, input)
	if err != nil {
		return err
	}
	form := maps.Clone(v.Form)
	form.Del(view.PreviewInput)
	return v.showPart(verb, view.GoingLive(answer.RuleImpact, v.URL.Path, form, verb))
}

func showRuleUndo(v *visit) error {
	in := &reader{visit: v}
	from, to := in.minute("from"), in.minute("to")
	if in.err != nil {
		return in.err
	}
	if from == nil {
		from = new(v.frame.Now.Add(-24 * time.Hour).Truncate(time.Minute))
	}
	if to != nil {
		to = new(to.Add(59 * time.Second))
	}
	if to != nil && to.After(v.frame.Now) { // what the rule does after this preview is not to be undone unseen
		to = nil
	}
	answer, err := api.PreviewRuleUndo(v.Context(), v.id(), *from, to, optional[api.UndoOutcome](v, "outcome"),
		v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.RuleUndo(answer.PreviewRuleUndo))
}

func undoRule(v *visit) error {
	in := &reader{visit: v}
	exact := func(text string) (time.Time, error) { return time.Parse(time.RFC3339, text) }
	from, to := parse(in, "from", "a time", exact), parse(in, "to", "a time", exact)
	if in.err != nil {
		return in.err
	}
	if from == nil {
		from = &v.frame.Now
	}
	answer, err := api.UndoRule(v.Context(), v.id(), *from, to)
	if err != nil {
		return err
	}
	return v.done("Undid %s.", view.Plural(answer.UndoRule.Undone, "action"))
}
