// Package automation stores the merchant's rules, runs them on events, on a schedule and at checkout, and carries out
// their actions. Its internal packages have the condition language, the evaluation of one rule, the checkout's
// decision and the backtests.
package automation

import (
	"cmp"
	"fmt"
	"log/slog"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Engine runs the rules.
type Engine struct {
	Ledger   *ledger.Ledger
	Desk     *holds.Queue
	Notifier notify.Notifier
	Log      *slog.Logger // nil for the default

	compiler evaluator.Compiler
}

// NewEngine returns an Engine. Make its React a reactor of the ledger.
func NewEngine(l *ledger.Ledger, queue *holds.Queue, notifier notify.Notifier, log *slog.Logger) *Engine {
	return &Engine{Ledger: l, Desk: queue, Notifier: notifier, Log: log}
}

func (e *Engine) logger() *slog.Logger { return cmp.Or(e.Log, slog.Default()) }

// rules returns the compiled rules as a view sees them, and whether all automation is paused.
func (e *Engine) rules(view store.View) (set *evaluator.Ruleset, isPaused bool, err error) {
	config, err := view.Snapshot()
	if err != nil {
		return nil, false, err
	}
	return e.compiler.CompileAll(config, e.logger()), config.AutomationPause != nil, nil
}

// React applies the rules to what has happened. History never fires a rule, and nor does an undo.
func (e *Engine) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	set, isPaused, err := e.rules(c.Tx.View)
	if err != nil {
		return err
	}
	if err := tieLogToOrders(c, occurrences); err != nil {
		return fmt.Errorf("link checkouts to their orders: %w", err)
	}
	if err := e.holdAwaited(c, occurrences); err != nil {
		return fmt.Errorf("place the holds that checkout rules asked for: %w", err)
	}
	var due []pairing
	for _, o := range occurrences {
		for _, rule := range set.Rules {
			if !o.Historic && !o.FromUndo() && language.TriggeredBy(o.Event, rule.Trigger) {
				due = append(due, pairing{rule, o})
			}
		}
	}
	round := eventRound{round: e.newRound(c), lists: set.Lists, allPaused: isPaused}
	return round.run(due)
}
