package store

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Holder says that a customer holds a fingerprint.
type Holder struct {
	Fingerprint int64  `gorm:"primaryKey;autoIncrement:false"`
	CustomerID  string `gorm:"primaryKey"`
}

// TableName implements GORM's Tabler.
func (Holder) TableName() string { return "goodfaith_holders" }

func (h *Holder) appendValues(values []any) []any { return append(values, h.Fingerprint, h.CustomerID) }

// ChangeHolders adds and removes holders.
func (tx Tx) ChangeHolders(added, removed []Holder) error {
	byCustomer := map[string][]int64{}
	for _, holder := range removed {
		byCustomer[holder.CustomerID] = append(byCustomer[holder.CustomerID], holder.Fingerprint)
	}
	for customerID, values := range byCustomer {
		for _, list := range lists(values) {
			if err := tx.db.Exec("DELETE FROM goodfaith_holders WHERE customer_id = ? AND fingerprint IN "+list, customerID).Error; err != nil {
				return err
			}
		}
	}
	if !tx.embedded { // whose table is in the order of customers
		slices.SortFunc(added, func(a, b Holder) int {
			return cmp.Or(cmp.Compare(a.Fingerprint, b.Fingerprint), cmp.Compare(a.CustomerID, b.CustomerID))
		})
	}
	return load(tx, added)
}

// Holders lists the customers who hold each of some fingerprints. A list is cut short once it is longer than limit,
// so that a value which everybody holds costs no more than any other.
func (v View) Holders(values []models.Fingerprint, limit int) (map[models.Fingerprint][]string, error) {
	holders := make(map[models.Fingerprint][]string, len(values))
	for remaining := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(numbers(values)))), longestList) {
		// A page always has room for the whole of its first value, so each round makes progress.
		for pageSize := 2*longestList + limit; len(remaining) > 0; {
			var last models.Fingerprint
			rowCount := 0
			query := fmt.Sprintf("SELECT fingerprint, customer_id FROM goodfaith_holders WHERE fingerprint IN %s ORDER BY fingerprint, customer_id LIMIT %d",
				lists(remaining)[0], pageSize)
			err := each(v.db.Raw(query), func(rows *sql.Rows) error {
				var customerID string
				err := rows.Scan((*int64)(&last), &customerID)
				if rowCount++; len(holders[last]) <= limit {
					holders[last] = append(holders[last], customerID)
				}
				return err
			})
			if err != nil {
				return nil, err
			}
			if rowCount < pageSize {
				break
			}
			next, _ := slices.BinarySearch(remaining, int64(last))
			if len(holders[last]) > limit {
				next++
			} else {
				delete(holders, last)
			}
			remaining = remaining[next:]
		}
	}
	return holders, nil
}

// SharedValues gives every fingerprint that has several holders, with those holders unless there are over some number.
func (v View) SharedValues(mostHolders int) (map[models.Fingerprint][]string, error) {
	shared := map[models.Fingerprint][]string{}
	query := v.db.Raw(`SELECT s.fingerprint, h.customer_id
		FROM (SELECT fingerprint, COUNT(*) AS holders FROM goodfaith_holders GROUP BY fingerprint HAVING COUNT(*) > 1) s
		LEFT JOIN goodfaith_holders h ON h.fingerprint = s.fingerprint AND s.holders <= ?`, mostHolders)
	return shared, each(query, func(rows *sql.Rows) error {
		var value models.Fingerprint
		var holder sql.NullString
		err := rows.Scan((*int64)(&value), &holder)
		if shared[value] = append(shared[value], holder.String); !holder.Valid {
			shared[value] = nil
		}
		return err
	})
}

// AllHolders lists every customer who holds a fingerprint.
func (v View) AllHolders(value models.Fingerprint) (ids []string, err error) {
	err = v.db.Model(&Holder{}).Where("fingerprint = ?", int64(value)).Order("customer_id").Pluck("customer_id", &ids).Error
	return ids, err
}

func numbers(values []models.Fingerprint) []int64 {
	converted := make([]int64, len(values))
	for i, value := range values {
		converted[i] = int64(value)
	}
	return converted
}

// FewHolders is Holders for the few values of one checkout. It reads at most limit+1 rows of each.
func (v View) FewHolders(values []models.Fingerprint, limit int) (map[models.Fingerprint][]string, error) {
	holders := make(map[models.Fingerprint][]string, len(values))
	if len(values) == 0 {
		return holders, nil
	}
	query := fmt.Sprint("SELECT fingerprint, customer_id FROM goodfaith_holders WHERE fingerprint = ? LIMIT ", limit+1)
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = int64(value)
	}
	scan := func(rows *sql.Rows) error {
		var value models.Fingerprint
		var id string
		err := rows.Scan((*int64)(&value), &id)
		holders[value] = append(holders[value], id)
		return err
	}
	return holders, v.eachPrepared(v.unionOf(query, len(values)), scan, args...)
}

// HoldersAmong lists those of some customers who hold a value.
func (v View) HoldersAmong(value models.Fingerprint, customerIDs []string) (ids []string, err error) {
	const query = "SELECT customer_id FROM goodfaith_holders WHERE fingerprint = ? AND customer_id = ?"
	if len(customerIDs) == 1 {
		err = v.eachPrepared(query, texts(&ids), int64(value), customerIDs[0])
		return ids, err
	}
	const ofMany = "SELECT customer_id FROM goodfaith_holders WHERE fingerprint = %d AND customer_id IN {keys}"
	err = eachIn(v, fmt.Sprintf(ofMany, value), customerIDs, texts(&ids))
	return ids, err
}

// texts collects the one column of a query.
func texts(into *[]string) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var text string
		err := rows.Scan(&text)
		*into = append(*into, text)
		return err
	}
}
