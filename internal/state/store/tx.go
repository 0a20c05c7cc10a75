package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
)

const writeAttempts = 30

// View reads Goodfaith's database.
type View struct {
	db        *gorm.DB
	embedded  bool
	snapshots *snapshots
	short     *shortQueries // nil in a transaction
	tx        *transaction  // nil outside a transaction
}

// transaction is what one transaction knows of the configuration.
type transaction struct {
	snapshot *Snapshot
	revised  bool
}

// Tx reads and writes the database in one transaction.
type Tx struct{ View }

// View returns a way to read what is committed.
func (s *Store) View(ctx context.Context) View {
	return View{db: s.reads.WithContext(ctx), embedded: s.embedded, snapshots: &s.snapshots, short: &s.short}
}

// Update runs work in a transaction, and may run it again after a deadlock.
//
// Transactions take turns, across all replicas, so each one sees all that came before it and nothing that comes
// after. Scores depend on their neighbours, which makes any finer locking a source of lost updates.
func (s *Store) Update(ctx context.Context, work func(Tx) error) error {
	var state transaction
	if err := s.write(ctx, &state, work); err != nil {
		return err
	}
	if state.revised {
		s.publishChanges(ctx)
	}
	return nil
}

func (s *Store) write(ctx context.Context, state *transaction, work func(Tx) error) (err error) {
	select {
	case s.writer <- struct{}{}:
		defer func() { <-s.writer }()
	case <-ctx.Done():
		return ctx.Err()
	}
	defer func() { err = s.explainDisk(err) }()
	if s.embedded && ctx.Value(expendableKey{}) != nil {
		if err := s.writes.Exec("PRAGMA synchronous = NORMAL").Error; err != nil {
			return err
		}
		defer func() { err = errors.Join(err, s.writes.Exec("PRAGMA synchronous = FULL").Error) }()
	}
	return retryOnDeadlock(ctx, s.writes, func(db *gorm.DB) error {
		if !s.embedded {
			const takeLock = "UPDATE goodfaith_meta SET revision = revision + 1 WHERE name = 'lock'"
			if err := db.Exec(takeLock).Error; err != nil {
				return err
			}
		}
		*state = transaction{}
		view := View{db: db, embedded: s.embedded, snapshots: &s.snapshots, tx: state}
		if check, fenced := ctx.Value(fenceKey{}).(func(View) error); fenced {
			if err := check(view); err != nil {
				return err
			}
		}
		return work(Tx{view})
	})
}

// explainDisk names the file, which SQLite's own messages leave out.
func (s *Store) explainDisk(err error) error {
	const ioError, full = 10, 13 // the low byte of SQLite's result code
	var failure interface{ Code() int }
	if errors.As(err, &failure) && (failure.Code()&0xff == ioError || failure.Code()&0xff == full) {
		return fmt.Errorf("cannot write %s (%w): check the free space in its folder and in the temporary folder; "+
			"what was stored before is kept", s, err)
	}
	return err
}

type (
	fenceKey      struct{}
	expendableKey struct{}
)

// Expendable returns a context for a transaction that a power cut may undo without harm. SQLite then does not sync it
// to disk, which would delay the checkouts' writes on the same file system.
func Expendable(ctx context.Context) context.Context {
	return context.WithValue(ctx, expendableKey{}, true)
}

// WithFence returns a context under which each transaction runs check first, and fails if check does.
func WithFence(ctx context.Context, check func(View) error) context.Context {
	return context.WithValue(ctx, fenceKey{}, check)
}

func retryOnDeadlock(ctx context.Context, db *gorm.DB, transaction func(*gorm.DB) error) error {
	for attempt := 1; ; attempt++ {
		err := db.WithContext(ctx).Transaction(transaction)
		// Galera reports a conflict between its nodes as a deadlock.
		number := mysqlconn.Number(err)
		if attempt == writeAttempts || (number != mysqlconn.ErrDeadlock && number != mysqlconn.ErrLockTimeout) {
			return err
		}
		if !backOff(ctx, attempt) {
			return errors.Join(ctx.Err(), err)
		}
	}
}

// backOff waits a random time that grows with each attempt. It returns false if ctx ends first.
func backOff(ctx context.Context, attempt int) bool {
	select {
	case <-time.After(rand.N(time.Duration(attempt) * 10 * time.Millisecond)):
		return true
	case <-ctx.Done():
		return false
	}
}

// Tentatively runs work under a savepoint. If work fails, its writes are rolled back, the error is returned as fault,
// and the transaction can continue. A database outage is returned as err, since the same work may succeed later.
func (tx Tx) Tentatively(work func() error) (fault, err error) {
	if err := tx.db.Exec("SAVEPOINT tentative").Error; err != nil {
		return nil, err
	}
	fault = work()
	if fault != nil {
		tx.tx.snapshot = nil // it may have changes that are taken back here
		if IsOutage(fault) || tx.db.Exec("ROLLBACK TO SAVEPOINT tentative").Error != nil {
			return nil, fault
		}
	}
	return fault, tx.db.Exec("RELEASE SAVEPOINT tentative").Error
}

var (
	// Busy, locked, out of memory, read-only, interrupted, I/O error, disk full, and cannot open.
	sqliteOutages = []int{5, 6, 7, 8, 9, 10, 13, 14}
	// The numbers are disk full, table full, read-only and interrupted.
	mysqlOutages = []uint16{mysqlconn.ErrDeadlock, mysqlconn.ErrLockTimeout, 1021, 1114, 1290, 1317}
)

// IsOutage reports whether an error says that the database could not do its work just then.
func IsOutage(err error) bool {
	var failure interface{ Code() int }
	if errors.As(err, &failure) {
		return slices.Contains(sqliteOutages, failure.Code()&0xff)
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return true
	}
	return slices.Contains(mysqlOutages, mysqlconn.Number(err)) || mysqlconn.Unreachable(err)
}
