package store

import (
	"database/sql"
	"slices"
	"strconv"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// MariaDB turns a list of 1,000 or more values into a subquery, for which it may pick a table scan.
const longestList = 900

// lists writes keys as SQL lists of bounded length, which the SQLite driver takes far quicker than parameters.
// A string goes in only if it is hexadecimal, as every id of ours is. No other string can match a row.
func lists[K int64 | string](keys []K) []string {
	var lists []string
	for chunk := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(keys))), longestList) {
		var list []byte
		for _, key := range chunk {
			switch typed := any(key).(type) {
			case string:
				if strings.Trim(typed, "0123456789abcdef") == "" && typed != "" {
					list = append(append(append(list, ",'"...), typed...), '\'')
				}
			case int64:
				list = strconv.AppendInt(append(list, ','), typed, 10)
			}
		}
		if len(list) > 0 {
			lists = append(lists, "("+string(list[1:])+")")
		}
	}
	return lists
}

// each streams a query's rows.
func each(query *gorm.DB, scan func(*sql.Rows) error) error {
	rows, err := query.Rows()
	if err != nil {
		return err
	}
	return eachRow(rows, scan)
}

func eachRow(rows *sql.Rows, scan func(*sql.Rows) error) error {
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// eachIn streams the rows of a query in which {keys} stands for a list of keys.
func eachIn[K int64 | string](v View, query string, keys []K, scan func(*sql.Rows) error) error {
	for _, list := range lists(keys) {
		if err := each(v.db.Raw(strings.Replace(query, "{keys}", list, 1)), scan); err != nil {
			return err
		}
	}
	return nil
}

// bodies adapts a visitor of decoded values to a query for the one column body.
func bodies[T any](visit func(*T)) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var body sql.RawBytes
		if err := rows.Scan(&body); err != nil {
			return err
		}
		value, err := decode[T](body)
		if err == nil {
			visit(value)
		}
		return err
	}
}

// all decodes the bodies of the rows that a query finds.
func all[T any](query *gorm.DB) (values []*T, err error) {
	err = each(query.Select("body"), bodies(func(value *T) { values = append(values, value) }))
	return values, err
}

// allIn is all for the rows of a table whose column holds one of some keys, in the order of their ids.
func allIn[T any, K int64 | string](v View, table, column string, keys []K) (values []*T, err error) {
	err = eachIn(v, "SELECT body FROM "+table+" WHERE "+column+" IN {keys} ORDER BY id", keys, bodies(func(value *T) { values = append(values, value) }))
	return values, err
}

func only[T any](values []*T, err error) (*T, error) {
	if err != nil || len(values) == 0 {
		return nil, err
	}
	return values[0], nil
}

// bodyRow is the row of a table that has nothing to search by.
type bodyRow struct {
	ID   int64 `gorm:"primaryKey;autoIncrement:false"`
	Body []byte
}

func (tx Tx) putBody(table string, id int64, value any) error {
	return tx.db.Table(table).Clauses(clause.OnConflict{UpdateAll: true}).Create(&bodyRow{id, encode(value)}).Error
}

// findIn loads GORM rows whose column holds one of some keys.
func findIn[Row any, K int64 | string](v View, column string, keys []K, order string) ([]Row, error) {
	var found []Row
	for _, list := range lists(keys) {
		var rows []Row
		if err := v.db.Where(column + " IN " + list).Order(order).Find(&rows).Error; err != nil {
			return nil, err
		}
		found = append(found, rows...)
	}
	return found, nil
}

func deleteIn[K int64 | string](tx Tx, table, column string, keys []K) error {
	for _, list := range lists(keys) {
		if err := tx.db.Exec("DELETE FROM " + table + " WHERE " + column + " IN " + list).Error; err != nil {
			return err
		}
	}
	return nil
}
