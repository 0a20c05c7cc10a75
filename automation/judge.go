package automation

import (
	"context"
	"log/slog"
	"slices"

	"golang.org/x/time/rate"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// catalogue is the source of the shop's products.
type catalogue interface {
	Products(context.Context, []int64) (map[int64]woo.Product, error)
	Categories() map[int64]models.Category
}

// judge applies the CHECKOUT rules. It decides from reads alone, and leaves all writing in its backlog.
type judge struct {
	backlog backlog
	limits  hourlyLimits

	catalogue catalogue
	log       *slog.Logger
}

// newJudge returns a judge with an empty backlog.
func newJudge(goods catalogue, log *slog.Logger) *judge {
	j := &judge{catalogue: goods, log: log}
	j.backlog.omitted, j.backlog.matched = map[int64]*omissions{}, map[int64]*rate.Limiter{}
	j.backlog.unmatched = rate.NewLimiter(unmatchedPerSecond, unmatchedBurst)
	return j
}

// visit is one checkout as the rules saw it.
type visit struct {
	subject
	till
	known    bool // the email is a customer's
	verdicts []verdict

	values *env
	blanks []string
}

// verdict is how one rule took one checkout.
type verdict struct {
	rule      *compiled
	admission admission

	matched  bool
	fault    error
	obstacle string
	holds    bool // the order is to be held once it is paid
}

// decide applies the rules to an attempt. A rule that fails does nothing.
func (j *judge) decide(ctx context.Context, a *checkout.Attempt, set *ruleset) {
	var due []*compiled
	var needed needs
	for _, rule := range set.rules {
		if rule.Trigger == models.TriggerCheckout && (!a.Browsing || appliesWhileBrowsing(rule)) {
			due, needed = append(due, rule), needed|rule.needs()
		}
	}
	// A shopper who has not typed their email yet would be taken for a newcomer.
	if len(due) == 0 || (a.Browsing && a.Order.CustomerID == "") {
		return
	}
	v, faults := j.observe(ctx, a, needed, set.lists)
	v.verdicts = make([]verdict, len(due))
	for i, rule := range due {
		v.verdicts[i] = j.apply(a, v, rule, faults)
	}
	v.refused = v.refused || (v.enforced && slices.Contains(a.Decision.WithheldGateways, v.gateway))
	if !a.Browsing && (v.refused || !a.Shopper.Preflight) && !j.backlog.add(v) {
		j.log.Error("the rules' log is too far behind, so a checkout's hold or refusal is not recorded",
			"reference", a.Decision.Reference)
	}
}

// appliesWhileBrowsing is true of a live rule that withholds payment methods by the customer alone.
func appliesWhileBrowsing(rule *compiled) bool {
	return hasAction(rule.Rule, models.ActionWithhold) && rule.Mode == models.ModeLive && rule.needs()&needsOrder == 0
}

func (j *judge) apply(a *checkout.Attempt, v *visit, rule *compiled, faults faults) verdict {
	result := verdict{rule: rule, fault: faults.of(rule)}
	if result.fault != nil || rule.test == nil {
		return result
	}
	result.fault = safely(j.log, rule.ID, func() (err error) {
		if result.matched, err = rule.test.holds(v.values); result.matched {
			j.findObstacle(a, v, &result)
		}
		return err
	})
	if result.matched && result.fault == nil && result.obstacle == "" && rule.Mode == models.ModeLive {
		result.holds = slices.ContainsFunc(rule.Actions, v.holds)
		v.act(a, rule)
	}
	return result
}

func (j *judge) findObstacle(a *checkout.Attempt, v *visit, verdict *verdict) {
	rule, blank := verdict.rule, verdict.rule.test.restsOn(v.blanks, v.values)
	turnsAway := slices.ContainsFunc(rule.Actions, v.turnsAway)
	switch {
	case blank != "":
		verdict.obstacle = "it rests on " + blank + ", which the checkout did not give"
	case a.Config.AutomationPause != nil:
		verdict.obstacle = allPaused
	case a.LetThrough() && turnsAway:
		verdict.obstacle = "a person has let this shopper through"
	case rule.Pause != nil:
		verdict.obstacle = pausedAtLimit
	case rule.Mode != models.ModeLive || a.Browsing || !v.stops(rule):
	case a.Shopper.Preflight && !turnsAway: // the shop will ask again, and the attempt is counted then
	default:
		// If the log cannot be read, the last count that was read is good enough.
		verdict.admission, _ = j.limits.admit(a.View, rule, v.customer.ID, a.Now)
		verdict.obstacle = verdict.admission.obstacle()
	}
}

// act does what cannot wait until the shopper has their answer.
func (v *visit) act(a *checkout.Attempt, rule *compiled) {
	for _, action := range rule.Actions {
		v.refused = v.refused || v.turnsAway(action)
		switch {
		case v.allowlisted, v.letThrough:
		case action.Kind == models.ActionRefuse:
			a.RefuseByRule(rule.ID, rule.Name, action.Text)
		case action.Kind == models.ActionWithhold:
			a.Withhold(action.Gateways...)
		case action.Kind == models.ActionChallenge:
			a.AskForChallenge()
		}
	}
}

// evaluation is a verdict as the rule's log shows it, without an id or actions.
func (v *visit) evaluation(verdict verdict) *models.Evaluation {
	evaluation := verdict.rule.explain(v.event, v.values)
	switch {
	case verdict.fault != nil:
		fail(evaluation, verdict.fault)
	case verdict.obstacle != "":
		holdBack(evaluation, verdict.obstacle)
	}
	evaluation.Reference, evaluation.Severe = v.order.Details.Reference, verdict.admission == counted
	return evaluation
}
