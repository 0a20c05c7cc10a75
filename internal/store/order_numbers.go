package store

import (
	"regexp"
	"strconv"
	"strings"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
)

// longestNumber is the width of the column, in bytes.
const longestNumber = 100

var lastDigits = regexp.MustCompile(`(\d{1,18})\D*$`)

// searchedNumber gives a shop's own order number as it is searched for: whole, and by its last run of digits.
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
