package automation

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const tooOld = "order %s is over 25 hours old, and Goodfaith was not following the shop when this happened"

// A longer gap between two polls is downtime.
const longestPollGap = time.Hour

// learntTooLate reports whether an old order is at stake only because Goodfaith is catching up with the shop.
func (f *firing) learntTooLate(order *models.Order, lastPoll time.Time) bool {
	now := f.Ledger.Now()
	old := func(at time.Time) bool { return now.Sub(at) > holds.LongestDelay }
	catchingUp := !lastPoll.IsZero() && now.Sub(lastPoll) > longestPollGap
	switch {
	case !catchingUp || !old(order.CreatedAt) || f.rule.Trigger == models.TriggerSchedule:
		return false
	case f.Order == nil || order.CreatedAt.After(lastPoll):
		return old(lastPoll)
	case f.Event.Kind.FollowsFromOrder(): // it is dated by the shop
		return old(f.Event.At)
	}
	return old(order.ModifiedAt)
}

func (f *firing) grounds(order *models.Order) *models.Grounds {
	grounds := holds.GroundsOf(order)
	grounds.RuleID, grounds.RuleVersion, grounds.Trigger = f.rule.ID, f.rule.Version, f.rule.Trigger
	grounds.Event = f.Event
	return grounds
}

// Reconsider says why a rule no longer asks for a change to an order that it has queued, or gives "".
func (e *Engine) Reconsider(change holds.QueuedChange) (string, error) {
	grounds := change.Grounds
	rule, err := change.View.Rule(grounds.RuleID)
	switch {
	case err != nil:
		return "", err
	case rule == nil || rule.Deleted:
		return "the rule has been deleted", nil
	case rule.Mode != models.ModeLive:
		return fmt.Sprintf("the rule %q is no longer live", rule.Name), nil
	// The firings within its limit come in the same instant as the pause, and stand.
	case rule.Pause != nil && change.Delayed && change.Kind == models.JobCancel:
		return fmt.Sprintf("the rule %q has paused itself", rule.Name), nil
	case grounds.RuleVersion == 0: // the first release kept no more than the rule's id
		return "", nil
	case rule.Version != grounds.RuleVersion && !stillHolds(rule, change):
		return fmt.Sprintf("the rule %q has been edited", rule.Name), nil
	case grounds.Trigger == models.TriggerCheckout: // what the rule saw is gone, now that the order is placed
		return "", nil
	}
	return e.reevaluate(change)
}

// stillHolds lets a hold outlive an edit, if the new condition asks for it too. A hold can wait days for a payment,
// and can be undone.
func stillHolds(rule *models.Rule, change holds.QueuedChange) bool {
	return evaluator.HasAction(rule.Actions, models.ActionHold) && change.Kind == models.JobHold &&
		rule.Trigger == change.Grounds.Trigger
}

func (e *Engine) reevaluate(change holds.QueuedChange) (string, error) {
	set, _, err := e.rules(change.View)
	if err != nil {
		return "", err
	}
	rule := set.Find(change.Grounds.RuleID)
	if rule == nil {
		return "the rule is no longer live", nil
	}
	tags, err := change.View.TagsOf([]string{change.Customer.ID})
	if err != nil {
		return "", err
	}
	now := evaluator.Subject{Event: change.Grounds.Event, Customer: change.Customer, Tags: tags[change.Customer.ID]}
	if rule.TriggerInfo.HasOrder {
		now.Order = change.Readings[0]
	}
	// The counts stay as they were, or the last hour's would lapse while an order waits to be paid.
	if err := now.LoadCounts(rule, change.View, change.Scorer); err != nil {
		return "", err
	}
	now.Event.At = e.Ledger.Now()

	var why string
	for _, order := range change.Readings {
		if rule.TriggerInfo.HasOrder {
			now.Order = order
		}
		for _, s := range []evaluator.Subject{now, withoutOwnLabels(rule, now)} {
			evaluation := rule.Match(s, change.Scorer, set.Lists)
			if evaluation.Outcome == models.OutcomeFired {
				return "", nil
			}
			why = strings.TrimSuffix(ruletext.Evaluation(evaluation, change.Scorer.Shop()), ".")
		}
	}
	return fmt.Sprintf("the condition of the rule %q no longer holds (%s)", rule.Name, why), nil
}

// withoutOwnLabels keeps a rule that blocks, flags or tags from taking away its own reason to change an order.
func withoutOwnLabels(rule *evaluator.Compiled, s evaluator.Subject) evaluator.Subject {
	customer := *s.Customer
	s.Customer = &customer
	for _, action := range rule.Actions {
		switch action.Kind {
		case models.ActionBlock:
			customer.Block = nil
		case models.ActionFlag:
			customer.Flag = nil
		case models.ActionTag:
			own, _ := ledger.TidyTags("tags", action.Tags) // they were checked when the rule was saved
			s.Tags = slices.DeleteFunc(slices.Clone(s.Tags), func(tag string) bool { return slices.Contains(own, tag) })
		}
	}
	return s
}
