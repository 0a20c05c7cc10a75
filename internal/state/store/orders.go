package store

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"

	"github.com/goodfaith-dev/goodfaith/models"
)

type orderRow struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	CustomerID string
	PlacedAt   int64
	Status     string
	Malformed  bool
	Disputed   bool
	Hash       int64
	Body       []byte

	PartOf       int64
	Number       string // the shop's own, as it is searched for
	NumberDigits int64
	Pickup       int64 // the fingerprint of a shipping address that is a pickup point
	Suspect      bool  // it may be a chargeback
}

func (orderRow) TableName() string { return "goodfaith_orders" }
func (r *orderRow) weight() int    { return len(r.Body) }

func (r *orderRow) appendValues(values []any) []any {
	return append(values, r.ID, r.CustomerID, r.PlacedAt, r.Status, r.Malformed, r.Disputed, r.Hash, r.Body,
		r.PartOf, r.Number, r.NumberDigits, r.Pickup, r.Suspect)
}

// PackedOrder is an order that is ready to be compared with the stored one, or to replace it.
type PackedOrder struct {
	*models.Order
	Hash int64
	body []byte
}

// Pack encodes and hashes orders.
func Pack(orders []*models.Order) []PackedOrder {
	packed := make([]PackedOrder, len(orders))
	for i, order := range orders {
		body := encode(order)
		sum := sha256.Sum256(body)
		packed[i] = PackedOrder{order, int64(binary.BigEndian.Uint64(sum[:])), body}
	}
	return packed
}

// Amended gives the order with other content under the same hash, which stays that of what the shop has.
func (p PackedOrder) Amended(order *models.Order) PackedOrder {
	return PackedOrder{order, p.Hash, encode(order)}
}

// PutOrders stores orders, in place of any with the same ids.
func (tx Tx) PutOrders(orders []PackedOrder) error { return upsert(tx, orderRows(orders)) }

// AddOrders stores orders whose ids are new, which is quicker.
func (tx Tx) AddOrders(orders []PackedOrder) error { return load(tx, orderRows(orders)) }

func orderRows(orders []PackedOrder) []orderRow {
	rows := make([]orderRow, len(orders))
	for i, o := range orders {
		row := orderRow{
			ID: o.ID, CustomerID: o.CustomerID, PlacedAt: o.CreatedAt.Unix(), Status: o.Status, Hash: o.Hash,
			Body:      o.body,
			Malformed: len(o.Problems) > 0, Disputed: len(o.Disputes) > 0 || o.ShopDisputes != nil,
			PartOf: o.PartOf, Suspect: o.MayBeChargeback(),
		}
		row.Number, row.NumberDigits = searchedNumber(o.OwnNumber)
		if o.Traces.Pickup != "" && o.PartOf == 0 {
			row.Pickup = int64(o.Fingerprints.ShippingAddress)
		}
		rows[i] = row
	}
	return rows
}

// DeleteOrders removes orders.
func (tx Tx) DeleteOrders(ids []int64) error { return deleteIn(tx, "goodfaith_orders", "id", ids) }

// Orders loads those of some orders that are stored.
func (v View) Orders(ids []int64) (map[int64]*models.Order, error) {
	orders := make(map[int64]*models.Order, len(ids))
	return orders, eachIn(v, "SELECT body FROM goodfaith_orders WHERE id IN {keys}", ids,
		bodies(func(order *models.Order) { orders[order.ID] = order }))
}

// OrdersBetween loads the orders with ids above one and up to another.
func (v View) OrdersBetween(after, through int64) (map[int64]*models.Order, error) {
	orders := map[int64]*models.Order{}
	query := v.db.Raw("SELECT body FROM goodfaith_orders WHERE id > ? AND id <= ?", after, through)
	return orders, each(query, bodies(func(order *models.Order) { orders[order.ID] = order }))
}

// OrdersOf loads all orders of some customers, in no particular order.
func (v View) OrdersOf(customerIDs []string) (map[string][]*models.Order, error) {
	orders := make(map[string][]*models.Order, len(customerIDs))
	return orders, eachIn(v, "SELECT body FROM goodfaith_orders WHERE customer_id IN {keys}", customerIDs, byCustomer(orders))
}

// OrdersOfRun is OrdersOf for a list from CustomersWithOrders, which has no gaps. SQLite then fetches the orders by
// ascending id, and reads no page twice.
func (v View) OrdersOfRun(customerIDs []string) (map[string][]*models.Order, error) {
	if !v.embedded || len(customerIDs) == 0 {
		return v.OrdersOf(customerIDs)
	}
	orders := make(map[string][]*models.Order, len(customerIDs))
	query := v.db.Raw("SELECT body FROM goodfaith_orders WHERE id IN (SELECT id FROM goodfaith_orders WHERE customer_id BETWEEN ? AND ?)",
		customerIDs[0], customerIDs[len(customerIDs)-1])
	return orders, each(query, byCustomer(orders))
}

func byCustomer(into map[string][]*models.Order) func(*sql.Rows) error {
	return bodies(func(order *models.Order) { into[order.CustomerID] = append(into[order.CustomerID], order) })
}

// UnownedOrders lists, in order, the orders above an id that belong to nobody.
func (v View) UnownedOrders(after int64, limit int) ([]*models.Order, error) {
	return all[models.Order](v.db.Model(&orderRow{}).Where("customer_id = '' AND id > ?", after).Order("id").Limit(limit))
}

// OrderHashes gives the hashes of those of some orders that are stored.
func (v View) OrderHashes(ids []int64) (map[int64]int64, error) {
	hashes := make(map[int64]int64, len(ids))
	return hashes, eachIn(v, "SELECT id, hash FROM goodfaith_orders WHERE id IN {keys}", ids, scanHashes(hashes))
}

// OrderHashesBetween gives the hashes of the orders with ids above one and up to another.
func (v View) OrderHashesBetween(after, through int64) (map[int64]int64, error) {
	hashes := map[int64]int64{}
	return hashes, each(v.db.Raw("SELECT id, hash FROM goodfaith_orders WHERE id > ? AND id <= ?", after, through), scanHashes(hashes))
}

func scanHashes(into map[int64]int64) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var id, hash int64
		err := rows.Scan(&id, &hash)
		into[id] = hash
		return err
	}
}

// CustomersWithOrders lists, in order, the customers above an id who have orders. It stops at the customer who takes
// the number of their orders to a limit, and also gives that number.
func (v View) CustomersWithOrders(after string, orderLimit int) (ids []string, orders int, err error) {
	query := v.db.Raw("SELECT customer_id FROM goodfaith_orders WHERE customer_id > ? ORDER BY customer_id LIMIT ?", after, orderLimit)
	err = each(query, func(rows *sql.Rows) error {
		var id string
		err := rows.Scan(&id)
		if orders++; len(ids) == 0 || ids[len(ids)-1] != id {
			ids = append(ids, id)
		}
		return err
	})
	return ids, orders, err
}

// MalformedOrders counts the orders that have problems, and loads the newest of them.
func (v View) MalformedOrders(limit int) (orders []*models.Order, count int64, err error) {
	if err := v.db.Model(&orderRow{}).Where("malformed = 1").Count(&count).Error; err != nil || count == 0 {
		return nil, 0, err
	}
	err = each(v.db.Raw("SELECT body FROM goodfaith_orders WHERE malformed = 1 ORDER BY id DESC LIMIT ?", limit),
		bodies(func(order *models.Order) { orders = append(orders, order) }))
	return orders, count, err
}
