package ledger

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
)

// Nothing that a customer or the merchant does limits these events, so they are bounded whatever their age.
const (
	attacksKept            = 100_000
	firingsKeptPerCustomer = 50
	refusalsKept           = 100_000
)

// awaitedHoldDays is how long a hold that was asked for at checkout waits for its order to be paid.
const awaitedHoldDays = 7

// Expire removes the records that the retention settings no longer allow, in short transactions.
func (l *Ledger) Expire(ctx context.Context) error {
	surpluses, err := surplusesAt(l.Store.View(ctx), l.Now())
	if err != nil {
		return err
	}
	if err := l.remove(ctx, surpluses); err != nil {
		return err
	}
	return l.Store.Update(ctx, func(tx store.Tx) error { return tx.DeleteCooldowns(l.Now()) })
}

func surplusesAt(view store.View, now time.Time) ([]store.Surplus, error) {
	settings, _, err := view.Settings()
	if err != nil {
		return nil, err
	}
	kept := settings.Retention
	cutOff := func(days int) time.Time {
		if days == 0 {
			return time.Time{} // nothing is older
		}
		return now.AddDate(0, 0, -days)
	}
	reports, err := view.OldReports(cutOff(kept.ReportDays))
	if err != nil {
		return nil, err
	}
	attacks, err := view.ExcessAttacks(attacksKept)
	if err != nil {
		return nil, err
	}
	firings, err := view.ExcessFirings(firingsKeptPerCustomer)
	if err != nil {
		return nil, err
	}
	declines, err := view.ExcessDeclines(velocity.MostDeclines)
	if err != nil {
		return nil, err
	}
	refusals, err := view.ExcessRefusals(refusalsKept)
	if err != nil {
		return nil, err
	}
	evaluations, err := excessEvaluations(view, kept.EvaluationsPerRule, now)
	old := []store.Surplus{
		store.OldEvaluations(cutOff(kept.EvaluationDays)), store.OldDeliveries(cutOff(kept.DeliveryDays)),
		store.OldEvents(cutOff(kept.EventDays)), store.OldAuditEntries(cutOff(kept.AuditDays)),
		store.OldOutwardActions(cutOff(kept.AuditDays)), reports, attacks,
		store.OldActivities(now.Add(-velocity.Memory)), declines, store.OldAwaitedHolds(cutOff(awaitedHoldDays)),
		store.OldRefusals(cutOff(kept.RefusalDays)), refusals, store.EndedBlocks(now.Add(-newsWindow)),
	}
	return slices.Concat(old, firings, evaluations), err
}

func excessEvaluations(view store.View, kept int, now time.Time) ([]store.Surplus, error) {
	rules, err := view.Rules()
	if err != nil || kept == 0 {
		return nil, err
	}
	excess := make([]store.Surplus, len(rules))
	for i, rule := range rules {
		excess[i], err = view.ExcessEvaluations(rule.ID, kept, now)
		if err != nil {
			return nil, err
		}
	}
	return excess, nil
}

// remove takes many small surpluses in one transaction, and a large one in many.
func (l *Ledger) remove(ctx context.Context, surpluses []store.Surplus) error {
	const rowsPerStep = 1000
	view := l.Store.View(ctx)
	for len(surpluses) > 0 {
		var expired [][]int64
		for rows := 0; rows < rowsPerStep && len(expired) < len(surpluses); {
			ids, err := view.Expired(surpluses[len(expired)], rowsPerStep)
			if err != nil {
				return err
			}
			expired = append(expired, ids)
			rows += len(ids)
		}
		err := l.Store.Update(ctx, func(tx store.Tx) error {
			for i, ids := range expired {
				if err := tx.DeleteFrom(surpluses[i], ids); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		finished := len(expired)
		if len(expired[finished-1]) == rowsPerStep {
			finished-- // it may have more
		}
		surpluses = surpluses[finished:]
	}
	return nil
}
