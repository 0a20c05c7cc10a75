package automation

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


	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

// compiled is a rule that is ready to be evaluated.
type compiled struct {
	*models.Rule
	on    Trigger
	test  *condition // nil if the condition does not compile
	times background.Schedule
}

func compile(rule *models.Rule, lists map[string]map[string]bool) (*compiled, []Problem) {
	c := &compiled{Rule: rule}
	c.on, _ = describe(rule.Trigger)
	var problems []Problem
	c.test, problems = compileCondition(rule.Condition, c.on, slices.Sorted(maps.Keys(lists)))
	var err error
	switch scheduled := rule.Trigger == models.TriggerSchedule; {
	case scheduled:
		c.times, err = background.ParseSchedule(rule.Schedule)
		if start := time.Unix(0, 0); err == nil && strings.HasPrefix(strings.TrimSpace(rule.Schedule), "@every") && c.times.Next(start, time.UTC).Sub(start) < time.Minute {
			err = errors.New("a rule can run once a minute at most")
		}
	case rule.Schedule != "":
		err = errors.New("only the trigger SCHEDULE takes a schedule")
	}
	if err != nil {
		problems = append(problems, Problem{Field: "schedule", Message: err.Error()})
	}
	return c, problems
}

// needs is what the rule's condition reads beyond the customer and the order.
func (rule *compiled) needs() needs {
	if rule.test == nil {
		return 0
	}
	return rule.test.needs
}

// hasAction reports whether a rule has an action of any of some kinds.
func hasAction(rule *models.Rule, kinds ...models.ActionKind) bool {
	return slices.ContainsFunc(rule.Actions, func(a models.Action) bool { return slices.Contains(kinds, a.Kind) })
}

// isMessage reports whether an action only notifies somebody.
func isMessage(action models.Action) bool {
	return action.Kind == models.ActionEmail || action.Kind == models.ActionSlack || action.Kind == models.ActionWebhook
}

func (rule *compiled) blankEvaluation(event models.Event) *models.Evaluation {
	return &models.Evaluation{
		RuleID: rule.ID, Version: rule.Version, Mode: rule.Mode, Trigger: rule.Trigger, At: event.At,
		CustomerID: event.CustomerID, OrderID: event.OrderID,
	}
}

// match evaluates a rule's condition, and says how that went. It does not act.
func (rule *compiled) match(s subject, scorer *engine.Scorer, lists map[string]map[string]bool) *models.Evaluation {
	return rule.explain(s.event, s.env(scorer, lists))
}

func (rule *compiled) explain(event models.Event, environment *env) *models.Evaluation {
	evaluation := rule.blankEvaluation(event)
	if rule.test == nil {
		evaluation.Outcome = models.OutcomeFailed
		evaluation.Reason = "The condition no longer compiles. Edit the rule to see why."
		return evaluation
	}
	evaluation.Clauses = rule.test.explain(environment)
	matches, err := rule.test.holds(environment)
	var deciding []string
	for _, clause := range evaluation.Clauses {
		if clause.Holds != nil && *clause.Holds == matches {
			deciding = append(deciding, DescribeClause(clause))
		}
	}
	evaluation.Outcome, evaluation.Reason = models.OutcomeSkipped, cmp.Or(strings.Join(deciding, "; "), fmt.Sprintf("The condition is %t.", matches))
	if err != nil {
		evaluation.Outcome, evaluation.Reason = models.OutcomeFailed, "The condition could not be evaluated: "+err.Error()
	} else if matches {
		evaluation.Outcome = models.OutcomeFired
	}
	return evaluation
}

// holdBack records that a rule which has matched does not act, and why.
func holdBack(evaluation *models.Evaluation, obstacle string) {
	evaluation.Outcome, evaluation.Reason = models.OutcomeSkipped, "The condition holds, but "+obstacle+"."
}

// fail records that a rule could not be carried out.
func fail(evaluation *models.Evaluation, fault error) {
	evaluation.Outcome, evaluation.Reason, evaluation.Actions = models.OutcomeFailed, describeFault(fault), nil
}

func describeFault(fault error) string {
	return strings.ToValidUTF8(fmt.Sprintf("The rule could not be carried out, and did nothing: %.300s", fault), "?")
}

// safely turns a panic in a rule's work into an error.
func safely(log *slog.Logger, ruleID int64, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Error("a rule panicked", "rule", ruleID, "cause", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return work()
}
