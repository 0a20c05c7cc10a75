package store

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"slices"
)

// SQLite writes a whole page for each entry that a commit scatters over an index, so filling a large table takes far
// longer than building its indexes afterwards. Queries give the same answers meanwhile, only more slowly.
var (
	// OrderIndexes can wait until the first import has stored its orders.
	OrderIndexes = []string{"goodfaith_orders_customer"}
	// DateIndexes can wait until it has begun to read them back.
	DateIndexes = []string{"goodfaith_orders_placed"}
	// HolderIndexes can wait until it looks for links.
	HolderIndexes = []string{"goodfaith_holders_fingerprint"}
	// ImportIndexes are those, and the ones that can wait until it ends.
	ImportIndexes = slices.Concat(OrderIndexes, DateIndexes, HolderIndexes, []string{
		"goodfaith_customers_score", "goodfaith_customers_segment", "goodfaith_customers_return_rate", "goodfaith_customers_refund_value",
		"goodfaith_customers_last_order", "goodfaith_customers_valid_until", "goodfaith_customers_return_risk",
		"goodfaith_customers_concerns", "goodfaith_orders_number", "goodfaith_orders_digits", "goodfaith_orders_pickup",
		"goodfaith_customers_unusualness",
	})
)

// suspendedIndexes names the document that has each dropped index's definition.
const suspendedIndexes = "suspended_indexes"

// While indexes are suspended, rows are mostly added at the ends of tables, and a large cache would only cost page faults.
const importCache = "-4096"

// SuspendIndexes drops indexes of the embedded state until RestoreIndexes. It does nothing on MySQL.
func (tx Tx) SuspendIndexes(names []string) error {
	if !tx.embedded {
		return nil
	}
	var indexes []struct{ Name, SQL string }
	if err := tx.db.Raw("SELECT name, sql FROM sqlite_master WHERE type = 'index' AND name IN ?", names).Scan(&indexes).Error; err != nil {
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

// RestoreIndexes builds those of some indexes that are suspended.
func (tx Tx) RestoreIndexes(names []string) (err error) {
	definitions, err := Document[map[string]string](tx.View, suspendedIndexes)
	if err != nil || len(definitions) == 0 {
		return err
	}
	if canWriteTempFiles() { // sorting in memory takes several times the size of the index, and is slower
		defer func() { err = cmp.Or(err, tx.db.Exec("PRAGMA temp_store = MEMORY; PRAGMA threads = 0").Error) }()
		if err := tx.db.Exec("PRAGMA temp_store = FILE; PRAGMA cache_size = " + importCache + "; PRAGMA threads = 2").Error; err != nil {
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
