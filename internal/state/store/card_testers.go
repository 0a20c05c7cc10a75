package store

import (
	"database/sql"
	"regexp"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// namesOne matches a search for an order's number or for a whole email.
var namesOne = regexp.MustCompile(`^\s*(#\S+|\S+@\S+\.\S+)\s*$`)

// whereCardTesters leaves card testers' emails out, unless the filter asks for them or can only mean particular ones.
func whereCardTesters(query *gorm.DB, f CustomerFilter) *gorm.DB {
	if f.CardTester != nil && *f.CardTester {
		return query.Where("card_tester = 1")
	}
	if f.CardTester == nil && (len(f.Tags) > 0 || (f.Search != nil && namesOne.MatchString(*f.Search))) {
		return query
	}
	// The subquery leaves the other conditions their indexes.
	return query.Where("id NOT IN (SELECT id FROM goodfaith_customers WHERE card_tester = 1)")
}

func (v View) cardTesters() *gorm.DB { return v.db.Model(&customerRow{}).Where("card_tester = 1") }

// CountCardTesters counts the emails that are set aside as card testers'.
func (v View) CountCardTesters() (int, error) { return count(v.cardTesters()) }

// CardTesters gives their ids.
func (v View) CardTesters() (map[string]bool, error) {
	var ids []string
	err := v.cardTesters().Pluck("id", &ids).Error
	testers := make(map[string]bool, len(ids))
	for _, id := range ids {
		testers[id] = true
	}
	return testers, err
}

// OrdersAbove says of the orders above an id when the earliest was placed, and gives the highest id. With no such
// order, it gives the time and the id that it was given.
func (v View) OrdersAbove(id int64, otherwise time.Time) (earliest time.Time, highest int64, err error) {
	var placed int64
	query := v.db.Raw("SELECT COALESCE(MIN(placed_at), ?), COALESCE(MAX(id), ?) FROM goodfaith_orders WHERE id > ?",
		otherwise.Unix(), id, id)
	err = each(query, func(rows *sql.Rows) error { return rows.Scan(&placed, &highest) })
	return time.Unix(placed, 0), highest, err
}

// EachOutcome visits, oldest first, the orders from a moment on that failed or went further. It reads only an index.
func (v View) EachOutcome(from time.Time, visit func(placed time.Time, failed bool)) error {
	query := v.db.Raw(`SELECT placed_at, status = ? FROM goodfaith_orders
		WHERE placed_at >= ? AND status NOT IN ? ORDER BY placed_at`,
		models.StatusFailed, from.Unix(), []string{models.StatusPending, models.StatusCancelled})
	return each(query, func(rows *sql.Rows) error {
		var placed int64
		var failed bool
		if err := rows.Scan(&placed, &failed); err != nil {
			return err
		}
		visit(time.Unix(placed, 0), failed)
		return nil
	})
}

// Period is the time from one moment through another.
type Period struct{ From, Through time.Time }

func (v View) strangersOrders(p Period, statuses []string) *gorm.DB {
	return v.db.Table("goodfaith_orders o").
		Where("o.placed_at BETWEEN ? AND ? AND o.status IN ?", p.From.Unix(), p.Through.Unix(), statuses)
}

// CountFailedStrangers counts the emails with no counted order that had an order fail in a period.
func (v View) CountFailedStrangers(p Period) (int, error) {
	return count(v.strangersOrders(p, []string{models.StatusFailed}).
		Where("(SELECT c.orders FROM goodfaith_customers c WHERE c.id = o.customer_id) = 0").Distinct("o.customer_id"))
}

// StrangersOrders lists, by id and from above one, a period's orders in some statuses whose emails have no counted
// order and are not set aside yet.
func (v View) StrangersOrders(p Period, statuses []string, after int64, limit int) ([]*models.Order, error) {
	var orders []*models.Order
	query := v.strangersOrders(p, statuses).
		Where("(SELECT c.orders + c.card_tester FROM goodfaith_customers c WHERE c.id = o.customer_id) = 0").
		Where("o.id + 0 > ?", after).Order("o.id + 0") // the sum keeps the planner on the index of dates
	query = query.Select("o.body").Limit(limit)
	err := each(query, bodies(func(order *models.Order) { orders = append(orders, order) }))
	return orders, err
}
