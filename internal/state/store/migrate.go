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

const versionTable = "goodfaith_migrations"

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
	case mysqlconn.Number(err) == mysqlconn.ErrNoSuchTable, s.embedded && strings.Contains(err.Error(), "no such table"):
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
	// The one that loses a race finds the work done on its next try.
	for range 3 {
		var provider *goose.Provider
		if provider, err = goose.NewProvider(dialect, s.pools[0], files, goose.WithTableName(versionTable), goose.WithDisableGlobalRegistry(true)); err != nil {
			return err
		}
		if _, err = provider.Up(ctx); err == nil {
			break
		}
	}
	if err != nil {
		return fmt.Errorf("cannot set up the state's tables: %w", s.explain(err))
	}
	return nil
}
