package store

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"time"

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
	Suspect      bool  // the order may have a chargeback
	HasHoldMeta  bool
}

func (orderRow) TableName() string { return "goodfaith_orders" }
func (r *orderRow) weight() int    { return len(r.Body) }

func (r *orderRow) appendValues(values []any) []any {
	return append(values, r.ID, r.CustomerID, r.PlacedAt, r.Status, r.Malformed, r.Disputed, r.Hash, r.Body,
		r.PartOf, r.Number, r.NumberDigits, r.Pickup, r.Suspect, r.HasHoldMeta)
}

// PackedOrder is an order that is ready to be compared with the stored one, or to replace it.
type PackedOrder struct {
	*models.Order
	Hash int64
	body []byte
}

func Pack(orders []*models.Order) []PackedOrder {
	packed := make([]PackedOrder, len(orders))
	for i, order := range orders {
		body := encode(order)
		sum := sha256.Sum256(body)
		packed[i] = PackedOrder{order, int64(binary.BigEndian.Uint64(sum[:])), body}
	}
	return packed
}

// Amended returns the order with new content. It keeps the hash, which always describes the shop's copy.
func (p PackedOrder) Amended(order *models.Order) PackedOrder {
	return PackedOrder{order, p.Hash, encode(order)}
}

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
			PartOf: o.PartOf, Suspect: o.MayBeChargeback(), HasHoldMeta: o.Traces.HoldMeta != "",
		}
		row.Number, row.NumberDigits = searchedNumber(o.OwnNumber)
		if o.Traces.Pickup != "" && o.PartOf == 0 {
			row.Pickup = int64(o.Fingerprints.ShippingAddress)
		}
		rows[i] = row
	}
	return rows
}

func (tx Tx) DeleteOrders(ids []int64) error { return deleteIn(tx, "goodfaith_orders", "id", ids) }

// Orders loads orders by id, and leaves out those that are not stored.
func (v View) Orders(ids []int64) (map[int64]*models.Order, error) {
	orders := make(map[int64]*models.Order, len(ids))
	return orders, eachIn(v, "SELECT body FROM goodfaith_orders WHERE id IN {keys}", ids,
		bodies(func(order *models.Order) { orders[order.ID] = order }))
}

func (v View) Order(id int64) (*models.Order, error) {
	return only(allIn[models.Order](v, "goodfaith_orders", "id", []int64{id}))
}

// OrdersBetween loads the orders with ids in (after, through].
func (v View) OrdersBetween(after, through int64) (map[int64]*models.Order, error) {
	orders := map[int64]*models.Order{}
	query := v.db.Raw("SELECT body FROM goodfaith_orders WHERE id > ? AND id <= ?", after, through)
	return orders, each(query, bodies(func(order *models.Order) { orders[order.ID] = order }))
}

// OrdersOf loads all orders of some customers, in no particular order.
func (v View) OrdersOf(customerIDs []string) (map[string][]*models.Order, error) {
	orders := make(map[string][]*models.Order, len(customerIDs))
	const query = "SELECT body FROM goodfaith_orders WHERE customer_id IN {keys}"
	return orders, eachIn(v, query, customerIDs, byCustomer(orders))
}

// OrdersOfRun is OrdersOf for a list from CustomersWithOrders, which has no gaps. SQLite then fetches the orders by
// ascending id, and reads no page twice.
func (v View) OrdersOfRun(customerIDs []string) (map[string][]*models.Order, error) {
	if !v.embedded || len(customerIDs) == 0 {
		return v.OrdersOf(customerIDs)
	}
	orders := make(map[string][]*models.Order, len(customerIDs))
	query := v.db.Raw(`SELECT body FROM goodfaith_orders
		WHERE id IN (SELECT id FROM goodfaith_orders WHERE customer_id BETWEEN ? AND ?)`,
		customerIDs[0], customerIDs[len(customerIDs)-1])
	return orders, each(query, byCustomer(orders))
}

