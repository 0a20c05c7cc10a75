package automation

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/checkoutrules"
	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	visitsPerWrite = 25
	rowsPerWrite   = 1000
	// summaryInterval is how often the checkouts that the log leaves out are summed up.
	summaryInterval = time.Minute
)

// Checkouts runs the CHECKOUT rules. It decides from reads alone, and writes its log, messages and holds afterwards.
type Checkouts struct {
	engine *Engine
	judge  *checkoutrules.Judge
}

type catalogue checkoutrules.Catalogue

// NewCheckouts takes the source of the shop's products. Its last argument is not used.
func NewCheckouts(engine *Engine, goods catalogue, _ func() bool) *Checkouts {
	return &Checkouts{engine, checkoutrules.NewJudge(goods, engine.logger())}
}

// Judge is the step of a decision that applies the rules. A rule that fails does nothing.
func (k *Checkouts) Judge(ctx context.Context, a *checkout.Attempt) error {
	k.judge.DecideOn(ctx, a, k.engine.compiler.CompileAll(a.Config, k.engine.logger()))
	return nil
}

// NoteDecline has a decline that the shop reports counted from now on.
func (k *Checkouts) NoteDecline(a *checkout.Attempt) { k.judge.Backlog.AddDecline(a) }

// Job writes what checkouts leave behind, each second, and at once if an order is to be held.
func (k *Checkouts) Job() background.Job {
	return background.Job{Name: "checkout log", Every: time.Second, On: &k.judge.Backlog.Urgent,
		Run: func(ctx context.Context) error {
			// Compiling here spares the first shopper after a start the wait.
			if config, err := k.engine.Ledger.Store.RecentSnapshot(ctx, k.engine.Ledger.Clock.Now()); err == nil {
				k.engine.compiler.CompileAll(config, k.engine.logger())
			}
			return k.flush(ctx, summaryInterval)
		}}
}

// Flush writes all that checkouts have left behind so far.
func (k *Checkouts) Flush(ctx context.Context) error { return k.flush(ctx, 0) }

func (k *Checkouts) flush(ctx context.Context, omittedFor time.Duration) error {
	l, waiting := k.engine.Ledger, &k.judge.Backlog
	waiting.Summarise(l.Now().Add(-omittedFor), l.Now())
	err := errors.Join(
		waiting.Visits.Flush(visitsPerWrite, func(batch []*checkoutrules.Visit) error {
			return k.writeVisits(ctx, batch)
		}),
		waiting.Declines.Flush(rowsPerWrite, func(batch []store.Activity) error {
			return l.Store.Update(ctx, func(tx store.Tx) error { return tx.AddActivities(batch) })
		}),
		waiting.Summaries.Flush(rowsPerWrite, func(batch []*models.Evaluation) error {
			return l.Update(ctx, func(c *ledger.Change) error {
				for _, summary := range batch {
					summary.ID = c.NextID("evaluation")
				}
				return c.Tx.AddEvaluations(batch)
			})
		}),
	)
	if err != nil {
		return fmt.Errorf("write the checkout rules' log: %w", err)
	}
	return nil
}

// checkoutEntry is one rule's verdict on one checkout, ready for the log.
type checkoutEntry struct {
	visit      *checkoutrules.Visit
	verdict    checkoutrules.Verdict
	evaluation *models.Evaluation
}

