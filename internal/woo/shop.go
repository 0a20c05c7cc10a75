// Package woo reads orders from a WooCommerce database, in either of its two table layouts (HPOS and posts). It scans
// all orders, reads orders by id, and watches for changes. It never writes to the database: orders are changed through
// package rest. What plugins' meta and notes mean is decided in package plugins.
package woo

import (
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/libtnb/sqlite"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/models"
)

// prefixPattern matches the table prefixes that WordPress allows. It also makes a prefix safe to put into SQL.
var prefixPattern = regexp.MustCompile(`^\w*$`)

// Shop is a WooCommerce database.
type Shop struct {
	db      *gorm.DB
	pool    *sql.DB
	dialect dialect
	name    string
	explain func(error) error // adds context to a query's error, and a remedy if one is known

	mu          sync.Mutex
	prefix      string
	prefixKnown bool
	checked     models.Storage // the layout whose tables were found to be readable
}

// Open prepares to read a shop on MySQL, and does not connect yet. An empty prefix is detected on first use.
func Open(dsn, prefix string) (*Shop, error) {
	target, err := mysqlconn.Parse("GOODFAITH_SHOP_DSN", dsn)
	if err != nil {
		return nil, err
	}
	return OpenTarget(target, prefix)
}

// OpenTarget is like Open for connection settings that do not come from a DSN.
func OpenTarget(target mysqlconn.Target, prefix string) (*Shop, error) {
	if !prefixPattern.MatchString(prefix) {
		return nil, fmt.Errorf("GOODFAITH_TABLE_PREFIX is %q, but a prefix has only letters, digits and "+
			"underscores: copy $table_prefix from wp-config.php", prefix)
	}
	pool, err := target.Open(6)
	if err != nil {
		return nil, err
	}
	shop := &Shop{pool: pool, dialect: mysqlDialect, name: target.String(), prefix: prefix, prefixKnown: prefix != ""}
	shop.explain = func(err error) error {
		if mysqlconn.Unreachable(err) || mysqlconn.TLSFailed(err) || mysqlconn.Number(err) != 0 {
			return target.Explain(err, "SELECT")
		}
		return wrapQueryError(err)
	}
	return shop, shop.attach(mysql.New(mysql.Config{Conn: pool, SkipInitializeWithVersion: true}))
}

// OpenSQLite opens a SQLite file that has WooCommerce's tables, such as the demo shop.
func OpenSQLite(path string) (*Shop, error) {
	pool, err := sql.Open(sqlite.DriverName, path+"?_pragma=query_only(1)")
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	shop := &Shop{pool: pool, dialect: sqliteDialect, name: path, explain: wrapQueryError}
	return shop, shop.attach(sqlite.Dialector{Conn: pool})
}

func wrapQueryError(err error) error { return fmt.Errorf("read the shop's tables: %w", err) }

func (s *Shop) attach(dialector gorm.Dialector) (err error) {
	s.db, err = gorm.Open(dialector, &gorm.Config{Logger: logger.Discard, DisableAutomaticPing: true})
	if err != nil {
		return fmt.Errorf("open %s: %w", s, err)
	}
	return nil
}

// Close closes the connections to the shop.
func (s *Shop) Close() error { return s.pool.Close() }

// String names the database, without its password.
func (s *Shop) String() string { return s.name }

// Inspect reads the shop's options, which a merchant can change at any time, and returns a Reader that uses them. On
// the first call, and after the order storage has changed, it also checks that every required table is readable.
func (s *Shop) Inspect(ctx context.Context) (*Reader, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.prefixKnown {
		prefix, err := s.findPrefix(ctx)
		if err != nil {
			return nil, err
		}
		s.prefix, s.prefixKnown = prefix, true
	}
	reader := &Reader{shop: s, db: s.db, prefix: s.prefix}
	if err := reader.readOptions(ctx); err != nil {
		return nil, err
	}
	if s.checked != reader.info.Storage {
		if err := reader.checkTables(ctx); err != nil {
			return nil, err
		}
		s.checked = reader.info.Storage
	}
	return reader, nil
}

