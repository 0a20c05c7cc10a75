package store

import (
	"context"
	"maps"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Counter is what a device, an IP address or a customer has recently done at checkout. Times are in Unix milliseconds.
type Counter struct {
	Subject  models.Fingerprint `cbor:"1,keyasint"`
	Attempts []int64            `cbor:"2,keyasint,omitempty"`
	Declines []int64            `cbor:"3,keyasint,omitempty"`
	// LockedUntil is exact; Attack describes the latest lockout, which may have ended.
	LockedUntil int64          `cbor:"4,keyasint,omitempty"`
	Attack      *models.Attack `cbor:"5,keyasint,omitempty"`
	Unreported  bool           `cbor:"6,keyasint,omitempty"`
	ExpiresAt   int64          `cbor:"7,keyasint,omitempty"`
	// Shoppers has the mailboxes of the first few who were declined, with 0 for each decline that had no email.
	Shoppers []models.Fingerprint `cbor:"8,keyasint,omitempty"`
	// Suspect is set if the latest lockout cannot be explained by one shopper's bad card or by a gateway's outage.
	Suspect bool `cbor:"9,keyasint,omitempty"`
	// SharedValue is a small document that replicas exchange through the counters table. It must be under 64 KB.
	SharedValue []byte `cbor:"10,keyasint,omitempty"`
	// Revision rises with each write that other replicas should load. See CountersAfter.
	Revision int64 `cbor:"11,keyasint,omitempty"`
}

// SharedValueOf decodes a counter's shared value. A value that is missing or damaged reads as the zero value, since an
// error would fail every checkout until the counter expired.
func SharedValueOf[T any](counter *Counter) *T {
	value, err := decode[T](counter.SharedValue)
	if err != nil {
		return new(T)
	}
	return value
}

// Share replaces a counter's shared value.
func (c *Counter) Share(value any, expires time.Time) {
	c.SharedValue, c.ExpiresAt = encode(value), expires.UnixMilli()
}

// Counters are some counters by their subjects.
type Counters map[models.Fingerprint]*Counter

const countersTable = "goodfaith_counters"

type counterRow struct {
	ID          int64 `gorm:"primaryKey;autoIncrement:false"`
	LockedUntil int64
	ExpiresAt   int64
	Unreported  bool
	Revision    int64
	Body        []byte
}

func (counterRow) TableName() string { return countersTable }

// rows are sorted, so that replicas lock them in the same order.
func (counters Counters) rows() (rows []counterRow) {
	for _, subject := range slices.Sorted(maps.Keys(counters)) {
		c := counters[subject]
		rows = append(rows, counterRow{int64(subject), c.LockedUntil, c.ExpiresAt, c.Unreported, c.Revision, encode(c)})
	}
	return rows
}

func emptyCounters(subjects []models.Fingerprint) Counters {
	counters := make(Counters, len(subjects))
	for _, subject := range subjects {
		counters[subject] = &Counter{Subject: subject}
	}
	return counters
}

func readCounters(view View, subjects []models.Fingerprint, locking string) (Counters, error) {
	counters := emptyCounters(subjects)
	query := "SELECT body FROM goodfaith_counters WHERE id IN {keys}" + locking
	return counters, eachIn(view, query, numbers(subjects), bodies(func(c *Counter) { counters[c.Subject] = c }))
}

// Counters reads some counters without locking them. A counter that does not exist is empty.
func (s *Store) Counters(ctx context.Context, subjects ...models.Fingerprint) (Counters, error) {
	db, err := s.counters()
	if err != nil {
		return nil, err
	}
	return readCounters(View{db: db.WithContext(ctx)}, subjects, "")
}

// UpdateCounters changes some counters in one transaction, which does not take the global write lock. A counter that
// does not exist starts empty. edit may run more than once.
func (s *Store) UpdateCounters(ctx context.Context, subjects []models.Fingerprint, edit func(Counters)) error {
	db, err := s.counters()
	if err != nil || len(subjects) == 0 {
		return err
	}
	return retryOnDeadlock(ctx, db, func(db *gorm.DB) error {
		tx, locking := Tx{View{db: db, embedded: s.embedded}}, ""
		if !s.embedded {
			locking = " FOR UPDATE"
			// A row has to exist to be locked.
			if err := insert(tx, emptyCounters(subjects).rows(), clause.OnConflict{DoNothing: true}); err != nil {
				return err
			}
		}
		counters, err := readCounters(tx.View, subjects, locking)
		if err != nil {
			return err
		}
		edit(counters)
		return upsert(tx, counters.rows())
	})
}

func (s *Store) findCounters(
	ctx context.Context, order string, limit int, where string, args ...any,
) ([]*Counter, error) {
	db, err := s.counters()
	if err != nil {
		return nil, err
	}
	return all[Counter](db.WithContext(ctx).Table(countersTable).Where(where, args...).Order(order).Limit(limit))
}

// CountersAfter lists the counters above a revision, in the order of their revisions.
func (s *Store) CountersAfter(ctx context.Context, revision int64) ([]*Counter, error) {
	return s.findCounters(ctx, "revision", -1, "revision > ?", revision)
}

// LockedCounters lists the lockouts that are in force, those with the longest to go first.
func (s *Store) LockedCounters(ctx context.Context, now time.Time, limit int) ([]*Counter, error) {
	return s.findCounters(ctx, "locked_until DESC, id", limit, "locked_until > 0 AND locked_until > ?", now.UnixMilli())
}

// UnreportedCounters lists the lockouts for which no event has been recorded yet.
func (s *Store) UnreportedCounters(ctx context.Context, limit int) ([]*Counter, error) {
	return s.findCounters(ctx, "locked_until DESC, id", limit, "unreported = 1")
}

// PruneCounters removes the counters that have expired. If more than most are left, it also removes those that are
// nearest to expiry.
func (s *Store) PruneCounters(ctx context.Context, now time.Time, most int) error {
	db, err := s.counters()
	if err != nil {
		return err
	}
	db = db.WithContext(ctx)
	left, err := count(db.Table(countersTable))
	for err == nil {
		query := db.Table(countersTable).Order("expires_at").Limit(min(left-most, longestList))
		if left <= most {
			query = query.Limit(longestList).Where("expires_at < ? AND unreported = 0", now.UnixMilli())
		}
		var ids []int64
		if err := query.Pluck("id", &ids).Error; err != nil || len(ids) == 0 {
			return err
		}
		left -= len(ids)
		err = deleteIn(Tx{View{db: db}}, countersTable, "id", ids)
	}
	return err
}
