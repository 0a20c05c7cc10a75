package store

import (
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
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
	MinUnusualness     *int
	ConfirmedBracketer *bool
	Linked             *bool
	MinOrders          *int
	MinReturnRate      *float64
	Signals            []string // all of them
	Tags               []string // all of them
	Concerned          *bool
	Concerns           []string // any of them
	Placeholder        *bool
	CardTester         *bool // unlike the others, nil mostly means false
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
	"UNUSUALNESS_DESC":  {"unusualness", true},
	"LAST_ORDER_DESC":   {"last_order_at", true},
}

func (v View) filterCustomers(f CustomerFilter) *gorm.DB {
	query := whereCardTesters(v.db.Model(&customerRow{}), f)
	if f.Search != nil {
		query = v.searchCustomers(query, *f.Search)
	}
	if len(f.Segments) > 0 {
		query = query.Where("segment IN ?", f.Segments)
	}
	query = whereSet(whereSet(query, "score >= ?", f.MinScore), "score <= ?", f.MaxScore)
	query = whereFlag(whereFlag(query, "blocked", f.Blocked), "allowlisted", f.Allowlisted)
	query = whereSet(whereSet(query, "(links > 0) = ?", f.Linked), "orders >= ?", f.MinOrders)
	query = whereFlag(whereFlag(query, "flagged", f.Flagged), "bracketer", f.ConfirmedBracketer)
	query = whereSet(query, "return_risk >= ?", f.MinReturnRisk)
	query = whereSet(query, "unusualness >= ?", f.MinUnusualness)
	query = whereConcerns(whereFlag(query, "placeholder", f.Placeholder), f)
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

// whereConcerns repeats "concerns > 0" as it stands, for SQLite's partial index.
func whereConcerns(query *gorm.DB, f CustomerFilter) *gorm.DB {
	if len(f.Concerns) > 0 {
		query = query.Where("concerns > 0 AND (concerns & ?) > 0", concernBits(f.Concerns))
	}
	switch {
	case f.Concerned == nil:
		return query
	case *f.Concerned:
		return query.Where("concerns > 0")
	}
	return query.Where("concerns = 0")
}

func (v View) searchCustomers(query *gorm.DB, text string) *gorm.DB {
	for word := range strings.FieldsSeq(identity.Fold(text)) {
		// SQLite ends a pattern at a NUL, which would match too much.
		pattern := containing(strings.ReplaceAll(word, "\x00", "\uFFFD"))
		switch {
		case !strings.ContainsAny(word, "0123456789") || strings.Contains(word, "@"):
			query = query.Where("search LIKE ? ESCAPE '!'", pattern)
		case strings.HasPrefix(word, "#"):
			query = v.whereNumbered(query, "customer_id", word)
		default:
			owners := v.numbered("customer_id", word, false)
			query = query.Where("search LIKE ? ESCAPE '!' OR id IN (SELECT * FROM (?) named)", pattern, owners)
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