// PairingProof returns the value that the plugin wrote to prove that it runs on this database, and the shop's URL.
func (s *Shop) PairingProof(ctx context.Context) (proof, home string, err error) {
	reader, err := s.Inspect(ctx)
	if err != nil {
		return "", "", err
	}
	const query = "SELECT option_value FROM {}options WHERE option_name = 'goodfaith_pairing_proof'"
	err = reader.each(ctx, query, func(cells row) { proof = cells[0].text() })
	return proof, reader.info.URL, err
}

// findPrefix returns the table prefix of the only shop in the database.
func (s *Shop) findPrefix(ctx context.Context) (string, error) {
	tables, err := s.tables(ctx)
	if err != nil {
		return "", err
	}
	// The server does not list tables on which the user has no grant. Weaker signs of a shop are accepted too, so
	// that checkTables can name the missing grant.
	for _, signs := range [][]string{shopTables, {"woocommerce_order_items"}, {"wc_orders"}, {"options", "posts"}} {
		switch prefixes := prefixesWith(tables, signs); len(prefixes) {
		case 0:
		case 1:
			return prefixes[0], nil
		default:
			return "", fmt.Errorf("%s holds several shops, with the table prefixes %s: "+
				"choose one with GOODFAITH_TABLE_PREFIX or --table-prefix", s, strings.Join(prefixes, ", "))
		}
	}
	return "", fmt.Errorf("%s is not a WooCommerce shop: "+
		"none of the %d tables that this user can see is WooCommerce's. "+
		"Point GOODFAITH_SHOP_DSN at the DB_NAME in wp-config.php, and grant the user SELECT on all of it",
		s, len(tables))
}

// shopTables are the tables that together identify a WooCommerce shop.
var shopTables = []string{"woocommerce_order_items", "options"}

func (s *Shop) tables(ctx context.Context) (tables []string, err error) {
	reader := Reader{shop: s, db: s.db}
	err = reader.each(ctx, s.dialect.listTables, func(r row) { tables = append(tables, r[0].text()) })
	slices.Sort(tables)
	return tables, err
}

// prefixesWith returns the prefixes under which all of the named tables exist.
func prefixesWith(tables, names []string) (prefixes []string) {
	for _, table := range tables {
		prefix, matches := strings.CutSuffix(table, names[0])
		lacksOne := slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(tables, prefix+name) })
		if matches && prefixPattern.MatchString(prefix) && !lacksOne {
			prefixes = append(prefixes, prefix)
		}
	}
	return prefixes
}

func (r *Reader) checkTables(ctx context.Context) error {
	var tables []string
	for _, t := range r.orderTables() {
		tables = append(tables, t.name)
	}
	tables = append(tables, "posts", "terms", "term_taxonomy", "term_relationships",
		"woocommerce_payment_tokens", "woocommerce_payment_tokenmeta")
	for _, table := range tables {
		if err := r.each(ctx, "SELECT * FROM {}"+table+" LIMIT 0", func(row) {}); err != nil {
			return r.explainMissing(ctx, table, err)
		}
	}
	return nil
}

func (r *Reader) explainMissing(ctx context.Context, table string, err error) error {
	if mysqlconn.Number(err) != mysqlconn.ErrNoSuchTable {
		return err
	}
	remedy := "check GOODFAITH_SHOP_DSN, and that WooCommerce is installed and active"
	tables, _ := r.shop.tables(ctx)
	if shops := prefixesWith(tables, shopTables); len(shops) > 0 && !slices.Contains(shops, r.prefix) {
		remedy = "set GOODFAITH_TABLE_PREFIX to " + strings.Join(shops, " or ")
	}
	return fmt.Errorf("%s is not a WooCommerce shop under the prefix %q, as it has no table %s%s: %s",
		r.shop, r.prefix, r.prefix, table, remedy)
}
