package store

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// LabelEventKinds are the events that tell of a block, an allowlisting, a flag or a tag. They never expire: backtests
// and undoing read them, and they keep a rule from putting back what a person has lifted.
var LabelEventKinds = []models.EventKind{
	models.EventBlocked, models.EventUnblocked, models.EventAllowlisted, models.EventAllowlistRemoved,
	models.EventFlagged, models.EventUnflagged, models.EventTagAdded, models.EventTagRemoved,
}

// Surplus selects rows of one table that retention should delete.
type Surplus struct {
	table, condition string
	args             []any
}

func surplus(table, condition string, args ...any) Surplus { return Surplus{table, condition, args} }

func (v View) rowsOf(s Surplus) *gorm.DB { return v.db.Table(s.table).Where(s.condition, s.args...) }

// OldEvaluations selects the rules' log from before a moment.
func OldEvaluations(before time.Time) Surplus {
	return surplus("goodfaith_evaluations", "at < ?", before.Unix())
}

// OldDeliveries selects the finished jobs from before a moment.
func OldDeliveries(before time.Time) Surplus {
	return surplus("goodfaith_jobs", "made_at < ? AND status <> 'PENDING'", before.Unix())
}

// OldEvents selects the events from before a moment, except those of LabelEventKinds.
func OldEvents(before time.Time) Surplus {
	return surplus("goodfaith_events", "at < ? AND kind NOT IN ?", before.Unix(), LabelEventKinds)
}

func OldAuditEntries(before time.Time) Surplus {
	return surplus("goodfaith_audit", "at < ?", before.Unix())
}

// OldOutwardActions selects the counts of rules' outward actions from before a moment.
func OldOutwardActions(before time.Time) Surplus {
	return surplus("goodfaith_outward_actions", "at < ?", before.Unix())
}

// OldReports selects the reports whose period ended before a moment.
func (v View) OldReports(before time.Time) (Surplus, error) {
	reports, err := all[models.Report](v.db.Model(&reportRow{}).Order("id").Limit(longestList))
	ids := []int64{0}
	for _, report := range reports {
		if report.To.Before(before) {
			ids = append(ids, report.ID)
		}
	}
	return surplus("goodfaith_reports", "id IN ?", ids), err
}

// ExcessEvaluations selects a rule's log, except the newest entries and those that count towards its hourly limit.
func (v View) ExcessEvaluations(ruleID int64, kept int, now time.Time) (Surplus, error) {
	excess, err := v.beyondNewest(kept, surplus("goodfaith_evaluations", "rule_id = ?", ruleID))
	return excess.and("(severe = 0 OR at <= ?)", now.Add(-time.Hour).Unix()), err
}

// ExcessAttacks selects all card-testing attacks except the newest.
func (v View) ExcessAttacks(kept int) (Surplus, error) {
	return v.beyondNewest(kept, surplus("goodfaith_events", "kind = ?", models.EventCardTestingAttack))
}

// ExcessFirings selects each customer's firings that concern no order, except the newest. A scheduled rule would
// otherwise add them without limit.
func (v View) ExcessFirings(kept int) ([]Surplus, error) {
	firings := surplus("goodfaith_events", "kind = ? AND order_id = 0", models.EventRuleFired)
	crowded, err := pluck[string](v.rowsOf(firings).Group("customer_id").Having("COUNT(*) > ?", kept), "customer_id")
	if err != nil {
		return nil, err
	}
	excess := make([]Surplus, len(crowded))
	for i, id := range crowded {
		// Left to itself, SQLite would go through all firings by their kind for each customer.
		own := surplus("goodfaith_events", "customer_id = ? AND order_id = 0", id)
		excess[i], err = v.beyondNewest(kept, own.and("COALESCE(kind, '') = ?", models.EventRuleFired))
		if err != nil {
			return nil, err
		}
	}
	return excess, nil
}

func (s Surplus) and(condition string, arg any) Surplus {
	return Surplus{s.table, s.condition + " AND " + condition, append(slices.Clone(s.args), arg)}
}

func (v View) beyondNewest(kept int, rows Surplus) (Surplus, error) {
	ids, err := pluck[int64](v.rowsOf(rows).Order("id DESC").Offset(kept).Limit(1), "id")
	if len(ids) == 0 {
		return rows.and("id <= ?", 0), err
	}
	return rows.and("id <= ?", ids[0]), err
}

// Expired lists some rows of a surplus.
func (v View) Expired(s Surplus, limit int) ([]int64, error) {
	return pluck[int64](v.rowsOf(s).Limit(limit), "id")
}

// DeleteFrom removes rows that Expired has listed.
func (tx Tx) DeleteFrom(s Surplus, ids []int64) error { return deleteIn(tx, s.table, "id", ids) }

type erasureRow struct {
	CustomerID string `gorm:"primaryKey"`
	At         int64
}

func (erasureRow) TableName() string { return "goodfaith_erasures" }

