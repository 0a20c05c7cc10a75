package store

import (
	"database/sql"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/models"
)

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

// DismissedBy lists the customers whose link to one has been dismissed.
func (v View) DismissedBy(customerID string) (ids []string, err error) {
	err = v.eachPrepared("SELECT linked_id FROM goodfaith_dismissals WHERE customer_id = ?", texts(&ids), customerID)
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
