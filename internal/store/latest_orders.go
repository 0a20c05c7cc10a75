package store

import (
	"database/sql"

	"github.com/goodfaith-dev/goodfaith/models"
)

// CountLatestOrders counts those that pass a test among a customer's latest 100 orders. It stops at enough.
func (v View) CountLatestOrders(customerID string, enough int, passes func(*models.Order) bool) (found int, err error) {
	count := bodies(func(order *models.Order) {
		if passes(order) {
			found++
		}
	})
	const query = "SELECT body FROM goodfaith_orders WHERE customer_id = ? ORDER BY id DESC LIMIT 100"
	scan := func(rows *sql.Rows) error {
		if found >= enough {
			return nil
		}
		return count(rows)
	}
	err = v.eachPrepared(query, scan, customerID)
	return found, err
}

// LatestOrdersBut lists the latest orders that are in none of some statuses.
func (v View) LatestOrdersBut(limit int, statuses ...string) ([]*models.Order, error) {
	newest := v.db.Model(&orderRow{}).Where("status NOT IN ?", statuses).Order("placed_at DESC")
	return all[models.Order](newest.Limit(limit))
}
