package store

import (
	"database/sql"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const ordersPerRead = 500

// EachOrderPlaced visits, by id, the customers' orders of a period. It holds neither many orders nor a connection for
// long, so the visitor may take its time. pause is called between any two orders.
func (v View) EachOrderPlaced(from, until time.Time, pause func(), visit func(*models.Order)) error {
	// The sum keeps the planner on the primary key.
	const query = `SELECT id, body FROM goodfaith_orders
		WHERE id > ? AND customer_id <> '' AND placed_at + 0 BETWEEN ? AND ? ORDER BY id LIMIT ?`
	for after := int64(0); ; {
		var bodies [][]byte
		err := each(v.db.Raw(query, after, from.Unix(), until.Unix()-1, ordersPerRead), func(rows *sql.Rows) error {
			bodies = append(bodies, nil)
			return rows.Scan(&after, &bodies[len(bodies)-1])
		})
		if err != nil || len(bodies) == 0 {
			return err
		}
		for _, body := range bodies {
			pause()
			order, err := decode[models.Order](body)
			if err != nil {
				return err
			}
			visit(order)
		}
	}
}

// LatestOrdersOf loads a customer's last orders before a moment, newest first.
func (v View) LatestOrdersOf(customerID string, before time.Time, limit int) (orders []*models.Order, err error) {
	// The sums keep the planner on the index of customers.
	const query = `SELECT body FROM goodfaith_orders
		WHERE customer_id = ? AND placed_at + 0 < ? ORDER BY placed_at + 0 DESC, id DESC LIMIT ?`
	collect := bodies(func(order *models.Order) { orders = append(orders, order) })
	err = v.eachPrepared(query, collect, customerID, before.Unix(), limit)
	return orders, err
}

// FirstOrderAt is when the oldest stored order was placed, or zero if there is none.
func (v View) FirstOrderAt() (time.Time, error) {
	var first sql.NullInt64
	err := v.db.Raw("SELECT MIN(placed_at) FROM goodfaith_orders").Row().Scan(&first)
	return fromUnix(first.Int64), err
}

// NewestOrdersOf loads the 100 orders of a customer that have the highest ids, highest first.
func (v View) NewestOrdersOf(customerID string) ([]*models.Order, error) {
	return all[models.Order](v.db.Model(&orderRow{}).Where("customer_id = ?", customerID).Order("id DESC").Limit(100))
}

// LatestOrdersBut lists the latest orders that are in none of some statuses.
func (v View) LatestOrdersBut(limit int, statuses ...string) ([]*models.Order, error) {
	newest := v.db.Model(&orderRow{}).Where("status NOT IN ?", statuses).Order("placed_at DESC")
	return all[models.Order](newest.Limit(limit))
}

type factsRow bodyRow

func (factsRow) TableName() string { return "goodfaith_order_facts" }

// OrderFacts loads what is known of those of some orders of which anything is.
func (v View) OrderFacts(ids []int64) (map[int64]models.OrderFacts, error) {
	facts := map[int64]models.OrderFacts{}
	return facts, eachIn(v, "SELECT body FROM goodfaith_order_facts WHERE id IN {keys}", ids,
		bodies(func(known *models.OrderFacts) { facts[known.OrderID] = *known }))
}

// PutOrderFacts stores facts, in place of any of the same orders.
func (tx Tx) PutOrderFacts(facts []models.OrderFacts) error {
	rows := make([]factsRow, len(facts))
	for i, known := range facts {
		rows[i] = factsRow{known.OrderID, encode(known)}
	}
	return upsert(tx, rows)
}
