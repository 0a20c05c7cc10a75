package store

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Counter is the recent doings of a device or an IP address. Times are in Unix milliseconds.
type Counter struct {
	Subject  models.Fingerprint `cbor:"1,keyasint"`
	Attempts []int64            `cbor:"2,keyasint,omitempty"`
	Declines []int64            `cbor:"3,keyasint,omitempty"`
	// LockedUntil is exact; Attack describes the latest lockout, which may have ended.
	LockedUntil int64          `cbor:"4,keyasint,omitempty"`
	Attack      *models.Attack `cbor:"5,keyasint,omitempty"`
	Unreported  bool           `cbor:"6,keyasint,omitempty"`
	ExpiresAt   int64          `cbor:"7,keyasint,omitempty"`
	// Shoppers has the mailboxes of the first few who were declined, with 0 for each decline that named nobody.
	Shoppers []models.Fingerprint `cbor:"8,keyasint,omitempty"`
	// Suspect is set if the latest lockout is more than a shopper's or a gateway's bad day.
	Suspect bool `cbor:"9,keyasint,omitempty"`
	// Slate is the body of a row that counts nothing. See UpdateSlate.
	Slate []byte `cbor:"10,keyasint,omitempty"`
}

type counterRow struct {
	ID          int64 `gorm:"primaryKey;autoIncrement:false"`
	LockedUntil int64
	ExpiresAt   int64
	Unreported  bool
	Body        []byte
}

func (counterRow) TableName() string { return "goodfaith_counters" }

// UpdateCounters changes some counters in one transaction. One that does not exist yet starts empty.
func (s *Store) UpdateCounters(ctx context.Context, subjects []models.Fingerprint, edit func(map[models.Fingerprint]*Counter)) error {
	db, err := s.counters()
	if err != nil || len(subjects) == 0 {
		return err
	}
	if s.embedded {
		return db.updateInFile(ctx, subjects, edit)
	}
	return retryOnDeadlock(ctx, db.DB, func(db *gorm.DB) error {
		tx, counters := Tx{View{db: db}}, emptyCounters(subjects)
		// A row has to exist to be locked.
		if err := insert(tx, counterRows(counters), clause.OnConflict{DoNothing: true}); err != nil {
			return err
		}
		query := "SELECT body FROM goodfaith_counters WHERE id IN {keys} FOR UPDATE"
		if err := eachIn(tx.View, query, numbers(subjects), bodies(func(c *Counter) { counters[c.Subject] = c })); err != nil {
			return err
		}
		edit(counters)
		return upsert(tx, counterRows(counters))
	})
}

// UpdateMostlyNewCounters is UpdateCounters for subjects that seldom have one yet. If none has, it takes MySQL one
// statement in place of five. edit may run more than once.
func (s *Store) UpdateMostlyNewCounters(
	ctx context.Context, subjects []models.Fingerprint, edit func(map[models.Fingerprint]*Counter),
) error {
	if s.embedded || len(subjects) == 0 {
		return s.UpdateCounters(ctx, subjects, edit)
	}
	counters := emptyCounters(subjects)
	edit(counters)
	var values []any
	for _, row := range counterRows(counters) {
		values = append(values, row.ID, row.LockedUntil, row.ExpiresAt, row.Unreported, row.Body)
	}
	statement := "INSERT INTO goodfaith_counters (id, locked_until, expires_at, unreported, body) " +
		"VALUES (?, ?, ?, ?, ?)" + strings.Repeat(", (?, ?, ?, ?, ?)", len(counters)-1)
	insert, err := s.short.statement(ctx, s.reads.ConnPool, statement)
	if err != nil {
		return err
	}
	_, err = insert.ExecContext(ctx, values...)
	switch mysqlconn.Number(err) {
	case mysqlconn.ErrDuplicateKey, mysqlconn.ErrDeadlock, mysqlconn.ErrLockTimeout:
		return s.UpdateCounters(ctx, subjects, edit)
	}
	return err
}

func emptyCounters(subjects []models.Fingerprint) map[models.Fingerprint]*Counter {
	counters := make(map[models.Fingerprint]*Counter, len(subjects))
	for _, subject := range subjects {
		counters[subject] = &Counter{Subject: subject}
	}
	return counters
}

// counterRows is sorted, so that replicas lock the rows in one order.
func counterRows(counters map[models.Fingerprint]*Counter) (rows []counterRow) {
	for subject, c := range counters {
		rows = append(rows, counterRow{int64(subject), c.LockedUntil, c.ExpiresAt, c.Unreported, encode(c)})
	}
	slices.SortFunc(rows, func(a, b counterRow) int { return cmp.Compare(a.ID, b.ID) })
	return rows
}

func (s *Store) findCounters(ctx context.Context, limit int, condition string, args ...any) ([]*Counter, error) {
	db, err := s.counters()
	if err != nil {
		return nil, err
	}
	return all[Counter](db.WithContext(ctx).Model(&counterRow{}).Where(condition, args...).Order("locked_until DESC, id").Limit(limit))
}

// LockedCounters lists the lockouts that are in force, those with the longest to go first.
func (s *Store) LockedCounters(ctx context.Context, now time.Time, limit int) ([]*Counter, error) {
	return s.findCounters(ctx, limit, "locked_until > 0 AND locked_until > ?", now.UnixMilli())
}

// UnreportedCounters lists lockouts of which no event has been recorded yet.
func (s *Store) UnreportedCounters(ctx context.Context, limit int) ([]*Counter, error) {
	return s.findCounters(ctx, limit, "unreported = 1")
}

// PruneCounters removes the counters that have expired, and those nearest to it beyond a number. It gives how many
// are left. It works in small steps with pauses between them, since checkouts wait for it.
func (s *Store) PruneCounters(ctx context.Context, now time.Time, most int) (left int, err error) {
	counters, err := s.counters()
	if err != nil {
		return 0, err
	}
	const step = 32
	db, pacer := counters.WithContext(ctx), background.Pacer{Busy: func() bool { return true }}
	for left, err = count(db.Model(&counterRow{})); err == nil; {
		pacer.GiveWay()
		var ids []int64
		query := db.Model(&counterRow{}).Order("expires_at").Limit(step)
		if left <= most {
			query = query.Where("expires_at < ? AND unreported = 0", now.UnixMilli())
		} else {
			query = query.Limit(min(left-most, step))
		}
		if err = query.Pluck("id", &ids).Error; err != nil || len(ids) == 0 {
			break
		}
		left, err = left-len(ids), deleteIn(Tx{View{db: db, embedded: s.embedded}}, "goodfaith_counters", "id", ids)
	}
	return left, err
}
