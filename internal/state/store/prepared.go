package store

import (
	"context"
	"database/sql"
	"strings"
	"sync"
	"sync/atomic"

	"gorm.io/gorm"
)

// shortQueries runs the queries that every checkout makes, for which GORM would take as long as the database.
type shortQueries struct {
	prepared sync.Map // *sql.Stmt by its text; they end with the pool
	count    *atomic.Int64
}

// eachPrepared streams the rows of a short query, which has one of a few texts.
func (v View) eachPrepared(query string, scan func(*sql.Rows) error, args ...any) error {
	if v.short == nil {
		return each(v.db.Raw(query, args...), scan)
	}
	rows, err := v.shortQuery(query, args)
	if err != nil {
		return err
	}
	return eachRow(rows, scan)
}

func (v View) shortQuery(query string, args []any) (*sql.Rows, error) {
	v.short.count.Add(1)
	ctx := v.db.Statement.Context
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if v.embedded {
		ctx = context.WithoutCancel(ctx) // which saves a goroutine
	}
	statement, err := v.short.statement(ctx, v.db.Statement.ConnPool, query)
	if err != nil {
		return nil, err
	}
	return statement.QueryContext(ctx, args...)
}

// statement has the database parse a text once for each connection.
func (s *shortQueries) statement(ctx context.Context, pool gorm.ConnPool, text string) (*sql.Stmt, error) {
	held, found := s.prepared.Load(text)
	if !found {
		fresh, err := pool.PrepareContext(ctx, text)
		if err != nil {
			return nil, err
		}
		held, found = s.prepared.LoadOrStore(text, fresh)
		if found {
			defer fresh.Close()
		}
	}
	statement, _ := held.(*sql.Stmt)
	return statement, nil
}

// eachOfCustomers is eachIn for customers' ids, of which a checkout mostly has one or two.
func (v View) eachOfCustomers(query string, ids []string, scan func(*sql.Rows) error) error {
	const few = 4
	if len(ids) == 0 || len(ids) > few {
		return eachIn(v, query, ids, scan)
	}
	args := make([]any, len(ids))
	for i, id := range ids {
		args[i] = id
	}
	places := "(?" + strings.Repeat(", ?", len(ids)-1) + ")"
	return v.eachPrepared(strings.Replace(query, "{keys}", places, 1), scan, args...)
}

// unionOf repeats a query that has a LIMIT of its own. MySQL would fill a temporary table for each of SQLite's form.
func (v View) unionOf(query string, times int) string {
	part := "(" + query + ")"
	if v.embedded {
		part = "SELECT * FROM " + part
	}
	return part + strings.Repeat(" UNION ALL "+part, times-1)
}

// repeater runs a row of equal statements from one parse, which in SQLite costs as much as the insert itself.
// GORM's own cache of statements parses again at each use within a transaction.
type repeater struct {
	gorm.ConnPool
	text      string
	statement *sql.Stmt
}

// repeating gives the transaction with a repeater under it, which the caller closes.
func (tx Tx) repeating() (Tx, *repeater) {
	tx.db = tx.db.WithContext(tx.db.Statement.Context) // for a Statement of its own
	r := &repeater{ConnPool: tx.db.Statement.ConnPool}
	tx.db.Statement.ConnPool = r
	return tx, r
}

func (r *repeater) ExecContext(ctx context.Context, text string, args ...any) (_ sql.Result, err error) {
	if r.statement == nil || r.text != text {
		r.close()
		r.text = text
		if r.statement, err = r.PrepareContext(ctx, text); err != nil {
			return nil, err
		}
	}
	return r.statement.ExecContext(ctx, args...)
}

func (r *repeater) close() {
	if r.statement != nil {
		_ = r.statement.Close()
	}
}
