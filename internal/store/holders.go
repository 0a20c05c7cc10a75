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
	return insert(tx, added)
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

// Sharers lists, in order, the customers who hold a fingerprint that has from two to some number of holders.
func (v View) Sharers(mostHolders int) (ids []string, err error) {
	err = v.db.Raw(`SELECT DISTINCT h.customer_id
		FROM (SELECT fingerprint FROM goodfaith_holders GROUP BY fingerprint HAVING COUNT(*) BETWEEN 2 AND ?) shared
		CROSS JOIN goodfaith_holders h ON h.fingerprint = shared.fingerprint`, mostHolders).Scan(&ids).Error
	slices.Sort(ids)
	return ids, err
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
