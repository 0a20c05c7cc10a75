// Package mockshop writes to a shop's tables as WooCommerce would, down to which changes move an order's modified
// time and which leave no trace. The demo makes its shop with it, and tests change theirs.
package mockshop

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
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

// CreateSQLite makes an empty shop in a file.
func CreateSQLite(ctx context.Context, path string, storage models.Storage) (*Shop, error) {
	db, err := sql.Open(sqlite.DriverName, path+"?_pragma=journal_mode(WAL)&_pragma=synchronous(OFF)&_pragma=temp_store(MEMORY)")
	if err != nil {
		return nil, err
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
	// Labels are what notes call some statuses.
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
		return err
	}
	w := &Writer{Now: now, ctx: ctx, tx: tx, prefix: s.Prefix, hpos: s.Storage == models.StorageHPOS}
	if work(w); w.err != nil {
		return errors.Join(w.err, tx.Rollback())
	}
	return tx.Commit()
}

// Exec runs SQL in which {} stands for the table prefix, and gives the id of the row that it inserted.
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

// Value runs a query for one value, and gives "" for NULL or no row.
func (w *Writer) Value(query string, args ...any) string {
	var value sql.NullString
	if w.err == nil {
		if err := w.tx.QueryRowContext(w.ctx, strings.ReplaceAll(query, "{}", w.prefix), args...).Scan(&value); !errors.Is(err, sql.ErrNoRows) {
			w.err = err
		}
	}
	return value.String
}

type values map[string]any

func (w *Writer) insert(table string, row values) int64 {
	columns := slices.Sorted(maps.Keys(row))
	args := make([]any, len(columns))
	for i, column := range columns {
		args[i] = row[column]
	}
	return w.Exec("INSERT INTO {}"+table+" ("+strings.Join(columns, ", ")+") VALUES (?"+strings.Repeat(", ?", len(columns)-1)+")", args...)
}

func (w *Writer) insertMeta(table, ownerColumn string, owner int64, meta values) {
	var args []any
	for _, key := range slices.Sorted(maps.Keys(meta)) {
		args = append(args, owner, key, meta[key])
	}
	if len(args) > 0 {
		w.Exec("INSERT INTO {}"+table+" ("+ownerColumn+", meta_key, meta_value) VALUES (?, ?, ?)"+strings.Repeat(", (?, ?, ?)", len(meta)-1), args...)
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
