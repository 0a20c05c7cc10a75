package automation

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostActions     = 10
	longestText     = 1000
	longestCooldown = 365 * 24 * 60 * 60
)

// Validate lists what is wrong with a rule.
func Validate(view store.View, definition models.RuleDefinition) ([]Problem, error) {
	_, problems, err := check(view, definition)
	return problemsOf(problems), err
}

// accept is check for callers who need the rule, and take its first problem as the error.
func accept(view store.View, definition models.RuleDefinition) (*evaluator.Compiled, error) {
	rule, problems, err := check(view, definition)
	if err == nil && len(problems) > 0 {
		err = problems[0].AsError()
	}
	return rule, err
}

func check(view store.View, d models.RuleDefinition) (*evaluator.Compiled, []language.Problem, error) {
	config, err := view.Snapshot()
	if err != nil {
		return nil, nil, err
	}
	endpoints, err := view.Endpoints()
	if err != nil {
		return nil, nil, err
	}
	rule, problems := evaluator.Compile(&models.Rule{RuleVersion: models.RuleVersion{RuleDefinition: d}}, config.Lists)
	report := func(field, format string, args ...any) {
		problems = append(problems, language.Problem{Field: field, Message: fmt.Sprintf(format, args...)})
	}
	if length := utf8.RuneCountInString(d.Name); strings.TrimSpace(d.Name) == "" || length > 100 ||
		strings.ContainsFunc(d.Name, unicode.IsControl) {
		report("name", "a name has 1 to 100 printable characters")
	}
	if d.CooldownSeconds < 0 || d.CooldownSeconds > longestCooldown {
		report("cooldownSeconds", "a cooldown is from 0 to %d seconds, which is a year", longestCooldown)
	}
	if d.HourlyLimit < 1 || d.HourlyLimit > 100_000 {
		report("hourlyLimit", "the limit is from 1 to 100,000")
	}
	if len(d.Actions) == 0 || len(d.Actions) > mostActions {
		report("actions", "a rule has 1 to %d actions", mostActions)
		return rule, problems, nil
	}
	for i, action := range d.Actions {
		if err := checkAction(action, rule.TriggerInfo, endpoints); err != nil {
			report(fmt.Sprintf("actions[%d]", i), "%v", err)
		}
	}
	return rule, problems, nil
}

func checkAction(action models.Action, trigger language.Trigger, endpoints []*models.Endpoint) error {
	kind, known := actionKinds[action.Kind]
	misfit := checkFitsTrigger(action, kind, trigger.Trigger)
	switch {
	case !known:
		return errors.New("give exactly one kind of action")
	case misfit != nil:
		return misfit
	case kind.needsCustomer && !trigger.HasCustomer:
		return fmt.Errorf("the trigger %s has no customer, so the rule can only notify", trigger.Trigger)
	case utf8.RuneCountInString(action.Text) > longestText:
		return fmt.Errorf("its text is over %d characters", longestText)
	case kind.check != nil:
		return kind.check(action, endpoints)
	}
	return nil
}
