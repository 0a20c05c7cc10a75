package store

import (
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// CustomerFilter picks customers. A zero field does not narrow the choice.
type CustomerFilter struct {
	Search             *string
	Segments           []models.Segment
	MinScore           *int
	MaxScore           *int
	Blocked            *bool
	Allowlisted        *bool
	Flagged            *bool
	MinReturnRisk      *int
	ConfirmedBracketer *bool
	Linked             *bool
	MinOrders          *int
	MinReturnRate      *float64
	Signals            []string // all of them
	Tags               []string // all of them
	LastOrderFrom      *time.Time
	LastOrderBefore    *time.Time
}

// CustomerOrder is a way to sort customers, by its name in the API.
type CustomerOrder string

var customerSortings = map[CustomerOrder]sorting{
	"SCORE_ASC":         {"score", false},
	"SCORE_DESC":        {"score", true},
	"RETURN_RATE_DESC":  {"return_rate", true},
	"REFUND_VALUE_DESC": {"refund_value", true},
	"RETURN_RISK_DESC":  {"return_risk", true},
	"LAST_ORDER_DESC":   {"last_order_at", true},
}

func (v View) filterCustomers(f CustomerFilter) *gorm.DB {
	query := v.db.Model(&customerRow{})
	if f.Search != nil {
		query = searchCustomers(query, *f.Search)
	}
	if len(f.Segments) > 0 {
		query = query.Where("segment IN ?", f.Segments)
	}
	query = whereSet(whereSet(query, "score >= ?", f.MinScore), "score <= ?", f.MaxScore)
	query = whereFlag(whereFlag(query, "blocked", f.Blocked), "allowlisted", f.Allowlisted)
	query = whereSet(whereSet(query, "(links > 0) = ?", f.Linked), "orders >= ?", f.MinOrders)
	query = whereFlag(whereFlag(query, "flagged", f.Flagged), "bracketer", f.ConfirmedBracketer)
	query = whereSet(query, "return_risk >= ?", f.MinReturnRisk)
	if f.MinReturnRate != nil {
		query = query.Where("return_rate >= ?", storedRate(*f.MinReturnRate))
	}
	for _, code := range f.Signals {
		query = query.Where("signals LIKE ? ESCAPE '!'", containing(" "+code+" "))
	}
	for _, tag := range f.Tags {
		query = query.Where("id IN (SELECT customer_id FROM goodfaith_tags WHERE tag = ?)", tag)
	}
	return whereTime(query, "last_order_at", f.LastOrderFrom, f.LastOrderBefore)
}

func searchCustomers(query *gorm.DB, text string) *gorm.DB {
	for word := range strings.FieldsSeq(identity.Fold(text)) {
		number, isNumber := strings.CutPrefix(word, "#")
		if orderID, err := strconv.ParseInt(number, 10, 64); isNumber && err == nil {
			query = query.Where("id IN (SELECT customer_id FROM goodfaith_orders WHERE id = ?)", orderID)
		} else {
			// SQLite ends a pattern at a NUL, which would match too much.
			query = query.Where("search LIKE ? ESCAPE '!'", containing(strings.ReplaceAll(word, "\x00", "\uFFFD")))
		}
	}
	return query
}

// SearchCustomers lists the positions of customers, from after a position if one is given.
func (v View) SearchCustomers(f CustomerFilter, order CustomerOrder, after *Position[string], limit int) (found []Position[string], err error) {
	by := customerSortings[order]
	err = seek(v, v.filterCustomers(f), by, after).Select(by.column + " AS value, id").Limit(limit).Scan(&found).Error
	return found, err
}

// CountCustomers counts the customers that a filter picks.
func (v View) CountCustomers(f CustomerFilter) (int, error) { return count(v.filterCustomers(f)) }
