package woo

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
)

// MariaDB turns a list of 1,000 or more values into a subquery, for which it may pick a table scan.
const maxIDsPerQuery = 900

// dialect holds the SQL that differs between MySQL and SQLite.
type dialect struct {
	listTables   string
	estimateRows string // takes the table's name as its argument
	// exact makes the column $1 compare byte by byte, which is faster than WordPress's collation. It also stops the
	// server from using the indexes on types and meta keys, with which every batch would read every order's rows. An
	// index hint would do the same, but fails in shops where a tuning plugin has renamed the indexes.
	exact string
}

var (
	mysqlDialect = dialect{
		listTables: "SHOW TABLES",
		estimateRows: "SELECT TABLE_ROWS FROM information_schema.TABLES " +
			"WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = ?",
		exact: "CAST($1 AS BINARY)",
	}
	sqliteDialect = dialect{"SELECT name FROM sqlite_master WHERE type = 'table'", "SELECT 0 WHERE ? <> ''", "+$1"}
)

func (r *Reader) exact(column string) string {
	return strings.Replace(r.shop.dialect.exact, "$1", column, 1)
}

// each runs a query in which {} stands for the table prefix, and visits its rows. It fails if the result is cut
// short, so a caller never mistakes part of a result for all of it.
func (r *Reader) each(ctx context.Context, query string, visit func(row), args ...any) (err error) {
	defer func() {
		if err != nil {
			err = r.shop.explain(err)
		}
		if r.Answered != nil {
			r.Answered()
		}
	}()
	rows, err := r.db.WithContext(ctx).Raw(strings.ReplaceAll(query, "{}", r.prefix), args...).Rows()
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	cells, targets := make(row, len(columns)), make([]any, len(columns))
	for i := range cells {
		targets[i] = &cells[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		visit(cells)
	}
	return rows.Err()
}

// stream is like each for millions of rows. It passes on the driver's own values, which saves a lock and a copy for
// each value. The values are valid only until visit returns.
func (r *Reader) stream(ctx context.Context, query string, visit func([]driver.Value) error) error {
	conn, err := r.shop.pool.Conn(ctx)
	if err != nil {
		return r.shop.explain(err)
	}
	defer conn.Close()
	var visitErr error
	err = conn.Raw(func(raw any) error {
		//nolint:forcetypeassert // the MySQL and SQLite drivers both implement it
		rows, err := raw.(driver.QueryerContext).QueryContext(ctx, strings.ReplaceAll(query, "{}", r.prefix), nil)
		if err != nil {
			return err
		}
		for values := make([]driver.Value, len(rows.Columns())); err == nil && visitErr == nil; {
			if err = rows.Next(values); err == nil {
				visitErr = visit(values)
			}
		}
		if closeErr := rows.Close(); errors.Is(err, io.EOF) {
			return closeErr
		}
		return err
	})
	if err != nil {
		return r.shop.explain(err)
	}
	return visitErr
}

// eachIn is like each for a query in which {ids} stands for a list of ids. A long list takes several queries.
func (r *Reader) eachIn(ctx context.Context, query string, ids []int64, visit func(row)) error {
	for chunk := range slices.Chunk(ids, maxIDsPerQuery) {
		var list []byte
		for _, id := range chunk {
			list = strconv.AppendInt(append(list, ','), id, 10)
		}
		if err := r.each(ctx, strings.Replace(query, "{ids}", string(list[1:]), 1), visit); err != nil {
			return err
		}
	}
	return nil
}

// queryInt runs a query for one number. It returns 0 for NULL or no row.
func (r *Reader) queryInt(ctx context.Context, query string, args ...any) (number int64, err error) {
	err = r.each(ctx, query, func(row row) { number = row[0].int() }, args...)
	return number, err
}

// quoted makes an SQL list of constants. It does not escape them.
func quoted(constants []string) string { return "'" + strings.Join(constants, "','") + "'" }

// containsAny makes the SQL condition that a column contains one of some constants.
func containsAny(column string, constants []string) string {
	return column + " LIKE '%" + strings.Join(constants, "%' OR "+column+" LIKE '%") + "%'"
}

// isMissingTable reports whether a query failed because the table does not exist, or the user has no grant on it.
func isMissingTable(err error) bool {
	switch mysqlconn.Number(err) {
	case mysqlconn.ErrNoSuchTable, mysqlconn.ErrTableDenied, mysqlconn.ErrColumnDenied:
		return true
	}
	return err != nil && strings.Contains(err.Error(), "no such table") // SQLite has no number for it
}

// ignoreMissingTable filters the error of a query on an optional table.
func ignoreMissingTable(err error) error {
	if isMissingTable(err) {
		return nil
	}
	return err
}

// row is valid only until its visitor returns, but the strings in it can be kept.
type row []cell

// cell accepts a value of any type without failing, because one odd value must not stop a batch.
type cell struct {
	content  string
	number   int64
	isNumber bool
}

func cellOf(value any) cell {
	switch typed := value.(type) {
	case nil:
		return cell{}
	case int64:
		return cell{number: typed, isNumber: true}
	case uint64:
		return cell{number: int64(typed), isNumber: true}
	case []byte:
		return cell{content: string(typed)}
	}
	return cell{content: fmt.Sprint(value)}
}

func (c *cell) Scan(value any) error {
	*c = cellOf(value)
	return nil
}

func (c *cell) int() int64 {
	if c.isNumber {
		return c.number
	}
	return parse.ID(c.content)
}

func (c *cell) text() string {
	if c.isNumber {
		return strconv.FormatInt(c.number, 10)
	}
	return c.content
}

func idIn(value driver.Value) int64 {
	if id, isNumber := value.(int64); isNumber {
		return id
	}
	return new(cellOf(value)).int()
}
