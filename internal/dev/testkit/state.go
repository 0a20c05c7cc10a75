package testkit

import (
	"context"
	"database/sql"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// RunOnState runs a statement on Goodfaith's own database, behind its back.
func RunOnState(t testing.TB, state app.StateConfig, statement string) {
	t.Helper()
	if state.DSN == "" {
		RunOnFile(t, filepath.Join(state.DataDir, store.FileName), statement)
		return
	}
	runOn(t, "mysql", state.DSN, statement)
}

// RunOnFile runs statements on an SQLite file.
func RunOnFile(t testing.TB, path, statements string) {
	t.Helper()
	runOn(t, "sqlite", "file:"+path+"?_pragma=busy_timeout(30000)", statements)
}

func runOn(t testing.TB, driver, dsn, statement string) {
	t.Helper()
	db, err := sql.Open(driver, dsn)
	Must(t, err)
	defer db.Close()
	_, err = db.ExecContext(context.Background(), statement)
	Must(t, err)
}

// FailWrites makes every write that a checkout can cause fail, as on a full disk, until the returned function is
// called. The instance must have used its counters already.
func (i *Instance) FailWrites() (restore func()) {
	i.T.Helper()
	tables := []string{"goodfaith_meta", "goodfaith_refusals", "goodfaith_evaluations", "goodfaith_counters"}
	run := func(table, statement string) {
		if i.State.DSN == "" && table == "goodfaith_counters" {
			RunOnFile(i.T, filepath.Join(i.State.DataDir, "checkout.db"), statement)
		} else {
			RunOnState(i.T, i.State, statement)
		}
	}
	failure := "SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = 1114, MESSAGE_TEXT = 'The table is full'"
	if i.State.DSN == "" {
		failure = "BEGIN SELECT RAISE(FAIL, 'database or disk is full'); END"
	}
	for _, table := range tables {
		run(table, fmt.Sprintf("CREATE TRIGGER %s_full BEFORE INSERT ON %[1]s FOR EACH ROW %s", table, failure))
	}
	return func() {
		for _, table := range tables {
			run(table, fmt.Sprintf("DROP TRIGGER %s_full", table))
		}
	}
}
