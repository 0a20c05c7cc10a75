package store

import "time"

// Log is a table whose rows can expire.
type Log struct{ table, expired string }

// The logs.
var (
	EvaluationLog = Log{"goodfaith_evaluations", "at < ?"}
	DeliveryLog   = Log{"goodfaith_jobs", "made_at < ? AND status <> 'PENDING'"}
	EventLog      = Log{"goodfaith_events", "at < ?"}
)

// Expired lists some of a log's rows from before a moment.
func (v View) Expired(log Log, before time.Time) (ids []int64, err error) {
	err = v.db.Table(log.table).Where(log.expired, before.Unix()).Limit(2*longestList).Pluck("id", &ids).Error
	return ids, err
}

// DeleteFrom removes rows from a log.
func (tx Tx) DeleteFrom(log Log, ids []int64) error { return deleteIn(tx, log.table, "id", ids) }
