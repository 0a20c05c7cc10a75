package testkit

import (
	"database/sql"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// DumpState returns every value of every table in Goodfaith's database, one to a line. A body is left as CBOR, in which
// texts can be searched for.
func DumpState(t testing.TB, state app.StateConfig) string {
	t.Helper()
	driver, dsn, tables := "mysql", state.DSN, "SHOW TABLES"
	if state.DSN == "" {
		driver, dsn = "sqlite", filepath.Join(state.DataDir, store.FileName)
		tables = "SELECT name FROM sqlite_schema WHERE type = 'table'"
	}
	db := Checked(sql.Open(driver, dsn))(t)
	defer db.Close()
	var all []string
	for _, table := range valuesOf(t, db, tables) {
		all = append(all, valuesOf(t, db, "SELECT * FROM "+table)...)
	}
	return strings.Join(all, "\n")
}

func valuesOf(t testing.TB, db *sql.DB, query string) (values []string) {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), query)
	Must(t, err)
	defer rows.Close()
	cells := make([]sql.NullString, len(Checked(rows.Columns())(t)))
	targets := make([]any, len(cells))
	for i := range cells {
		targets[i] = &cells[i]
	}
	for rows.Next() {
		Must(t, rows.Scan(targets...))
		for _, cell := range cells {
			values = append(values, cell.String)
		}
	}
	Must(t, rows.Err())
	return values
}
