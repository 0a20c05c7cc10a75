package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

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

// oneList writes ids as one SQL list of any length. The list starts with 0, which no row has, so it is never empty.
func oneList(ids []int64) string {
	list := []byte("(0")
	for _, id := range ids {
		list = strconv.AppendInt(append(list, ','), id, 10)
	}
	return string(list) + ")"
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
	err = eachIn(v, "SELECT body FROM "+table+" WHERE "+column+" IN {keys} ORDER BY id", keys,
		bodies(func(value *T) { values = append(values, value) }))
	return values, err
}

// collect adapts a slice to a query for one column.
func collect[T any](into *[]T) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var value T
		err := rows.Scan(&value)
		*into = append(*into, value)
		return err
	}
}

// pluck returns one column of the rows that a query finds.
func pluck[T any](query *gorm.DB, column string) (values []T, err error) {
	err = query.Pluck(column, &values).Error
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

// deleteWhere is deleteIn for the rows that also meet a query's conditions.
func deleteWhere[K int64 | string](query *gorm.DB, model any, column string, keys []K) error {
	query = query.Session(&gorm.Session{}) // a session can be the base of several statements
	for _, list := range lists(keys) {
		if err := query.Where(column + " IN " + list).Delete(model).Error; err != nil {
			return err
		}
	}
	return nil
}

// Position is a place in a sorted list. It stays valid when earlier rows are added or removed.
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
		query = query.Where(fmt.Sprintf("%s %s ? OR (%[1]s = ? AND id %[2]s ?)", by.column, beyond),
			after.Value, after.Value, after.ID)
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

// shortQueries runs the queries that every checkout makes, for which GORM would take as long as the database.
type shortQueries struct {
	prepared sync.Map // *sql.Stmt by its text; they end with the pool
	count    *atomic.Int64
}

// eachPrepared streams the rows of a short query. Each text is prepared and kept, so there must be few distinct texts.
func (v View) eachPrepared(query string, scan func(*sql.Rows) error, args ...any) error {
	if v.short == nil {
		return each(v.db.Raw(query, args...), scan)
	}
	rows, err := v.shortQuery(query, args)
	if err != nil {
		return err
	}
	return eachRow(rows, scan)
}

func (v View) shortQuery(query string, args []any) (*sql.Rows, error) {
	v.short.count.Add(1)
	ctx := v.db.Statement.Context
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if v.embedded {
		ctx = context.WithoutCancel(ctx) // which saves a goroutine
	}
	statement, err := v.short.statement(ctx, v.db.Statement.ConnPool, query)
	if err != nil {
		return nil, err
	}
	return statement.QueryContext(ctx, args...)
}

// statement has the database parse a text once for each connection.
func (s *shortQueries) statement(ctx context.Context, pool gorm.ConnPool, text string) (*sql.Stmt, error) {
	held, found := s.prepared.Load(text)
	if !found {
		fresh, err := pool.PrepareContext(ctx, text)
		if err != nil {
			return nil, err
		}
		held, found = s.prepared.LoadOrStore(text, fresh)
		if found {
			defer fresh.Close()
		}
	}
	statement, _ := held.(*sql.Stmt)
	return statement, nil
}

// eachOfCustomers is eachIn for customers' ids, of which a checkout mostly has one or two.
func (v View) eachOfCustomers(query string, ids []string, scan func(*sql.Rows) error) error {
	const few = 4
	if len(ids) == 0 || len(ids) > few {
		return eachIn(v, query, ids, scan)
	}
	args := make([]any, len(ids))
	for i, id := range ids {
		args[i] = id
	}
	places := "(?" + strings.Repeat(", ?", len(ids)-1) + ")"
	return v.eachPrepared(strings.Replace(query, "{keys}", places, 1), scan, args...)
}

// unionOf joins copies of a query that has its own LIMIT. SQLite needs each in a subquery, for which MySQL would fill a
// temporary table.
func (v View) unionOf(query string, times int) string {
	part := "(" + query + ")"
	if v.embedded {
		part = "SELECT * FROM " + part
	}
	return part + strings.Repeat(" UNION ALL "+part, times-1)
}

// repeater parses a statement once and runs it repeatedly, since in SQLite parsing costs as much as the insert. GORM's
// own cache of statements parses again at each use within a transaction.
type repeater struct {
	gorm.ConnPool
	text      string
	statement *sql.Stmt
}

// repeating returns the transaction with a repeater under it, which the caller closes.
func (tx Tx) repeating() (Tx, *repeater) {
	tx.db = tx.db.WithContext(tx.db.Statement.Context) // for a Statement of its own
	r := &repeater{ConnPool: tx.db.Statement.ConnPool}
	tx.db.Statement.ConnPool = r
	return tx, r
}

func (r *repeater) ExecContext(ctx context.Context, text string, args ...any) (_ sql.Result, err error) {
	if r.statement == nil || r.text != text {
		r.close()
		r.text = text
		if r.statement, err = r.PrepareContext(ctx, text); err != nil {
			return nil, err
		}
	}
	return r.statement.ExecContext(ctx, args...)
}

func (r *repeater) close() {
	if r.statement != nil {
		_ = r.statement.Close()
	}
}
