package woo

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"gorm.io/gorm"
)

// MariaDB turns a list of 1,000 or more values into a subquery, for which it may pick a table scan.
const longestIDList = 900

type dialect struct {
	listTables   string
	estimateRows string // of the table whose name is its argument
	// exact makes a column compare by bytes. That is quicker than WordPress's collation, and it keeps the server off
	// the indexes on types and meta keys, which would have it read every order's rows for each batch. An index hint
	// would do the same, but fails on the shops whose indexes a tuning plugin has renamed.
	exact string
}

var (
	mysqlDialect  = dialect{"SHOW TABLES", "SELECT TABLE_ROWS FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = ?", "CAST($1 AS BINARY)"}
	sqliteDialect = dialect{"SELECT name FROM sqlite_master WHERE type = 'table'", "SELECT 0 WHERE ? <> ''", "+$1"}
)

// source runs queries on a shop. In their text, {} stands for the table prefix.
type source struct {
	shop   *Shop
	db     *gorm.DB
	prefix string
}

func (s source) exact(column string) string {
	return strings.Replace(s.shop.dialect.exact, "$1", column, 1)
}

// each streams a query's rows. It fails if the stream is cut short, so a caller never takes a part for the whole.
func (s source) each(ctx context.Context, query string, visit func(row), args ...any) (err error) {
	defer func() {
		if err != nil {
			err = s.shop.explain(err)
		}
	}()
	rows, err := s.db.WithContext(ctx).Raw(strings.ReplaceAll(query, "{}", s.prefix), args...).Rows()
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

// stream is each for millions of rows. It takes their values straight from the driver, which spares a lock and a copy for each.
// They are valid only until visit returns.
func (s source) stream(ctx context.Context, query string, visit func([]driver.Value) error) error {
	conn, err := s.shop.pool.Conn(ctx)
	if err != nil {
		return s.shop.explain(err)
	}
	defer conn.Close()
	var visitErr error
	err = conn.Raw(func(raw any) error {
		//nolint:forcetypeassert // both of our drivers are such
		rows, err := raw.(driver.QueryerContext).QueryContext(ctx, strings.ReplaceAll(query, "{}", s.prefix), nil)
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
		return s.shop.explain(err)
	}
	return visitErr
}

// eachIn is each for a query in which {ids} stands for a list of ids.
func (s source) eachIn(ctx context.Context, query string, ids []int64, visit func(row)) error {
	for chunk := range slices.Chunk(ids, longestIDList) {
		var list []byte
		for _, id := range chunk {
			list = strconv.AppendInt(append(list, ','), id, 10)
		}
		if err := s.each(ctx, strings.Replace(query, "{ids}", string(list[1:]), 1), visit); err != nil {
			return err
		}
	}
	return nil
}

// number runs a query for one number, and gives 0 for NULL or no row.
func (s source) number(ctx context.Context, query string, args ...any) (number int64, err error) {
	err = s.each(ctx, query, func(r row) { number = r[0].int() }, args...)
	return number, err
}

func quoted(constants []string) string { return "'" + strings.Join(constants, "','") + "'" }
