package automation

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/notify"
	"github.com/goodfaith-dev/goodfaith/models"
)

// longestChain is how many rules in a row may set each other off.
const longestChain = 5

type pairing struct {
	rule *compiled
	ledger.Occurrence
}

// round is some evaluations in one transaction.
type round struct {
	*Engine
	*ledger.Change
	lists map[string]map[string]bool
	due   []pairing

	customers map[string]*models.Customer
	stale     bool // an action may have changed any of customers
	severe    map[int64]int
	paused    map[int64]bool
}

func (r *round) run() (err error) {
	if len(r.due) == 0 {
		return nil
	}
	ids := make([]string, len(r.due))
	for i, p := range r.due {
		ids[i] = p.CustomerID
	}
	if r.customers, err = r.Tx.Customers(ids); err != nil {
		return err
	}
	r.severe, r.paused = map[int64]int{}, map[int64]bool{}
	var log []*models.Evaluation
	for _, p := range r.due {
		s, err := r.subjectOf(p)
		if err != nil {
			return err
		}
		if p.rule.trigger.HasCustomer && s.customer == nil { // gone with their last order
			continue
		}
		evaluation := p.rule.match(s, r.Scorer, r.lists)
		evaluation.ID, evaluation.At = r.NextID("evaluation"), r.Now
		if log = append(log, evaluation); evaluation.Outcome == models.OutcomeFired {
			if err := r.fire(p, s, evaluation); err != nil {
				return err
			}
		}
	}
	return r.Tx.AddEvaluations(log)
}

func (r *round) subjectOf(p pairing) (s subject, err error) {
	s, ids, customers := subject{event: p.Event}, []string{p.CustomerID}, r.customers
	if p.rule.trigger.HasOrder {
		s.order = p.Order
	}
	if r.stale {
		customers, err = r.Tx.Customers(ids)
	}
	if s.customer = customers[p.CustomerID]; err == nil && p.rule.condition != nil && p.rule.condition.fields["customer.tags"] {
		var tags map[string][]string
		tags, err = r.Tx.TagsOf(ids)
		s.tags = tags[p.CustomerID]
	}
	return s, err
}

func (r *round) fire(p pairing, s subject, evaluation *models.Evaluation) error {
	rule, c := p.rule, r.Change
	f := &firing{Engine: r.Engine, subject: s, view: c.Tx.View, rule: rule}
	obstacle, err := r.obstacle(p, f, evaluation)
	if err != nil || obstacle != "" {
		evaluation.Outcome, evaluation.Reason, evaluation.Severe = models.OutcomeSkipped, "The condition holds, but "+obstacle+".", false
		return err
	}
	if rule.CooldownSeconds > 0 {
		if err := c.Tx.StartCooldown(rule.ID, rule.cooldownKey(s), c.Now, c.Now.Add(rule.cooldown())); err != nil {
			return err
		}
	}
	if rule.Mode != models.ModeLive {
		evaluation.Actions, err = f.act(nil)
		return err
	}
	c.NextID(ledger.TotalFirings)
	c.Chain = append(slices.Clone(p.Chain), ledger.Firing{RuleID: rule.ID, CustomerID: p.CustomerID})
	c.Record(models.EventRuleFired, p.CustomerID, models.Event{RuleID: rule.ID, EvaluationID: evaluation.ID, OrderID: p.OrderID, Detail: rule.Name})
	evaluation.Actions, err = f.act(c)
	r.stale = true
	return err
}

// obstacle says why a rule that has matched must not act, or gives "".
func (r *round) obstacle(p pairing, f *firing, evaluation *models.Evaluation) (string, error) {
	rule, c := p.rule, r.Change
	switch {
	case c.Progress.AutomationPause != nil:
		return "all automation is paused", nil
	case rule.Pause != nil || r.paused[rule.ID]:
		return "the rule has paused itself at its hourly limit", nil
	case slices.Contains(p.Chain, ledger.Firing{RuleID: rule.ID, CustomerID: p.CustomerID}):
		return "this event follows from the rule's own action, so the loop was stopped here", nil
	case len(p.Chain) >= longestChain:
		return fmt.Sprintf("%d rules in a row have triggered each other, so the chain was stopped here", len(p.Chain)), nil
	}
	if rule.CooldownSeconds > 0 {
		last, err := c.Tx.LastFired(rule.ID, rule.cooldownKey(f.subject))
		if until := last.Add(rule.cooldown()); err != nil || (!last.IsZero() && c.Now.Before(until)) {
			return "the rule is in its cooldown until " + until.UTC().Format(time.RFC3339), err
		}
	}
	if rule.Mode != models.ModeLive {
		return "", nil
	}
	var err error
	if evaluation.Severe, err = f.wouldBeSevere(); err != nil || !evaluation.Severe {
		return "", err
	}
	return r.countSevere(rule)
}

// countSevere counts one more hold, block or cancellation, or pauses the rule if that would pass its limit.
func (r *round) countSevere(rule *compiled) (obstacle string, err error) {
	c := r.Change
	if _, counted := r.severe[rule.ID]; !counted {
		if r.severe[rule.ID], err = c.Tx.CountSevere(rule.ID, c.Now.Add(-time.Hour), rule.CountingSince); err != nil {
			return "", err
		}
	}
	if r.severe[rule.ID]++; r.severe[rule.ID] <= rule.HourlyLimit {
		return "", nil
	}
	stored, err := FindRule(c.Tx.View, rule.ID)
	if err != nil {
		return "", err
	}
	why := fmt.Sprintf("The rule %q has held, blocked or cancelled %d times within an hour, which is its limit.", rule.Name, rule.HourlyLimit)
	r.paused[rule.ID], stored.Pause = true, &models.Decision{At: c.Now, By: "the rule itself", Reason: why}
	c.Record(models.EventRulePaused, "", models.Event{RuleID: rule.ID, Detail: why})
	return "the rule has paused itself at its hourly limit", cmp.Or(putRule(c, stored), r.mailPause(stored))
}

// mailPause tells those whom the rule mails, and the screening's recipients.
func (r *round) mailPause(rule *models.Rule) error {
	to := slices.Clone(r.Scorer.Settings().Screening.Recipients)
	for _, action := range rule.Actions {
		to = append(to, action.To...)
	}
	if slices.Sort(to); len(to) == 0 {
		return nil
	}
	text := fmt.Sprintf("%s It does nothing more until it is resumed: %s/rules/%d", rule.Pause.Reason, r.Notifier.PublicURL, rule.ID)
	_, err := r.Notifier.ByMail(r.Change, slices.Compact(to), notify.Message{Headline: "A rule has paused itself: " + rule.Name, Text: text})
	return err
}
