package automation

import (
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// longestChain is how many rules in a row may set each other off.
const longestChain = 5

// heldBack begins the reason of an evaluation that met an obstacle.
const heldBack = "The condition holds, but "

const (
	allPaused     = "all automation is paused"
	pausedAtLimit = "the rule has paused itself at its hourly limit"
)

// obstacle says why a rule that has matched must not act, or gives "".
func (r *round) obstacle(p pairing, f *firing, evaluation *models.Evaluation) (string, error) {
	rule, c := p.rule, r.Change
	switch {
	case c.Progress.AutomationPause != nil:
		return allPaused, nil
	case rule.Pause != nil || r.paused[rule.ID]:
		return pausedAtLimit, nil
	case slices.Contains(p.Chain, ledger.Firing{RuleID: rule.ID, CustomerID: p.CustomerID}):
		return "this event follows from the rule's own action, so the loop was stopped here", nil
	case len(p.Chain) >= longestChain:
		const stopped = "%d rules in a row have triggered each other, so the chain was stopped here"
		return fmt.Sprintf(stopped, len(p.Chain)), nil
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
	evaluation.Severe, err = f.wouldBeSevere()
	if err != nil || !evaluation.Severe {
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
	r.severe[rule.ID]++
	if r.severe[rule.ID] <= rule.HourlyLimit {
		return "", nil
	}
	stored, err := FindRule(c.Tx.View, rule.ID)
	if err != nil {
		return "", err
	}
	why := fmt.Sprintf("The rule %q has held, blocked or cancelled %d times within an hour, which is its limit.",
		rule.Name, rule.HourlyLimit)
	r.paused[rule.ID] = true
	return pausedAtLimit, r.pause(c, stored, why)
}

func (e *Engine) pause(c *ledger.Change, rule *models.Rule, why string) error {
	rule.Pause = &models.Decision{At: c.Now, By: "the rule itself", Reason: why}
	c.Record(models.EventRulePaused, "", models.Event{RuleID: rule.ID, Detail: why})
	if err := putRule(c, rule); err != nil {
		return err
	}
	return e.mailPause(c, rule)
}

// mailPause tells those whom the rule mails, and the screening's recipients.
func (e *Engine) mailPause(c *ledger.Change, rule *models.Rule) error {
	to := slices.Clone(c.Scorer.Settings().Screening.Recipients)
	for _, action := range rule.Actions {
		to = append(to, action.To...)
	}
	slices.Sort(to)
	if len(to) == 0 {
		return nil
	}
	text := fmt.Sprintf("%s It does nothing more until it is resumed: %s/rules/%d",
		rule.Pause.Reason, e.Notifier.PublicURL, rule.ID)
	message := notify.Message{Headline: "A rule has paused itself: " + rule.Name, Text: text}
	_, err := e.Notifier.ByMail(c, slices.Compact(to), message)
	return err
}
