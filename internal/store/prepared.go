package store

import (
	"context"
	"database/sql"

	"gorm.io/gorm"
)

// often is for a short query that every checkout makes. SQLite then parses it once for each connection, and no goroutine
// is started to cancel it.
func (v View) often() *gorm.DB {
	if !v.embedded {
		return v.db
	}
	return v.db.Session(&gorm.Session{PrepareStmt: true, Context: context.WithoutCancel(v.db.Statement.Context)})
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
