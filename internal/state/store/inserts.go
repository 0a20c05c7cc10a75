package store

import (
	"context"
	"iter"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

const (
	// SQLite gains from a short statement that it can repeat, and MySQL from few round trips.
	embeddedRowsPerInsert = 64
	mysqlRowsPerInsert    = 1000
	bytesPerInsert        = 1 << 20 // well under the smallest usual max_allowed_packet, even when escaped
	// An error rolls back the whole transaction, so SQLite need not copy each page to be able to undo one statement.
	embeddedOnError = "OR FAIL"
)

// weighted is a row that can be large.
type weighted interface{ weight() int }

// statements splits rows into those of each INSERT, and gives the transaction through which to run it.
func statements[Row any](tx Tx, rows []Row) iter.Seq2[Tx, []Row] {
	return func(yield func(Tx, []Row) bool) {
		most := mysqlRowsPerInsert
		if tx.embedded {
			var repeated *repeater
			tx, repeated = tx.repeating()
			defer repeated.close()
			most = embeddedRowsPerInsert
		}
		for len(rows) > 0 {
			count := 0
			for bytes := 0; count < min(most, len(rows)) && bytes < bytesPerInsert; count++ {
				if row, ok := any(&rows[count]).(weighted); ok {
					bytes += row.weight()
				}
			}
			if !yield(tx, rows[:count]) {
				return
			}
			rows = rows[count:]
		}
	}
}

// upsert writes rows, in place of any with the same primary key.
func upsert[Row any](tx Tx, rows []Row) error {
	return insert(tx, rows, clause.OnConflict{UpdateAll: true})
}

func insert[Row any](tx Tx, rows []Row, clauses ...clause.Expression) error {
	if tx.embedded {
		clauses = append(clauses, clause.Insert{Modifier: embeddedOnError})
	}
	for tx, some := range statements(tx, rows) {
		if err := tx.db.Clauses(clauses...).Create(some).Error; err != nil {
			return err
		}
	}
	return nil
}

// loadable is a row that gives the values of all its fields, in their order.
type loadable[Row any] interface {
	*Row
	appendValues([]any) []any
}

// load is insert for the tables that an import fills, where GORM's reflection would be about a fifth of the cost.
func load[Row any, Pointer loadable[Row]](tx Tx, rows []Row) error {
	table := gorm.Statement{DB: tx.db}
	if err := table.Parse(new(Row)); err != nil {
		return err
	}
	ctx, verb, columns := tx.db.Statement.Context, "INSERT", table.Schema.DBNames
	if tx.embedded { // whose driver starts a goroutine for each statement that can be cancelled
		ctx, verb = context.WithoutCancel(ctx), verb+" "+embeddedOnError
	}
	head := verb + " INTO " + table.Table + " (`" + strings.Join(columns, "`, `") + "`) VALUES "
	tuple := "(?" + strings.Repeat(",?", len(columns)-1) + ")"
	var values []any
	for tx, some := range statements(tx, rows) {
		values = values[:0]
		for i := range some {
			values = Pointer(&some[i]).appendValues(values)
		}
		if _, err := tx.db.Statement.ConnPool.ExecContext(ctx, head+tuple+strings.Repeat(","+tuple, len(some)-1), values...); err != nil {
			return err
		}
	}
	return nil
}
