package testkit

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Backup copies a shop in SQLite. The function that it returns restores the copy, with its counters of ids.
func (s *Shop) Backup(t testing.TB) (restore func()) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup.db")
	RunOnFile(t, s.path, "VACUUM INTO '"+path+"'")
	statements := "ATTACH '" + path + "' AS backup; BEGIN;"
	// The counters come last, since filling a table raises its counter.
	const tables = "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name = 'sqlite_sequence'"
	for _, table := range valuesOf(t, s.DB, tables) {
		statements += fmt.Sprintf("DELETE FROM main.%s; INSERT INTO main.%[1]s SELECT * FROM backup.%[1]s;", table)
	}
	return func() { RunOnFile(t, s.path, statements+"COMMIT") }
}

// CopyState copies Goodfaith's embedded database, which may be in use, to a new data folder.
func CopyState(t testing.TB, state app.StateConfig) app.StateConfig {
	t.Helper()
	copied := state
	copied.DataDir = t.TempDir()
	RunOnState(t, state, "VACUUM INTO '"+filepath.Join(copied.DataDir, store.FileName)+"'")
	return copied
}
