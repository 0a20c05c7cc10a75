package store

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

type erasureRow struct {
	CustomerID string `gorm:"primaryKey"`
	At         int64
}

func (erasureRow) TableName() string { return "goodfaith_erasures" }

// Erasures gives, for those of some customers who were erased, the moment up to which their orders are nobody's.
func (v View) Erasures(customerIDs []string) (map[string]time.Time, error) {
	rows, err := findIn[erasureRow](v, "customer_id", customerIDs, "customer_id")
	erasures := make(map[string]time.Time, len(rows))
	for _, row := range rows {
		erasures[row.CustomerID] = fromUnix(row.At)
	}
	return erasures, err
}

// PutErasure records that a customer's orders up to a moment are nobody's.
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
	return deleteIn(tx, "goodfaith_dismissals", "linked_id", ids)
}

// Forget takes some customers and orders out of the logs. Their events and evaluations go. Their holds and jobs stay
// for the counts, with no customer and no payload, and a message that is still to be sent is not sent.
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
	for _, list := range lists(keys) {
		events := tx.db.Where(column + " IN " + list)
		if column == "order_id" {
			events = events.Where("order_id > 0") // for SQLite's partial index
		}
		if err := events.Delete(&eventRow{}).Error; err != nil {
			return err
		}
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

// forgetEvent takes out what a rule fired on, which can have a refund's or a block's reason.
func forgetEvent(grounds *models.Grounds) {
	if grounds != nil {
		grounds.Event = models.Event{}
	}
}

// Scrub folds SQLite's log into its file and empties it, so that what was just erased is in neither.
func (s *Store) Scrub(ctx context.Context) error {
	if !s.embedded {
		return nil
	}
	return s.writes.WithContext(ctx).Exec("PRAGMA wal_checkpoint(TRUNCATE)").Error
}
