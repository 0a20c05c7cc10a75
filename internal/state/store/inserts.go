package store

import (
	"context"
	"errors"
	"iter"
	"maps"
	"os"
	"slices"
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

// statements splits rows into batches of one INSERT each, and yields each with the transaction to run it on.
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
	if tx.embedded { // SQLite's driver starts a goroutine for each statement that can be cancelled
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
		statement := head + tuple + strings.Repeat(","+tuple, len(some)-1)
		if _, err := tx.db.Statement.ConnPool.ExecContext(ctx, statement, values...); err != nil {
			return err
		}
	}
	return nil
}

// SQLite writes a whole page for each entry that a commit scatters over an index, so filling a large table takes far
// longer than building its indexes afterwards. Queries give the same answers meanwhile, only more slowly.
var (
	// OrderIndexes can wait until the first import has stored its orders.
	OrderIndexes = []string{"goodfaith_orders_customer"}
	// DateIndexes can wait until the import has begun to read its orders back.
	DateIndexes = []string{"goodfaith_orders_placed"}
	// HolderIndexes can wait until the import looks for links.
	HolderIndexes = []string{"goodfaith_holders_fingerprint"}
	// ImportIndexes are all of the above, and the indexes that can wait until the import ends.
	ImportIndexes = slices.Concat(OrderIndexes, DateIndexes, HolderIndexes, []string{
		"goodfaith_customers_score", "goodfaith_customers_segment", "goodfaith_customers_return_rate",
		"goodfaith_customers_refund_value", "goodfaith_customers_last_order", "goodfaith_customers_valid_until",
		"goodfaith_customers_return_risk", "goodfaith_customers_concerns", "goodfaith_customers_unusualness",
		"goodfaith_orders_number", "goodfaith_orders_digits", "goodfaith_orders_pickup",
	})
)

// suspendedIndexes names the document that has each dropped index's definition.
const suspendedIndexes = "suspended_indexes"

// While indexes are suspended, rows are mostly added at the ends of tables, and a large cache would only cost page
// faults.
const importCache = "-4096"

// SuspendIndexes drops SQLite's indexes until RestoreIndexes is called. It does nothing on MySQL.
func (tx Tx) SuspendIndexes(names []string) error {
	if !tx.embedded {
		return nil
	}
	var indexes []struct{ Name, SQL string }
	query := tx.db.Raw("SELECT name, sql FROM sqlite_master WHERE type = 'index' AND name IN ?", names)
	if err := query.Scan(&indexes).Error; err != nil {
		return err
	}
	suspended, err := Document[map[string]string](tx.View, suspendedIndexes)
	if err != nil {
		return err
	}
	definitions := map[string]string{}
	maps.Copy(definitions, suspended)
	for _, index := range indexes {
		definitions[index.Name] = index.SQL
		if err := tx.db.Exec("DROP INDEX " + index.Name).Error; err != nil {
			return err
		}
	}
	return tx.noteSuspended(definitions)
}

// RestoreIndexes rebuilds the named indexes, if they are suspended.
func (tx Tx) RestoreIndexes(names []string) (err error) {
	definitions, err := Document[map[string]string](tx.View, suspendedIndexes)
	if err != nil || len(definitions) == 0 {
		return err
	}
	if canWriteTempFiles() { // sorting in memory takes several times the size of the index, and is slower
		defer func() { err = errors.Join(err, tx.db.Exec("PRAGMA temp_store = MEMORY; PRAGMA threads = 0").Error) }()
		const sortOnDisk = "PRAGMA temp_store = FILE; PRAGMA cache_size = " + importCache + "; PRAGMA threads = 2"
		if err := tx.db.Exec(sortOnDisk).Error; err != nil {
			return err
		}
	}
	for name, definition := range definitions {
		if slices.Contains(names, name) {
			delete(definitions, name)
			if err := tx.db.Exec(definition).Error; err != nil {
				return err
			}
		}
	}
	return tx.noteSuspended(definitions)
}

func (tx Tx) noteSuspended(definitions map[string]string) error {
	cache := writerCache
	if len(definitions) > 0 {
		cache = importCache
	}
	if err := tx.db.Exec("PRAGMA cache_size = " + cache).Error; err != nil {
		return err
	}
	return tx.PutDocument(suspendedIndexes, definitions)
}

func canWriteTempFiles() bool {
	file, err := os.CreateTemp("", "goodfaith-*")
	return err == nil && errors.Join(file.Close(), os.Remove(file.Name())) == nil
}
