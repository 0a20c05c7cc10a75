// Package store reads and writes Goodfaith's own database, which is SQLite or MySQL.
//
// A row has columns for what is searched or sorted by, and the rest in a CBOR body. Throughout the package:
//   - A Put method inserts or replaces.
//   - A method that finds one thing returns nil if there is none, and one that loads many leaves out the missing.
//   - A zero field of a filter does not narrow the choice.
//   - An Old function selects the rows from before a moment, for retention to delete.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/libtnb/sqlite"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
)

// FileName is the embedded database's name in the data folder.
const FileName = "goodfaith.db"

const statePrivileges = "SELECT, INSERT, UPDATE, DELETE, CREATE, ALTER, INDEX"

// writerCache is 32 MB, as SQLite spells it.
const writerCache = "-32768"

const (
	// Large pages take fewer system calls to fill and to go through.
	// Without temp_store, each insert of several rows writes an undo journal to a file.
	// Without secure_delete, an erased name would stay in the file's free pages.
	writerOptions = "_txlock=immediate&_pragma=page_size(16384)&_journal_mode=WAL&_pragma=temp_store(MEMORY)" +
		"&_pragma=secure_delete(ON)&_pragma=cache_size(" + writerCache + ")" +
		"&_pragma=wal_autocheckpoint(2000)&_pragma=journal_size_limit(67108864)"
	// Every commit empties the readers' caches. Freeing one of a few megabytes holds the driver's allocator, and so
	// every query, for tens of milliseconds.
	readerOptions = "_pragma=query_only(1)&_pragma=cache_size(-256)"
)

// longestSilence is how long a replica that froze in a transaction keeps the others from writing.
const longestSilence = 8 * time.Second

// Store is Goodfaith's database.
type Store struct {
	reads, writes *gorm.DB
	pools         []*sql.DB
	embedded      bool
	name          string
	explain       func(error) error
	writer        chan struct{} // holds a token while this process is writing
	counters      func() (*gorm.DB, error)
	poolsMu       sync.Mutex
	queries       atomic.Int64
	snapshots     snapshots
	short         shortQueries
}

// OpenMySQL connects to a database that replicas can share. It changes nothing; see Migrate.
func OpenMySQL(ctx context.Context, dsn string) (*Store, error) {
	target, err := mysqlconn.Parse("GOODFAITH_STATE_DSN", dsn)
	if err != nil {
		return nil, err
	}
	pool, err := target.Open(16)
	if err != nil {
		return nil, err
	}
	writes, err := target.OpenWithIdleTimeout(1, longestSilence)
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	s := &Store{pools: []*sql.DB{pool, writes}, name: target.String()}
	s.explain = func(err error) error { return target.Explain(err, statePrivileges) }
	on := func(pool *sql.DB) gorm.Dialector {
		return mysql.New(mysql.Config{Conn: pool, SkipInitializeWithVersion: true})
	}
	s.counters = func() (*gorm.DB, error) { return s.reads, nil }
	return s.start(ctx, on(writes), on(pool))
}

// OpenSQLite opens the database in a data folder, and creates an empty file if there is none. See Migrate.
func OpenSQLite(ctx context.Context, dataDir string) (*Store, error) {
	path, err := createPrivately(dataDir, FileName)
	if err != nil {
		return nil, fmt.Errorf("cannot write to the data folder (%w): make it writable, "+
			"or choose another with GOODFAITH_DATA_DIR", err)
	}
	s := &Store{embedded: true, name: path, explain: func(err error) error { return fmt.Errorf("%s: %w", path, err) }}
	s.counters = untilItWorks(func() (*gorm.DB, error) { return s.openCounters(filepath.Dir(path)) })
	return s.start(ctx, s.openFile(path, 1, writerOptions),
		s.openFile(path, min(runtime.NumCPU()*2+2, 8), readerOptions))
}