// Erasures returns, for each of some customers who was erased, the time up to which their orders are anonymised.
func (v View) Erasures(customerIDs []string) (map[string]time.Time, error) {
	rows, err := findIn[erasureRow](v, "customer_id", customerIDs, "customer_id")
	erasures := make(map[string]time.Time, len(rows))
	for _, row := range rows {
		erasures[row.CustomerID] = fromUnix(row.At)
	}
	return erasures, err
}

// PutErasure records that a customer's orders up to a moment are to be anonymised.
func (tx Tx) PutErasure(customerID string, through time.Time) error {
	return upsert(tx, []erasureRow{{customerID, through.Unix()}})
}

// DeleteRemarks removes the notes, tags and dismissed links of a customer.
func (tx Tx) DeleteRemarks(customerID string) error {
	ids := []string{customerID}
	for _, table := range []string{"goodfaith_notes", "goodfaith_tags", "goodfaith_dismissals"} {
		if err := deleteIn(tx, table, "customer_id", ids); err != nil {
			return err
		}
	}
	if err := deleteIn(tx, "goodfaith_dismissals", "linked_id", ids); err != nil {
		return err
	}
	return tx.forgetDismissalReasons(customerID)
}

// forgetDismissalReasons clears the reason of each dismissed link to a customer from the other customer's timeline and
// webhooks.
func (tx Tx) forgetDismissalReasons(customerID string) error {
	events, err := tx.Events(EventFilter{Kinds: []models.EventKind{models.EventLinkDismissed}}, 0, -1)
	if err != nil {
		return err
	}
	for _, event := range events {
		if event.LinkedID != customerID || event.Detail == "" {
			continue
		}
		event.Detail = ""
		if err := tx.rewriteEvent(event); err != nil {
			return err
		}
		jobs, err := tx.Jobs(JobFilter{CustomerID: &event.CustomerID}, 0, -1)
		if err != nil {
			return err
		}
		isOtherMessage := func(job *models.Job) bool {
			return job.Topic != "link.dismissed" || !job.CreatedAt.Equal(event.At)
		}
		if err := tx.eraseJobs(slices.DeleteFunc(jobs, isOtherMessage)); err != nil {
			return err
		}
	}
	return nil
}

// Forget removes some customers and orders from the logs. Their events and evaluations are deleted. Their holds and
// jobs are kept for the counts, without customer and payload, and any unsent message is abandoned.
func (tx Tx) Forget(customerIDs []string, orderIDs []int64) error {
	if err := deleteIn(tx, awaitedHolds, "customer_id", customerIDs); err != nil {
		return err
	}
	if err := tx.forgetRefusals(customerIDs, orderIDs); err != nil {
		return err
	}
	if err := forget(tx, "customer_id", customerIDs); err != nil {
		return err
	}
	return forget(tx, "order_id", orderIDs)
}

func forget[K int64 | string](tx Tx, column string, keys []K) error {
	events := tx.db
	if column == "order_id" {
		events = events.Where("order_id > 0") // for SQLite's partial index
	}
	if err := deleteWhere(events, &eventRow{}, column, keys); err != nil {
		return err
	}
	if err := deleteIn(tx, "goodfaith_evaluations", column, keys); err != nil {
		return err
	}
	if err := forgetJobs(tx, column, keys); err != nil {
		return err
	}
	return forgetHolds(tx, column, keys)
}

func forgetJobs[K int64 | string](tx Tx, column string, keys []K) error {
	jobs, err := allIn[models.Job](tx.View, "goodfaith_jobs", column, keys)
	if err != nil {
		return err
	}
	return tx.eraseJobs(jobs)
}

// eraseJobs removes the customer and the payload from some jobs, and abandons their unsent messages.
func (tx Tx) eraseJobs(jobs []*models.Job) error {
	for _, job := range jobs {
		if job.Payload != "" && job.Status == models.JobPending {
			job.Status, job.Running = models.JobFailed, false
		}
		if job.Kind == models.JobEmail {
			job.Topic = ""
		}
		job.Erased = job.Erased || job.Payload != "" // it may have been erased before, under its other key
		job.CustomerID, job.Payload = "", ""
		forgetEvent(job.Grounds)
		if err := tx.PutJob(job); err != nil {
			return err
		}
	}
	return nil
}

func forgetHolds[K int64 | string](tx Tx, column string, keys []K) error {
	holds, err := allIn[models.Hold](tx.View, "goodfaith_holds", column, keys)
	if err != nil {
		return err
	}
	for _, hold := range holds {
		hold.CustomerID, hold.Reason = "", "Erased"
		forgetEvent(hold.Grounds)
		if hold.Decision != nil {
			hold.Decision.Reason = ""
		}
		if err := tx.PutHold(hold); err != nil {
			return err
		}
	}
	return nil
}

// forgetEvent removes the event that a rule fired on, which can contain the reason for a refund or a block.
func forgetEvent(grounds *models.Grounds) {
	if grounds != nil {
		grounds.Event = models.Event{}
	}
}

// Scrub checkpoints and truncates SQLite's write-ahead log, so that no file keeps what was just erased.
func (s *Store) Scrub(ctx context.Context) error {
	if !s.embedded {
		return nil
	}
	return s.writes.WithContext(ctx).Exec("PRAGMA wal_checkpoint(TRUNCATE)").Error
}
