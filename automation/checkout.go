package automation

import (
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// eventCheckout is the kind of a CHECKOUT rule's event, which is never stored.
const eventCheckout = models.EventKind(models.TriggerCheckout)

// Checkouts runs the CHECKOUT rules. It decides from reads alone, and writes its log, messages and holds afterwards.
type Checkouts struct {
	engine    *Engine
	catalogue catalogue
	busy      func() bool

	rules   checkoutRules
	limits  hourlyLimits
	backlog backlog
}

type catalogue interface {
	Products(context.Context, []int64) (map[int64]woo.Product, error)
	Categories() map[int64]models.Category
}

// NewCheckouts takes the source of the shop's products, and what tells whether shoppers are checking out.
func NewCheckouts(engine *Engine, goods catalogue, busy func() bool) *Checkouts {
	k := &Checkouts{engine: engine, catalogue: goods, busy: busy}
	k.rules.loading = make(chan struct{}, 1)
	return k
}

// visit is one checkout as the rules saw it.
type visit struct {
	subject
	till
	env      *env
	blanks   []string
	known    bool // the email is a customer's
	verdicts []verdict
}

// verdict is how one rule took one checkout.
type verdict struct {
	rule     *compiled
	matched  bool
	fault    error
	obstacle string
	severe   bool // it counts toward the hourly limit
	pauses   bool // it would have passed that limit
}

// Judge is the step of a decision that puts the rules to it. A rule that fails does nothing.
func (k *Checkouts) Judge(ctx context.Context, a *checkout.Attempt) error {
	set, err := k.rules.current(k.engine, a.View, a.Progress.RulesRevision)
	if err != nil {
		return err
	}
	if a.Browsing {
		set = set.whileBrowsing
	}
	// Whoever has yet to type their email would be taken for a newcomer.
	if len(set.rules) == 0 || (a.Browsing && a.Order.CustomerID == "") {
		return nil
	}
	v, faults := k.observe(ctx, a, set)
	v.verdicts = make([]verdict, len(set.rules))
	for i, rule := range set.rules {
		v.verdicts[i] = k.judge(a, v, rule, faults)
	}
	v.refused = v.refused || (v.enforced && slices.Contains(a.Decision.WithheldGateways, v.gateway))
	if !a.Browsing && (v.refused || !a.Shopper.Preflight) {
		k.backlog.add(v)
	}
	return nil
}

func (k *Checkouts) judge(a *checkout.Attempt, v *visit, rule *compiled, faults faults) verdict {
	verdict := verdict{rule: rule, fault: faults.of(rule)}
	if verdict.fault != nil || rule.condition == nil {
		return verdict
	}
	verdict.fault = k.engine.safely(rule.Rule, func() (err error) {
		verdict.matched, err = run(rule.condition.program, v.env)
		if verdict.matched {
			err = k.findObstacle(a, v, &verdict)
		}
		return err
	})
	if verdict.matched && verdict.fault == nil && verdict.obstacle == "" && rule.Mode == models.ModeLive {
		v.act(a, rule)
	}
	return verdict
}

func (k *Checkouts) findObstacle(a *checkout.Attempt, v *visit, verdict *verdict) error {
	rule, blank := verdict.rule, verdict.rule.condition.restsOn(v.blanks, v.env)
	comesAgain := a.Shopper.Preflight && !slices.ContainsFunc(rule.Actions, v.turnsAway)
	switch {
	case blank != "":
		verdict.obstacle = "it rests on " + blank + ", which the checkout did not give"
	case a.Progress.AutomationPause != nil:
		verdict.obstacle = allPaused
	case a.LetThrough() && slices.ContainsFunc(rule.Actions, v.turnsAway):
		verdict.obstacle = "a person has let this shopper through"
	case rule.Pause != nil:
		verdict.obstacle = pausedAtLimit
	case rule.Mode != models.ModeLive || a.Browsing || comesAgain || !v.stops(rule):
	case k.backlog.full():
		verdict.obstacle = "the log is too far behind to keep the rule to its hourly limit"
	default:
		return k.limits.admit(a.View, verdict, v.customer.ID, a.Now)
	}
	return nil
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

// NoteDecline has a decline that the shop reports counted from now on.
func (k *Checkouts) NoteDecline(a *checkout.Attempt) {
	k.backlog.addDecline(velocity.Decline(a.Scorer, a.Order, a.Now))
}
