// Package checkoutrules applies the CHECKOUT rules while the shopper waits. It writes nothing: the log, messages and
// holds wait in its backlog.
package checkoutrules

import (
	"context"
	"log/slog"
	"slices"

	"golang.org/x/time/rate"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Catalogue is the source of the shop's products.
type Catalogue interface {
	Products(context.Context, []int64) (map[int64]woo.Product, error)
	Categories() map[int64]models.Category
}

// Judge applies the CHECKOUT rules. It decides from reads alone, and leaves all writing in its backlog.
type Judge struct {
	Backlog backlog
	Limits  evaluator.HourlyLimits

	catalogue Catalogue
	log       *slog.Logger
}

// NewJudge returns a judge with an empty backlog.
func NewJudge(goods Catalogue, log *slog.Logger) *Judge {
	j := &Judge{catalogue: goods, log: log}
	j.Backlog.omitted, j.Backlog.matched = map[int64]*omissions{}, map[int64]*rate.Limiter{}
	j.Backlog.unmatched = rate.NewLimiter(unmatchedPerSecond, unmatchedBurst)
	return j
}

// Visit is one checkout as the rules saw it.
type Visit struct {
	evaluator.Subject
	evaluator.CheckoutFacts
	Known    bool // the email is a customer's
	Verdicts []Verdict

	values *language.Env
	blanks []string
}

// Verdict is how one rule took one checkout.
type Verdict struct {
	Rule      *evaluator.Compiled
	Admission evaluator.Admission
	// LetThrough is set if staff have let the shopper through this rule.
	LetThrough bool

	matched  bool
	fault    error
	obstacle string
	holds    bool // the order is to be held once it is paid
}

// DecideOn applies the rules to an attempt. A rule that fails does nothing.
func (j *Judge) DecideOn(ctx context.Context, a *checkout.Attempt, set *evaluator.Ruleset) {
	var due []*evaluator.Compiled
	var needed language.Needs
	for _, rule := range set.Rules {
		if rule.Trigger == models.TriggerCheckout && (!a.Browsing || appliesWhileBrowsing(rule)) {
			due, needed = append(due, rule), needed|rule.Needs()
		}
	}
	// A shopper who has not typed their email yet would be taken for a newcomer.
	if len(due) == 0 || (a.Browsing && a.Order.CustomerID == "") {
		return
	}
	v, faults := j.observe(ctx, a, needed, set.Lists)
	v.Verdicts = make([]Verdict, len(due))
	for i, rule := range due {
		v.Verdicts[i] = j.apply(a, v, rule, faults)
	}
	v.Refused = v.Refused || (v.Enforced && slices.Contains(a.Decision.WithheldGateways, v.Gateway))
	if !a.Browsing && (v.Refused || !a.Shopper.Preflight) && !j.Backlog.add(v) {
		j.log.Error("the rules' log is too far behind, so a checkout's hold or refusal is not recorded",
			"reference", a.Decision.Reference)
	}
}

// appliesWhileBrowsing is true of a live rule that withholds payment methods by the customer alone.
func appliesWhileBrowsing(rule *evaluator.Compiled) bool {
	return evaluator.HasAction(rule.Actions, models.ActionWithhold) && rule.Mode == models.ModeLive &&
		rule.Needs()&language.NeedsOrder == 0
}

func (j *Judge) apply(a *checkout.Attempt, v *Visit, rule *evaluator.Compiled, faults faults) Verdict {
	result := Verdict{Rule: rule, LetThrough: a.WaivesRule(rule.ID), fault: faults.of(rule)}
	v.LetThrough = result.LetThrough
	if result.fault != nil || rule.Parsed == nil {
		return result
	}
	result.fault = evaluator.Safely(j.log, rule.ID, func() (err error) {
		if result.matched, err = rule.Parsed.Holds(v.values); result.matched {
			j.findObstacle(a, v, &result)
		}
		return err
	})
	if result.matched && result.fault == nil && result.obstacle == "" && rule.Mode == models.ModeLive {
		result.holds = slices.ContainsFunc(rule.Actions, v.Holds)
		v.act(a, rule)
	}
	return result
}

func (j *Judge) findObstacle(a *checkout.Attempt, v *Visit, verdict *Verdict) {
	rule, blank := verdict.Rule, verdict.Rule.Parsed.RestsOn(v.blanks, v.values)
	turnsAway := slices.ContainsFunc(rule.Actions, v.TurnsAway)
	switch {
	case blank != "":
		verdict.obstacle = "it rests on " + blank + ", which the checkout did not give"
	case a.Config.AutomationPause != nil:
		verdict.obstacle = evaluator.AllPaused
	case rule.Pause != nil:
		verdict.obstacle = evaluator.PausedAtLimit
	case rule.Mode != models.ModeLive || a.Browsing || !v.Stops(rule):
	case a.Shopper.Preflight && !turnsAway: // the shop will ask again, and the attempt is counted then
	default:
		// If the log cannot be read, the last count that was read is good enough.
		verdict.Admission, _ = j.Limits.Admit(a.View, rule, v.Customer.ID, a.Now)
		verdict.obstacle = verdict.Admission.Obstacle()
	}
}

// act does what cannot wait until the shopper has their answer.
func (v *Visit) act(a *checkout.Attempt, rule *evaluator.Compiled) {
	for _, action := range rule.Actions {
		v.Refused = v.Refused || v.TurnsAway(action)
		switch {
		case v.Allowlisted, v.LetThrough:
		case action.Kind == models.ActionRefuse:
			a.RefuseByRule(rule.ID, rule.Name, action.Text)
		case action.Kind == models.ActionWithhold:
			a.Withhold(action.Gateways...)
		case action.Kind == models.ActionChallenge:
			a.AskForChallenge()
		}
	}
}

// Evaluation is a verdict as the rule's log shows it, without an id or actions.
func (v *Visit) Evaluation(verdict Verdict) *models.Evaluation {
	evaluation := verdict.Rule.Explain(v.Event, v.values)
	switch {
	case verdict.fault != nil:
		evaluator.Fail(evaluation, verdict.fault)
	case verdict.obstacle != "":
		evaluator.HoldBack(evaluation, verdict.obstacle)
	}
	evaluation.Reference, evaluation.Severe = v.Order.Details.Reference, verdict.Admission == evaluator.Counted
	return evaluation
}
