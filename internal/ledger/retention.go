package ledger

import (
	"cmp"
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/store"
)

// Expire removes the records that are older than the retention settings allow, in short transactions.
func (l *Ledger) Expire(ctx context.Context) error {
	view := l.Store.View(ctx)
	settings, _, err := view.Settings()
	kept := settings.Retention
	for log, days := range map[store.Log]int{store.EvaluationLog: kept.EvaluationDays, store.DeliveryLog: kept.DeliveryDays, store.EventLog: kept.EventDays} {
		for days > 0 && err == nil {
			var ids []int64
			if ids, err = view.Expired(log, l.Now().AddDate(0, 0, -days)); len(ids) == 0 {
				break
			}
			err = l.Store.Update(ctx, func(tx store.Tx) error { return tx.DeleteFrom(log, ids) })
		}
	}
	return cmp.Or(err, l.Store.Update(ctx, func(tx store.Tx) error { return tx.DeleteCooldowns(l.Now()) }))
}
