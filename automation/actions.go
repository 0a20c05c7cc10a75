package automation

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// actionKind is how one kind of action is checked and done. A new kind is a file with one of these, and a line below.
type actionKind struct {
	needsCustomer  bool
	onlyAtCheckout bool
	// severe actions count toward the hourly limit.
	severe bool
	check  func(models.Action, []*models.Endpoint) error
	// plan says what the action would do, and changes nothing. Shadow mode and testRule stop there.
	plan func(*firing, models.Action) ([]effect, error)
}

var actionKinds = map[models.ActionKind]actionKind{
	models.ActionHold:      holdAction,
	models.ActionCancel:    cancelAction,
	models.ActionOrderNote: orderNoteAction,
	models.ActionBlock:     blockAction,
	models.ActionAllowlist: allowlistAction,
	models.ActionTag:       tagAction,
	models.ActionFlag:      flagAction,
	models.ActionEmail:     emailAction,
	models.ActionSlack:     endpointAction(models.FormatSlack),
	models.ActionWebhook:   endpointAction(models.FormatWebhook),
	models.ActionRefuse:    refuseAction,
	models.ActionWithhold:  withholdAction,
	models.ActionChallenge: challengeAction,
}

// effect is one thing that an action does. With no do, it is skipped, and what says why.
type effect struct {
	what string
	do   func(*ledger.Change, *models.ActionResult) error
}

func skip(format string, args ...any) ([]effect, error) {
	return []effect{{what: fmt.Sprintf(format, args...)}}, nil
}

// firing is a rule that has matched, while it carries out its actions.
type firing struct {
	*Engine
	evaluator.Subject
	view   store.View
	scorer *engine.Scorer
	rule   *evaluator.Compiled
	// unstored are the events of this transaction, among which a person may have lifted a mark.
	unstored []models.Event
	checkout *checkoutFiring // nil for any other trigger
}

func (f *firing) actor() models.Actor {
	return models.Actor{Name: models.RuleActorPrefix + f.rule.Name, RuleID: f.rule.ID}
}

func (f *firing) reason(action models.Action) string {
	return cmp.Or(strings.TrimSpace(action.Text), fmt.Sprintf("Matched the rule %q.", f.rule.Name))
}

// wouldBeSevere reports whether the rule would hold, block or cancel anything.
func (f *firing) wouldBeSevere() (bool, error) {
	for _, action := range f.rule.Actions {
		if kind := actionKinds[action.Kind]; kind.severe {
			effects, err := kind.plan(f, action)
			if err != nil || slices.ContainsFunc(effects, func(e effect) bool { return e.do != nil }) {
				return true, err
			}
		}
	}
	return false, nil
}

// act goes through the actions in order, each seeing what the ones before have done. With no change it only plans.
func (f *firing) act(c *ledger.Change) (results []models.ActionResult, err error) {
	for _, action := range f.rule.Actions {
		effects, err := f.plan(action)
		if err != nil {
			return nil, err
		}
		for _, effect := range effects {
			result := models.ActionResult{Kind: action.Kind, Status: models.ActionDone, Detail: effect.what}
			switch {
			case effect.do == nil:
				result.Status = models.ActionSkipped
			case c == nil:
				result.Status = models.ActionSimulated
			default:
				// A refusal, such as one tag too many, is the action's failure. Anything else undoes the transaction.
				err := effect.do(c, &result)
				if refusal, ok := errors.AsType[*models.Error](err); ok {
					result.Status, result.Detail = models.ActionFailed, effect.what+": "+refusal.Message
				} else if err != nil {
					return nil, err
				}
			}
			results = append(results, result)
		}
		if c != nil && f.Customer != nil && f.checkout == nil {
			customers, err := c.Customers([]string{f.Customer.ID})
			if err != nil {
				return nil, err
			}
			f.Customer = customers[0]
		}
	}
	return results, nil
}

func queued(result *models.ActionResult, job *models.Job, err error) error {
	if err != nil {
		return err
	}
	result.Status, result.JobID, result.OrderID = models.ActionQueued, job.ID, job.OrderID
	return nil
}
