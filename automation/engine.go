package automation

import (
	"cmp"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Engine runs the rules.
type Engine struct {
	Ledger   *ledger.Ledger
	Desk     *holds.Queue
	Notifier notify.Notifier
	Log      *slog.Logger // nil for the default

	cached atomic.Pointer[ruleset]
}

// ruleset is the rules that are not off, compiled, as of one revision.
type ruleset struct {
	revision      int64
	rules         []*compiled
	lists         map[string]map[string]bool
	listsRevision int64
}

func (e *Engine) ruleset(view store.View, revision int64) (*ruleset, error) {
	if set := e.cached.Load(); set != nil && set.revision == revision {
		return set, nil
	}
	rules, err := view.Rules()
	if err != nil {
		return nil, err
	}
	set := &ruleset{revision: revision}
	if err := set.loadLists(view, e.cached.Load()); err != nil {
		return nil, err
	}
	for _, rule := range rules {
		if !rule.Deleted && rule.Mode != models.ModeOff {
			ready := &compiled{Rule: rule}
			// One that no longer compiles is logged as failed each time.
			_ = e.safely(rule, func() error { ready, _ = compile(rule, set.lists); return nil })
			set.rules = append(set.rules, ready)
		}
	}
	e.cached.Store(set)
	return set, nil
}

// loadLists keeps the lists of an earlier set if only a rule has changed, since they can be long.
func (set *ruleset) loadLists(view store.View, earlier *ruleset) (err error) {
	if set.listsRevision, err = view.ListsRevision(); err != nil {
		return err
	}
	if earlier != nil && earlier.listsRevision == set.listsRevision {
		set.lists = earlier.lists
		return nil
	}
	set.lists, err = loadLists(view)
	return err
}

// React puts the rules to what has happened. History never fires a rule, and nor does an undo.
func (e *Engine) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	set, err := e.ruleset(c.Tx.View, c.Progress.RulesRevision)
	if err != nil {
		return err
	}
	if err := tieLogToOrders(c, occurrences); err != nil {
		return err
	}
	if err := e.holdAwaited(c, occurrences); err != nil {
		return err
	}
	round := round{Engine: e, Change: c, lists: set.lists}
	for _, o := range occurrences {
		for _, rule := range set.rules {
			if !o.Historic && !o.FromUndo() && sets(o.Event, rule.Trigger) {
				round.due = append(round.due, pairing{rule, o})
			}
		}
	}
	return round.run()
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
	if rule.condition == nil {
		evaluation.Outcome = models.OutcomeFailed
		evaluation.Reason = "The condition no longer compiles. Edit the rule to see why."
		return evaluation
	}
	evaluation.Clauses = rule.condition.explain(environment)
	matches, err := run(rule.condition.program, environment)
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

// cooldownKey keeps shadow and live apart, so that a rule which goes live is not held back by what it never did.
func (rule *compiled) cooldownKey(s subject) string {
	switch mode := string(rule.Mode[:1]); {
	case s.order != nil && rule.Trigger != models.TriggerCheckout:
		return fmt.Sprint(mode, " order ", s.order.ID)
	case s.customer != nil:
		return mode + " " + s.customer.ID
	default:
		return mode
	}
}

func (rule *compiled) cooldown() time.Duration {
	return time.Duration(rule.CooldownSeconds) * time.Second
}