func byCustomer(into map[string][]*models.Order) func(*sql.Rows) error {
	return bodies(func(order *models.Order) { into[order.CustomerID] = append(into[order.CustomerID], order) })
}

// UnownedOrders lists, by id, the orders above an id that are not attributed to a customer.
func (v View) UnownedOrders(after int64, limit int) ([]*models.Order, error) {
	query := v.db.Model(&orderRow{}).Where("customer_id = '' AND id > ?", after)
	return all[models.Order](query.Order("id").Limit(limit))
}

// OrderHashes returns the hashes of the stored orders among ids.
func (v View) OrderHashes(ids []int64) (map[int64]int64, error) {
	hashes := make(map[int64]int64, len(ids))
	return hashes, eachIn(v, "SELECT id, hash FROM goodfaith_orders WHERE id IN {keys}", ids, scanHashes(hashes))
}

// OrderHashesBetween returns the hashes of the orders with ids in (after, through].
func (v View) OrderHashesBetween(after, through int64) (map[int64]int64, error) {
	hashes := map[int64]int64{}
	query := v.db.Raw("SELECT id, hash FROM goodfaith_orders WHERE id > ? AND id <= ?", after, through)
	return hashes, each(query, scanHashes(hashes))
}

func scanHashes(into map[int64]int64) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var id, hash int64
		err := rows.Scan(&id, &hash)
		into[id] = hash
		return err
	}
}

// CustomersWithOrders lists, by id, the customers above an id who have orders. It stops once it has seen orderLimit
// orders, and also returns how many it saw.
func (v View) CustomersWithOrders(after string, orderLimit int) (ids []string, orders int, err error) {
	query := v.db.Raw("SELECT customer_id FROM goodfaith_orders WHERE customer_id > ? ORDER BY customer_id LIMIT ?",
		after, orderLimit)
	err = each(query, func(rows *sql.Rows) error {
		var id string
		err := rows.Scan(&id)
		orders++
		if len(ids) == 0 || ids[len(ids)-1] != id {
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
	orders, err = all[models.Order](v.db.Model(&orderRow{}).Where("malformed = 1").Order("id DESC").Limit(limit))
	return orders, count, err
}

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

// LatestOrdersBut lists the latest orders, except those in the given statuses.
func (v View) LatestOrdersBut(limit int, statuses ...string) ([]*models.Order, error) {
	newest := v.db.Model(&orderRow{}).Where("status NOT IN ?", statuses).Order("placed_at DESC")
	return all[models.Order](newest.Limit(limit))
}

type factsRow struct {
	ID          int64 `gorm:"primaryKey;autoIncrement:false"`
	RemovedFrom string
	Body        []byte
}

func (factsRow) TableName() string { return "goodfaith_order_facts" }

// OrderFacts loads the facts that Goodfaith has recorded about some orders. Many orders have none.
func (v View) OrderFacts(ids []int64) (map[int64]models.OrderFacts, error) {
	facts := map[int64]models.OrderFacts{}
	return facts, eachIn(v, "SELECT body FROM goodfaith_order_facts WHERE id IN {keys}", ids,
		bodies(func(known *models.OrderFacts) { facts[known.OrderID] = *known }))
}

func (tx Tx) PutOrderFacts(facts []models.OrderFacts) error {
	rows := make([]factsRow, len(facts))
	for i, known := range facts {
		rows[i] = factsRow{known.OrderID, known.RemovedFrom, encode(known)}
	}
	return upsert(tx, rows)
}

// FactsOfRemovedOrders loads the facts of the orders that were a customer's when they were removed.
func (tx Tx) FactsOfRemovedOrders(customerID string) ([]*models.OrderFacts, error) {
	return all[models.OrderFacts](tx.db.Model(&factsRow{}).Where("removed_from <> '' AND removed_from = ?", customerID))
}
