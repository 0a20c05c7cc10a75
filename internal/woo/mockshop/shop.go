// Package mockshop writes to a shop's tables as WooCommerce would, including which changes update an order's modified
// time and which leave no trace. It also mocks the REST API. The demo and the tests build their shops with it.
package mockshop

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/libtnb/sqlite"

	"github.com/goodfaith-dev/goodfaith/models"
)

//go:embed schema.sql
var schema string

// Shop is a database with WooCommerce's tables, in SQLite or MySQL.
type Shop struct {
	DB      *sql.DB
	Prefix  string
	Storage models.Storage
	mu      sync.Mutex
}

// CreateSQLite creates an empty shop in a file.
func CreateSQLite(ctx context.Context, path string, storage models.Storage) (*Shop, error) {
	const pragmas = "?_pragma=journal_mode(WAL)&_pragma=synchronous(OFF)&_pragma=temp_store(MEMORY)"
	db, err := sql.Open(sqlite.DriverName, path+pragmas)
	if err != nil {
		return nil, fmt.Errorf("create the mock shop: %w", err)
	}
	shop := &Shop{DB: db, Prefix: "wp_", Storage: storage}
	err = shop.Write(ctx, time.Time{}, func(w *Writer) {
		w.Exec(schema)
		w.SetOption("woocommerce_version", "10.9.1")
		w.SetOption("woocommerce_currency", "USD")
		w.SetOption("woocommerce_custom_orders_table_enabled", map[bool]string{true: "yes", false: "no"}[w.hpos])
	})
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return shop, nil
}

// Writer makes changes in one transaction. After a failure its methods do nothing, and Write reports the error.
type Writer struct {
	// Now is when the next change happens. Set it to write a history.
	Now time.Time
	// Labels replaces the labels with which notes name some statuses.
	Labels map[string]string

	ctx    context.Context //nolint:containedctx // a Writer lives for one call of Write
	tx     *sql.Tx
	prefix string
	hpos   bool
	err    error
}

// Write runs work in a transaction.
func (s *Shop) Write(ctx context.Context, now time.Time, work func(*Writer)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	tx, err := s.DB.BeginTx(ctx, nil)
	if err != nil {
		return fmt.Errorf("begin a change to the mock shop: %w", err)
	}
	w := &Writer{Now: now, ctx: ctx, tx: tx, prefix: s.Prefix, hpos: s.Storage == models.StorageHPOS}
	work(w)
	if w.err != nil {
		return fmt.Errorf("change the mock shop: %w", errors.Join(w.err, tx.Rollback()))
	}
	if err := tx.Commit(); err != nil {
		return fmt.Errorf("commit a change to the mock shop: %w", err)
	}
	return nil
}

// Exec runs SQL in which {} stands for the table prefix, and returns the id of the row that it inserted.
func (w *Writer) Exec(query string, args ...any) int64 {
	if w.err != nil {
		return 0
	}
	var result sql.Result
	if result, w.err = w.tx.ExecContext(w.ctx, strings.ReplaceAll(query, "{}", w.prefix), args...); w.err != nil {
		return 0
	}
	id, _ := result.LastInsertId()
	return id
}

// Value runs a query for one value. It returns "" for NULL or no row.
func (w *Writer) Value(query string, args ...any) string {
	if rows := w.rows(query, args...); len(rows) > 0 {
		return rows[0][0]
	}
	return ""
}

// rows runs a query, and returns "" for each NULL.
func (w *Writer) rows(query string, args ...any) (all [][]string) {
	if w.err != nil {
		return nil
	}
	rows, err := w.tx.QueryContext(w.ctx, strings.ReplaceAll(query, "{}", w.prefix), args...)
	if err != nil {
		w.err = err
		return nil
	}
	defer rows.Close()
	columns, _ := rows.Columns()
	for w.err == nil && rows.Next() {
		cells, targets := make([]string, len(columns)), make([]any, len(columns))
		for i := range cells {
			targets[i] = (*text)(&cells[i])
		}
		w.err = rows.Scan(targets...)
		all = append(all, cells)
	}
	if w.err == nil {
		w.err = rows.Err()
	}
	return all
}

type text string

func (t *text) Scan(value any) error {
	var scanned sql.NullString
	err := scanned.Scan(value)
	*t = text(scanned.String)
	return err
}

type values map[string]any

func (w *Writer) insert(table string, row values) int64 {
	columns := slices.Sorted(maps.Keys(row))
	args := make([]any, len(columns))
	for i, column := range columns {
		args[i] = row[column]
	}
	placeholders := "?" + strings.Repeat(", ?", len(columns)-1)
	return w.Exec("INSERT INTO {}"+table+" ("+strings.Join(columns, ", ")+") VALUES ("+placeholders+")", args...)
}

func (w *Writer) insertMeta(table, ownerColumn string, owner int64, meta values) {
	var args []any
	for _, key := range slices.Sorted(maps.Keys(meta)) {
		args = append(args, owner, key, meta[key])
	}
	if len(args) > 0 {
		placeholders := "(?, ?, ?)" + strings.Repeat(", (?, ?, ?)", len(meta)-1)
		w.Exec("INSERT INTO {}"+table+" ("+ownerColumn+", meta_key, meta_value) VALUES "+placeholders, args...)
	}
}

func (w *Writer) now() string { return w.Now.UTC().Format(time.DateTime) }

func (w *Writer) insertPost(kind, status, title string, parent int64) int64 {
	return w.insert("posts", values{
		"post_type": kind, "post_status": status, "post_title": title, "post_parent": parent,
		"post_date": w.now(), "post_date_gmt": w.now(), "post_modified": w.now(), "post_modified_gmt": w.now(),
		"post_content": "", "post_excerpt": "", "to_ping": "", "pinged": "", "post_content_filtered": "",
	})
}
