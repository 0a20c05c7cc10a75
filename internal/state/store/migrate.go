package store

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"strings"

	"github.com/pressly/goose/v3"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
)

//go:embed migrations
var migrations embed.FS

const (
	versionTable      = "goodfaith_migrations"
	migrationAttempts = 20
)

// LatestVersion is the format that this release writes. Migrations are numbered from 1 with no gaps.
func LatestVersion() int {
	files, _ := migrations.ReadDir("migrations/sqlite")
	return len(files)
}

// Version is the format that the state is in, or 0 if the state is empty.
func (s *Store) Version(ctx context.Context) (int, error) {
	var version int
	err := s.reads.WithContext(ctx).Raw("SELECT COALESCE(MAX(version_id), 0) FROM " + versionTable).Scan(&version).Error
	switch {
	case err == nil:
		return version, nil
	case isMissingTable(err):
		return 0, nil
	}
	return 0, s.explain(err)
}

func (s *Store) refuseNewer(ctx context.Context) error {
	version, err := s.Version(ctx)
	if err == nil && version > LatestVersion() {
		return fmt.Errorf("the state in %s was written by a newer Goodfaith (format %d; this one knows up to %d): "+
			"upgrade Goodfaith, or restore a backup from before the upgrade", s, version, LatestVersion())
	}
	return err
}

// Migrate brings the state to the latest format. Replicas may call it at the same time.
func (s *Store) Migrate(ctx context.Context) error {
	version, err := s.Version(ctx)
	if err != nil || version == LatestVersion() {
		return err
	}
	if version > 0 && s.embedded { // a migration expects the whole schema, also where a first import was cut short
		if err := s.Update(ctx, func(tx Tx) error { return tx.RestoreIndexes(ImportIndexes) }); err != nil {
			return s.explain(err)
		}
	}
	dialect, folder := goose.DialectSQLite3, "migrations/sqlite"
	if !s.embedded {
		dialect, folder = goose.DialectMySQL, "migrations/mysql"
	}
	files, err := fs.Sub(migrations, folder)
	if err != nil {
		return err
	}
	provider := func() (*goose.Provider, error) {
		return goose.NewProvider(dialect, s.pools[0], files,
			goose.WithTableName(versionTable), goose.WithDisableGlobalRegistry(true))
	}
	// A replica that loses a race finds that step done at its next try. Galera has no lock that spans its nodes.
	for attempt := 1; ; attempt++ {
		err = s.migrateOnce(ctx, provider)
		if err == nil {
			return nil
		}
		if attempt == migrationAttempts || !backOff(ctx, attempt) {
			return fmt.Errorf("cannot set up the state's tables: %w", s.explain(err))
		}
	}
}

func (s *Store) migrateOnce(ctx context.Context, newProvider func() (*goose.Provider, error)) error {
	// goose creates its table and then adds version 0, and refuses a table without that row. MySQL commits between the
	// two steps, so another replica, or a start after a crash, can find the table empty.
	const addVersionZero = "INSERT INTO " + versionTable + " (version_id, is_applied) SELECT 0, 1 " +
		"FROM (SELECT COUNT(*) AS found FROM " + versionTable + ") versions WHERE found = 0"
	if err := s.writes.WithContext(ctx).Exec(addVersionZero).Error; err != nil && !isMissingTable(err) {
		return err
	}
	provider, err := newProvider()
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}

func isMissingTable(err error) bool {
	return mysqlconn.Number(err) == mysqlconn.ErrNoSuchTable || strings.Contains(err.Error(), "no such table")
}
