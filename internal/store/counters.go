package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Card-testing counters are written at every checkout, which cannot wait for its turn behind an import. On MySQL they
// lock only their own rows. The embedded state keeps them in a file of their own, which is not synced to disk and
// not backed up: they outlast a restart, and none matters for more than a day.
const countersFile = "checkout.db"

const countersSchema = `CREATE TABLE IF NOT EXISTS goodfaith_counters (
	id INTEGER PRIMARY KEY, locked_until INTEGER NOT NULL, expires_at INTEGER NOT NULL, unreported INTEGER NOT NULL, body BLOB NOT NULL);
	CREATE INDEX IF NOT EXISTS goodfaith_counters_expiry ON goodfaith_counters (expires_at);
	CREATE INDEX IF NOT EXISTS goodfaith_counters_locked ON goodfaith_counters (locked_until) WHERE locked_until > 0;
	CREATE INDEX IF NOT EXISTS goodfaith_counters_unreported ON goodfaith_counters (id) WHERE unreported = 1`

func (s *Store) openCounters(path string) (db *gorm.DB, err error) {
	for _, afresh := range []bool{false, true} {
		if afresh { // a power cut can damage a file that is not synced
			for _, suffix := range []string{"", "-wal", "-shm"} {
				_ = os.Remove(path + suffix)
			}
		}
		if _, err = createPrivately(filepath.Dir(path), countersFile); err != nil {
			return nil, err
		}
		var verdict string
		// A checkout waits for each checkpoint, so they are kept small.
		if db, err = s.attach(s.openFile(path, 1, "_txlock=immediate&_pragma=synchronous(OFF)&_pragma=journal_mode(WAL)&_pragma=temp_store(MEMORY)&_pragma=wal_autocheckpoint(64)")); err == nil {
			err = cmp.Or(db.Exec(countersSchema).Error, db.Raw("PRAGMA quick_check(1)").Scan(&verdict).Error)
		}
		if err == nil && verdict == "ok" {
			return db, nil
		}
	}
	return nil, fmt.Errorf("cannot open %s: %w", path, cmp.Or(err, errors.New("it is damaged")))
}

// untilItWorks is sync.OnceValues, except that it tries again after a failure.
func untilItWorks[T any](open func() (*T, error)) func() (*T, error) {
	var mu sync.Mutex
	var opened *T
	return func() (_ *T, err error) {
		mu.Lock()
		defer mu.Unlock()
		if opened == nil {
			opened, err = open()
		}
		return opened, err
	}
}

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
	ids := slices.Sorted(slices.Values(numbers(subjects)))
	return retryOnDeadlock(ctx, db, func(db *gorm.DB) error {
		tx, counters, lock := Tx{View{db, s.embedded}}, map[models.Fingerprint]*Counter{}, ""
		rows := make([]counterRow, len(ids))
		for i, id := range ids {
			counters[models.Fingerprint(id)] = &Counter{Subject: models.Fingerprint(id)}
			rows[i] = counterRow{ID: id, Body: encode(counters[models.Fingerprint(id)])}
		}
		if !s.embedded { // a row has to exist to be locked
			lock = " FOR UPDATE"
			if err := insert(tx, rows, clause.OnConflict{DoNothing: true}); err != nil {
				return err
			}
		}
		if err := eachIn(tx.View, "SELECT body FROM goodfaith_counters WHERE id IN {keys}"+lock, ids, bodies(func(c *Counter) { counters[c.Subject] = c })); err != nil {
			return err
		}
		edit(counters)
		for i, id := range ids {
			c := counters[models.Fingerprint(id)]
			rows[i] = counterRow{id, c.LockedUntil, c.ExpiresAt, c.Unreported, encode(c)}
		}
		return upsert(tx, rows)
	})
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
// are left. It works in small steps, since checkouts wait for it.
func (s *Store) PruneCounters(ctx context.Context, now time.Time, most int) (left int, err error) {
	db, err := s.counters()
	if err != nil {
		return 0, err
	}
	db = db.WithContext(ctx)
	for left, err = count(db.Model(&counterRow{})); err == nil; {
		var ids []int64
		query := db.Model(&counterRow{}).Order("expires_at").Limit(200)
		if left <= most {
			query = query.Where("expires_at < ? AND unreported = 0", now.UnixMilli())
		} else {
			query = query.Limit(min(left-most, 200))
		}
		if err = query.Pluck("id", &ids).Error; err != nil || len(ids) == 0 {
			break
		}
		left, err = left-len(ids), deleteIn(Tx{View{db, s.embedded}}, "goodfaith_counters", "id", ids)
	}
	return left, err
}
