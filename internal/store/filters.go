package store

import (
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"
)

// Position is a place in a sorted list. It stays good when rows before it come and go.
type Position[ID any] struct {
	Value int64
	ID    ID
}

type sorting struct {
	column     string
	descending bool
}

// seek sorts by a column, then by id, and starts after a position. Each database uses an index for only one spelling.
func seek[ID any](v View, query *gorm.DB, by sorting, after *Position[ID]) *gorm.DB {
	direction, beyond := "ASC", ">"
	if by.descending {
		direction, beyond = "DESC", "<"
	}
	switch {
	case after == nil:
	case v.embedded:
		query = query.Where(fmt.Sprintf("(%s, id) %s (?, ?)", by.column, beyond), after.Value, after.ID)
	default:
		query = query.Where(fmt.Sprintf("%s %s ? OR (%[1]s = ? AND id %[2]s ?)", by.column, beyond), after.Value, after.Value, after.ID)
	}
	return query.Order(fmt.Sprintf("%s %s, id %[2]s", by.column, direction))
}

func whereSet[T any](query *gorm.DB, condition string, value *T) *gorm.DB {
	if value == nil {
		return query
	}
	return query.Where(condition, *value)
}

// whereFlag writes the value out, since SQLite uses a partial index only for a literal.
func whereFlag(query *gorm.DB, column string, value *bool) *gorm.DB {
	switch {
	case value == nil:
		return query
	case *value:
		return query.Where(column + " = 1")
	}
	return query.Where(column + " = 0")
}

func whereTime(query *gorm.DB, column string, from, before *time.Time) *gorm.DB {
	if from != nil {
		query = query.Where(column+" >= ?", from.Unix())
	}
	if before != nil {
		query = query.Where(column+" < ?", before.Unix())
	}
	return query
}

var likeEscaper = strings.NewReplacer("!", "!!", "%", "!%", "_", "!_")

// containing makes the pattern for LIKE … ESCAPE '!' in which the text has no wildcards.
func containing(text string) string { return "%" + likeEscaper.Replace(text) + "%" }

func count(query *gorm.DB) (int, error) {
	var total int64
	err := query.Count(&total).Error
	return int(total), err
}

// newestFirst pages through a table by its rising id. before is 0 for the first page.
func newestFirst(query *gorm.DB, before int64, limit int) *gorm.DB {
	if before > 0 {
		query = query.Where("id < ?", before)
	}
	return query.Order("id DESC").Limit(limit)
}
