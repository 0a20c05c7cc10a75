// Package evaluator applies one compiled rule to one customer, order or checkout, and keeps a rule to its cooldown and
// its hourly limit. Live runs and backtests share it, so they cannot disagree.
package evaluator

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Compiled is a rule that is ready to be evaluated.
type Compiled struct {
	*models.Rule
	TriggerInfo language.Trigger
	Parsed      *language.Condition // nil if the condition does not compile
	Timetable   background.Schedule
}

func Compile(rule *models.Rule, lists map[string]map[string]bool) (*Compiled, []language.Problem) {
	c := &Compiled{Rule: rule}
	c.TriggerInfo, _ = language.DescribeTrigger(rule.Trigger)
	var problems []language.Problem
	c.Parsed, problems = language.CompileCondition(rule.Condition, c.TriggerInfo, slices.Sorted(maps.Keys(lists)))
	var err error
	switch scheduled := rule.Trigger == models.TriggerSchedule; {
	case scheduled:
		c.Timetable, err = background.ParseSchedule(rule.Schedule)
		if start := time.Unix(0, 0); err == nil && strings.HasPrefix(strings.TrimSpace(rule.Schedule), "@every") &&
			c.Timetable.Next(start, time.UTC).Sub(start) < time.Minute {
			err = errors.New("a rule can run once a minute at most")
		}
	case rule.Schedule != "":
		err = errors.New("only the trigger SCHEDULE takes a schedule")
	}
	if err != nil {
		problems = append(problems, language.Problem{Field: "schedule", Message: err.Error()})
	}
	return c, problems
}

// Needs is what the rule's condition reads beyond the customer and the order.
func (rule *Compiled) Needs() language.Needs {
	if rule.Parsed == nil {
		return 0
	}
	return rule.Parsed.Needs
}

// HasAction reports whether any of a rule's actions is of one of some kinds.
func HasAction(actions []models.Action, kinds ...models.ActionKind) bool {
	return slices.ContainsFunc(actions, func(a models.Action) bool { return slices.Contains(kinds, a.Kind) })
}

// IsMessage reports whether an action only notifies somebody.
func IsMessage(action models.Action) bool {
	return action.Kind == models.ActionEmail || action.Kind == models.ActionSlack || action.Kind == models.ActionWebhook
}

func (rule *Compiled) BlankEvaluation(event models.Event) *models.Evaluation {
	return &models.Evaluation{
		RuleID: rule.ID, Version: rule.Version, Mode: rule.Mode, Trigger: rule.Trigger, At: event.At,
		CustomerID: event.CustomerID, OrderID: event.OrderID,
	}
}

// Match evaluates a rule's condition, and says how that went. It does not act.
func (rule *Compiled) Match(s Subject, scorer *engine.Scorer, lists map[string]map[string]bool) *models.Evaluation {
	return rule.Explain(s.Event, s.Env(scorer, lists))
}

func (rule *Compiled) Explain(event models.Event, environment *language.Env) *models.Evaluation {
	evaluation := rule.BlankEvaluation(event)
	if rule.Parsed == nil {
		evaluation.Outcome = models.OutcomeFailed
		evaluation.Reason = "The condition no longer compiles. Edit the rule to see why."
		return evaluation
	}
	evaluation.Clauses = rule.Parsed.Explain(environment)
	matches, err := rule.Parsed.Holds(environment)
	var deciding []string
	for _, clause := range evaluation.Clauses {
		if clause.Supports(matches) {
			deciding = append(deciding, language.DescribeClause(clause))
		}
	}
	evaluation.Outcome = models.OutcomeSkipped
	evaluation.Reason = cmp.Or(strings.Join(deciding, "; "), fmt.Sprintf("The condition is %t.", matches))
	switch {
	case err != nil:
		evaluation.Outcome = models.OutcomeFailed
		evaluation.Reason = "The condition could not be evaluated: " + err.Error()
	case matches:
		evaluation.Outcome = models.OutcomeFired
	default:
		evaluation.ConditionFalse = true
	}
	return evaluation
}

// HoldBack records that a rule which has matched does not act, and why.
func HoldBack(evaluation *models.Evaluation, obstacle string) {
	evaluation.Outcome, evaluation.Reason = models.OutcomeSkipped, ruletext.HeldBack(obstacle)
}

// Fail records that a rule could not be carried out.
func Fail(evaluation *models.Evaluation, fault error) {
	evaluation.Outcome, evaluation.Reason, evaluation.Actions = models.OutcomeFailed, DescribeFault(fault), nil
}

func DescribeFault(fault error) string {
	return strings.ToValidUTF8(fmt.Sprintf("The rule could not be carried out, and did nothing: %.300s", fault), "?")
}

// Safely turns a panic in a rule's work into an error.
func Safely(log *slog.Logger, ruleID int64, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Error("a rule panicked", "rule", ruleID, "cause", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return work()
}
