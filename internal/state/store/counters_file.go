package store

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"gorm.io/gorm"
)

// A coupon claim is written while the shopper waits, so it cannot queue behind an import. On MySQL, counters lock only
// their own rows. The embedded database keeps them in a second file, which is not synced to disk and not backed up:
// counters outlast a restart, and none matters for more than two days.
const countersFile = "checkout.db"

const countersOptions = "_txlock=immediate&_pragma=synchronous(OFF)&_journal_mode=WAL&_pragma=temp_store(MEMORY)"

const countersSchema = `CREATE TABLE IF NOT EXISTS goodfaith_counters (
		id INTEGER PRIMARY KEY, locked_until INTEGER NOT NULL, expires_at INTEGER NOT NULL,
		unreported INTEGER NOT NULL, body BLOB NOT NULL);
	CREATE INDEX IF NOT EXISTS goodfaith_counters_expiry ON goodfaith_counters (expires_at);
	CREATE INDEX IF NOT EXISTS goodfaith_counters_locked ON goodfaith_counters (locked_until) WHERE locked_until > 0;
	CREATE INDEX IF NOT EXISTS goodfaith_counters_unreported ON goodfaith_counters (id) WHERE unreported = 1`

// The file of format 9 has no revisions.
const addRevisions = `ALTER TABLE goodfaith_counters ADD revision INTEGER NOT NULL DEFAULT 0;
	CREATE INDEX goodfaith_counters_revision ON goodfaith_counters (revision)`

// openCounters starts a new file in place of a damaged one, which a power cut can leave. A full or read-only disk is
// not damage, so the file is then kept.
func (s *Store) openCounters(folder string) (*gorm.DB, error) {
	path := filepath.Join(folder, countersFile)
	db, err := s.openCountersFile(folder)
	if err != nil && !IsOutage(err) {
		for _, suffix := range []string{"", "-wal", "-shm"} {
			_ = os.Remove(path + suffix)
		}
		db, err = s.openCountersFile(folder)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	}
	return db, nil
}

func (s *Store) openCountersFile(folder string) (*gorm.DB, error) {
	path, err := createPrivately(folder, countersFile)
	if err != nil {
		return nil, err
	}
	db, err := s.attach(s.openFile(path, 1, countersOptions))
	if err != nil {
		return nil, err
	}
	err = db.Transaction(func(tx *gorm.DB) error {
		if err := tx.Exec(countersSchema).Error; err != nil {
			return err
		}
		hasRevisions, err := count(tx.Table("sqlite_schema").Where("name = 'goodfaith_counters_revision'"))
		if err != nil || hasRevisions > 0 {
			return err
		}
		return tx.Exec(addRevisions).Error
	})
	if err != nil {
		return nil, err
	}
	return db, quickCheck(db)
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
