package console

import (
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
