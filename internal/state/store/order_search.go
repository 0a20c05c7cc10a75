package store

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
func (v View) SearchOrders(f OrderFilter, after *Position[int64], limit int) ([]*models.Order, error) {
	return all[models.Order](seek(v, v.filterOrders(f), sorting{"placed_at", true}, after).Limit(limit))
}

func (v View) CountOrders(f OrderFilter) (int, error) { return count(v.filterOrders(f)) }

// longestNumber is the width of the column, in bytes.
const longestNumber = 100

var lastDigits = regexp.MustCompile(`(\d{1,18})\D*$`)

// searchedNumber returns a shop's own order number as it is searched for: whole, and by its last run of digits.
func searchedNumber(number string) (folded string, digits int64) {
	if number == "" || len(number) > longestNumber {
		return "", 0
	}
	folded = strings.TrimPrefix(strings.Join(strings.Fields(identity.Fold(number)), ""), "#")
	if match := lastDigits.FindStringSubmatch(folded); match != nil {
		digits, _ = strconv.ParseInt(match[1], 10, 64)
	}
	return folded[:min(len(folded), longestNumber)], digits
}

// numbered selects a column of the orders that a word names: by their own number, by its digits, or by their id.
// The comparisons with zero values are for SQLite's partial indexes.
func (v View) numbered(column, word string, byID bool) *gorm.DB {
	word = strings.TrimPrefix(word, "#")
	digits, _ := strconv.ParseInt(word, 10, 64)
	id := int64(0)
	if byID {
		id = digits
	}
	return v.db.Raw(`SELECT `+column+` FROM goodfaith_orders WHERE number <> '' AND number = ?
		UNION SELECT `+column+` FROM goodfaith_orders WHERE number_digits <> 0 AND number_digits = ?
		UNION SELECT `+column+` FROM goodfaith_orders WHERE id = ?`, word, digits, id)
}

// whereNumbered narrows a query by id to what a word names. MySQL would run a UNION within IN again for each row.
func (v View) whereNumbered(query *gorm.DB, column, word string) *gorm.DB {
	return query.Where("id IN (SELECT * FROM (?) named)", v.numbered(column, word, true))
}

// OrderWords is the part of a stored order that rules compare with text. Its numbers are those of models.Order.
type OrderWords struct {
	ID              int64    `cbor:"1,keyasint"`
	Status          string   `cbor:"6,keyasint"`
	Currency        string   `cbor:"11,keyasint"`
	Gateway         string   `cbor:"16,keyasint"`
	BillingCountry  string   `cbor:"18,keyasint"`
	ShippingCountry string   `cbor:"19,keyasint"`
	Coupons         []string `cbor:"20,keyasint"`
}

// OrderWordsAfter reads the orders above an id, in order.
func (v View) OrderWordsAfter(id int64, limit int) ([]*OrderWords, error) {
	return all[OrderWords](v.db.Model(&orderRow{}).Where("id > ?", id).Order("id").Limit(limit))
}

// NewestOrderWords reads the orders with the highest ids.
func (v View) NewestOrderWords(limit int) ([]*OrderWords, error) {
	return all[OrderWords](v.db.Model(&orderRow{}).Order("id DESC").Limit(limit))
}