func (s *Store) openFile(path string, connections int, options string) sqlite.Dialector {
	location := url.URL{
		Scheme: "file", Path: filepath.ToSlash(path), RawQuery: "_pragma=busy_timeout(30000)&" + options,
	}
	pool, _ := sql.Open(sqlite.DriverName, location.String()) // fails only for an unknown driver
	pool.SetMaxOpenConns(connections)
	pool.SetMaxIdleConns(connections)
	s.poolsMu.Lock()
	defer s.poolsMu.Unlock()
	s.pools = append(s.pools, pool)
	return sqlite.Dialector{Conn: pool}
}

func createPrivately(dataDir, name string) (string, error) {
	path, err := filepath.Abs(filepath.Join(dataDir, name))
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dataDir, 0o700); err != nil {
		return "", err
	}
	// An existing file is not opened: closing it would drop the locks that SQLite holds on it in this process.
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, os.ErrExist) {
		return path, nil
	}
	if err != nil {
		return "", err
	}
	return path, file.Close()
}

func (s *Store) start(ctx context.Context, writes, reads gorm.Dialector) (_ *Store, err error) {
	defer func() {
		if err != nil {
			_ = s.Close()
		}
	}()
	s.writer = make(chan struct{}, 1)
	s.short.count = &s.queries
	if s.writes, err = s.attach(writes); err != nil {
		return nil, s.explain(err)
	}
	if s.reads, err = s.attach(reads); err != nil {
		return nil, s.explain(err)
	}
	return s, s.refuseNewer(ctx)
}

func (s *Store) attach(dialector gorm.Dialector) (*gorm.DB, error) {
	// GORM's own logger would print customers' details.
	db, err := gorm.Open(dialector,
		&gorm.Config{Logger: logger.Discard, SkipDefaultTransaction: true, DisableAutomaticPing: true})
	if err != nil {
		return nil, err
	}
	count := func(*gorm.DB) { s.queries.Add(1) }
	return db, errors.Join(db.Callback().Query().Register("count", count), db.Callback().Row().Register("count", count))
}

// Close closes the connections, the writer last so that it checkpoints SQLite's log.
func (s *Store) Close() (err error) {
	s.poolsMu.Lock()
	defer s.poolsMu.Unlock()
	for i := len(s.pools) - 1; i >= 0; i-- {
		err = errors.Join(err, s.pools[i].Close())
	}
	return err
}

// String says where the database is, without any password.
func (s *Store) String() string { return s.name }

// Embedded reports whether the database is SQLite.
func (s *Store) Embedded() bool { return s.embedded }

// Queries counts the SELECT statements that the store has run.
func (s *Store) Queries() int64 { return s.queries.Load() }

// CopyTo writes a consistent copy of the embedded database to a new file. It does not block writers.
func (s *Store) CopyTo(ctx context.Context, path string) error {
	db, err := s.attach(s.openFile(s.name, 1, ""))
	if err == nil {
		err = db.WithContext(ctx).Exec("VACUUM INTO ?", path).Error
	}
	if err != nil {
		return fmt.Errorf("cannot copy the state: %w", err)
	}
	return nil
}

// CheckIntegrity reads the whole embedded database, and reports any damage.
func (s *Store) CheckIntegrity(ctx context.Context) error {
	if err := quickCheck(s.reads.WithContext(ctx)); err != nil {
		return fmt.Errorf("the state is damaged: %w", err)
	}
	return nil
}

func quickCheck(db *gorm.DB) error {
	var verdict string
	if err := db.Raw("PRAGMA quick_check(1)").Scan(&verdict).Error; err != nil || verdict == "ok" {
		return err
	}
	return errors.New(verdict)
}

// FoldLogAside checkpoints SQLite's write-ahead log in the background after each commit, until stop is called.
// Otherwise the writer does that itself, and during an import would keep both cores waiting for the disk.
func (s *Store) FoldLogAside(ctx context.Context, committed *background.Signal) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var folding sync.WaitGroup
	folding.Go(func() {
		for s.embedded {
			select {
			case <-committed.Next():
				s.reads.WithContext(ctx).Exec("PRAGMA wal_checkpoint(PASSIVE)") // what fails here is left to the writer
			case <-ctx.Done():
				return
			}
		}
	})
	return func() { cancel(); folding.Wait() }
}
