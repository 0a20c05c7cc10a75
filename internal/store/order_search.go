package store

import (
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderFilter picks orders. A zero field does not narrow the choice.
type OrderFilter struct {
	IDs                []int64
	CustomerID         *string
	Statuses           []string
	PlacedFrom         *time.Time
	PlacedBefore       *time.Time
	Malformed          *bool
	Disputed           *bool
	Number             *string
	PossibleChargeback *bool
	Held, Alerted      *bool
	Customer           *CustomerFilter
}

func (v View) filterOrders(f OrderFilter) *gorm.DB {
	query := v.db.Model(&orderRow{})
	query = whereSet(query, "customer_id <> '' AND customer_id = ?", f.CustomerID)
	query = whereFlag(whereFlag(query, "malformed", f.Malformed), "disputed", f.Disputed)
	query = whereFlag(query, "suspect", f.PossibleChargeback)
	query = whereAmong(query, "SELECT order_id FROM goodfaith_holds WHERE is_open = 1", f.Held)
	query = whereAmong(query, "SELECT order_id FROM goodfaith_events WHERE kind = 'ORDER_ALERT'", f.Alerted)
	if f.Customer != nil {
		query = query.Where("customer_id <> '' AND customer_id IN (?)", v.filterCustomers(*f.Customer).Select("id"))
	}
	if f.IDs != nil {
		query = query.Where("id IN ?", f.IDs)
	}
	if f.Number != nil {
		number, _ := searchedNumber(*f.Number)
		query = v.whereNumbered(query, "id", number)
	}
	if f.IDs == nil && f.Number == nil {
		// A split purchase is listed once. The subquery leaves the other conditions their indexes.
		query = query.Where("id NOT IN (SELECT id FROM goodfaith_orders WHERE part_of <> 0)")
	}
	if len(f.Statuses) > 0 {
		query = query.Where("status IN ?", f.Statuses)
	}
	return whereTime(query, "placed_at", f.PlacedFrom, f.PlacedBefore)
}

func whereAmong(query *gorm.DB, ids string, among *bool) *gorm.DB {
	switch {
	case among == nil:
		return query
	case *among:
		return query.Where("id IN (" + ids + ")")
	}
	return query.Where("id NOT IN (" + ids + ")")
}

// SearchOrders lists orders, newest first, from after a position if one is given.
func (v View) SearchOrders(f OrderFilter, after *Position[int64], limit int) (orders []*models.Order, err error) {
	query := seek(v, v.filterOrders(f), sorting{"placed_at", true}, after).Select("body").Limit(limit)
	err = each(query, bodies(func(order *models.Order) { orders = append(orders, order) }))
	return orders, err
}

// CountOrders counts the orders that a filter picks.
func (v View) CountOrders(f OrderFilter) (int, error) { return count(v.filterOrders(f)) }