func (k *Checkouts) writeVisits(ctx context.Context, visits []*checkoutrules.Visit) error {
	// Explaining is most of the work, so it is done before the write lock is taken.
	var entries []checkoutEntry
	var customerIDs []string
	admitted := map[*evaluator.Compiled]int{}
	for _, v := range visits {
		customerIDs = append(customerIDs, v.Customer.ID)
		for _, verdict := range v.Verdicts {
			entries = append(entries, checkoutEntry{v, verdict, v.Evaluation(verdict)})
			if verdict.Admission == evaluator.Counted {
				admitted[verdict.Rule]++
			}
		}
	}
	stored := map[*evaluator.Compiled]int{}
	err := k.engine.Ledger.Update(ctx, func(c *ledger.Change) (err error) {
		r := checkoutRound{round: k.engine.newRound(c), messages: map[int64]int{}}
		if err := r.run(entries, customerIDs); err != nil {
			return err
		}
		for rule := range admitted {
			if stored[rule], err = c.Tx.CountSevere(rule.ID, c.Now.Add(-time.Hour), rule.CountingSince); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for rule, added := range admitted {
		k.judge.Limits.Settle(rule, added, stored[rule], k.engine.Ledger.Clock.Now())
	}
	return nil
}

// checkoutRound logs some checkouts, and does what could wait until the shopper had their answer: messages, holds and
// pauses.
type checkoutRound struct {
	*round
	messages map[int64]int // by rule, in the last hour
}

func (r *checkoutRound) run(entries []checkoutEntry, customerIDs []string) error {
	erasures, err := r.Tx.Erasures(customerIDs)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.verdict.Admission == evaluator.Exceeded {
			if err := r.pause(entry.verdict.Rule, "stopped %d shoppers"); err != nil {
				return err
			}
		}
		if !erasures[entry.visit.Customer.ID].Before(entry.visit.Event.At) {
			continue // the shopper was erased while this entry waited
		}
		if err := r.take(entry); err != nil {
			return err
		}
	}
	if err := r.finish(); err != nil {
		return err
	}
	return r.holdPaidAlready(r.Change, customerIDs)
}

func (r *checkoutRound) take(entry checkoutEntry) error {
	evaluation := new(*entry.evaluation) // a copy, since the transaction may run again
	evaluation.ID = r.NextID("evaluation")
	if v, rule := entry.visit, entry.verdict.Rule; evaluation.Outcome == models.OutcomeFired {
		fault, err := r.attempt(rule, func() (err error) {
			f := r.newFiring(rule, v.Subject)
			f.checkout = &checkoutFiring{CheckoutFacts: v.CheckoutFacts, evaluationID: evaluation.ID}
			f.checkout.LetThrough = entry.verdict.LetThrough
			if f.checkout.silence, err = r.silence(v, rule); err != nil {
				return err
			}
			return r.fire(f, evaluation, v.Known)
		})
		if err != nil {
			return err
		}
		if fault != nil {
			evaluation.Outcome, evaluation.Actions = models.OutcomeFailed, nil
			evaluation.Reason = fmt.Sprintf("The rule decided, but queued no message or hold: %.300s", fault)
		}
	}
	r.note(evaluation)
	r.log = append(r.log, evaluation)
	return nil
}

// silence says why a firing sends no messages, or counts them and returns "". At checkout a cooldown holds back only
// messages, since it would otherwise let a refused shopper through at their second try.
func (r *checkoutRound) silence(v *checkoutrules.Visit, rule *evaluator.Compiled) (why string, err error) {
	each := len(slices.DeleteFunc(slices.Clone(rule.Actions), func(a models.Action) bool {
		return !evaluator.IsMessage(a)
	}))
	if each == 0 || v.AskedBefore {
		return "", nil
	}
	if _, known := r.messages[rule.ID]; !known {
		if r.messages[rule.ID], err = r.Tx.CountOutwardActions(rule.ID, r.Now.Add(-time.Hour)); err != nil {
			return "", err
		}
	}
	if r.messages[rule.ID] >= rule.HourlyLimit*each {
		return fmt.Sprintf("the rule has told of its limit of %d checkouts within an hour", rule.HourlyLimit), nil
	}
	if why, _, err = rule.InCooldown(r.Tx.View, v.Subject, v.Event.At); err != nil || why != "" {
		return why, err
	}
	if rule.Mode == models.ModeLive {
		r.messages[rule.ID] += each
	}
	return "", rule.StartCooldown(r.Tx, v.Subject, v.Event.At)
}
