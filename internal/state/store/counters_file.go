package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"gorm.io/gorm"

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

func (s *Store) openCounters(path string) (_ *counterDB, err error) {
	for _, afresh := range []bool{false, true} {
		if afresh { // a power cut can damage a file that is not synced
			for _, suffix := range []string{"", "-wal", "-shm"} {
				_ = os.Remove(path + suffix)
			}
		}
		if _, err = createPrivately(filepath.Dir(path), countersFile); err != nil {
			return nil, err
		}
		var db *gorm.DB
		var verdict string
		// A checkout waits for each checkpoint, so they are kept small.
		if db, err = s.attach(s.openFile(path, 1, "_txlock=immediate&_pragma=synchronous(OFF)&_pragma=journal_mode(WAL)&_pragma=temp_store(MEMORY)&_pragma=wal_autocheckpoint(64)")); err == nil {
			err = db.Exec(countersSchema).Error
		}
		if err == nil {
			err = db.Raw("PRAGMA quick_check(1)").Scan(&verdict).Error
		}
		if err == nil && verdict == "ok" {
			return prepareCounters(db)
		}
	}
	return nil, fmt.Errorf("cannot open %s: %w", path, cmp.Or(err, errors.New("it is damaged")))
}

// counterDB has the counters. For the embedded state it also has the statements that each checkout runs, parsed once.
type counterDB struct {
	*gorm.DB
	pool     *sql.DB
	get, put *sql.Stmt
}

func prepareCounters(db *gorm.DB) (_ *counterDB, err error) {
	c, ctx := &counterDB{DB: db}, context.Background()
	if c.pool, err = db.DB(); err == nil {
		c.get, err = c.pool.PrepareContext(ctx, "SELECT body FROM goodfaith_counters WHERE id = ?") //nolint:sqlclosecheck // it ends with the pool
	}
	if err == nil {
		c.put, err = c.pool.PrepareContext(ctx, "REPLACE INTO goodfaith_counters (id, locked_until, expires_at, unreported, body) VALUES (?, ?, ?, ?, ?)") //nolint:sqlclosecheck // likewise
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

// updateInFile is too short to be worth cancelling, for which each statement would start a goroutine.
func (c *counterDB) updateInFile(ctx context.Context, subjects []models.Fingerprint, edit func(map[models.Fingerprint]*Counter)) error {
	ctx, counters := context.WithoutCancel(ctx), emptyCounters(subjects)
	tx, err := c.pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails after a commit
	for _, subject := range subjects {
		var body []byte
		if err = tx.StmtContext(ctx, c.get).QueryRowContext(ctx, int64(subject)).Scan(&body); err == nil {
			counters[subject], err = decode[Counter](body)
		}
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
	}
	edit(counters)
	for _, row := range counterRows(counters) {
		if _, err := tx.StmtContext(ctx, c.put).ExecContext(ctx, row.ID, row.LockedUntil, row.ExpiresAt, row.Unreported, row.Body); err != nil {
			return err
		}
	}
	return tx.Commit()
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
