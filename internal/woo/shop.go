// Package woo holds all that knows WooCommerce: its two table layouts, the traces that gateways leave in them, and
// its REST API. It only ever reads the shop's database.
package woo

import (
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"sync"

	"github.com/libtnb/sqlite"
	"gorm.io/driver/mysql"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/models"
)

// WordPress allows nothing else in a prefix, and we put it into SQL.
var prefixPattern = regexp.MustCompile(`^\w*$`)

// Shop is a WooCommerce database.
type Shop struct {
	db      *gorm.DB
	pool    *sql.DB
	dialect dialect
	name    string
	explain func(error) error

	mu          sync.Mutex
	prefix      string
	prefixKnown bool
	checked     models.Storage // the layout whose tables have proved readable
}

// Open prepares to read a shop on MySQL. It does not connect yet. An empty prefix is looked for.
func Open(dsn, prefix string) (*Shop, error) {
	target, err := mysqlconn.Parse("GOODFAITH_SHOP_DSN", dsn)
	if err != nil {
		return nil, err
	}
	return OpenTarget(target, prefix)
}

// OpenTarget is Open for a database that no DSN names.
func OpenTarget(target mysqlconn.Target, prefix string) (*Shop, error) {
	if !prefixPattern.MatchString(prefix) {
		return nil, fmt.Errorf("GOODFAITH_TABLE_PREFIX is %q, but a prefix has only letters, digits and "+
			"underscores: copy $table_prefix from wp-config.php", prefix)
	}
	pool, err := target.Open(6)
	if err != nil {
		return nil, err
	}
	shop := &Shop{
		pool: pool, dialect: mysqlDialect, name: target.String(), prefix: prefix, prefixKnown: prefix != "",
		explain: func(err error) error { return target.Explain(err, "SELECT") },
	}
	return shop, shop.attach(mysql.New(mysql.Config{Conn: pool, SkipInitializeWithVersion: true}))
}

// OpenSQLite reads a shop that has WooCommerce's tables in a SQLite file, as the demo's has.
func OpenSQLite(path string) (*Shop, error) {
	pool, err := sql.Open(sqlite.DriverName, path+"?_pragma=query_only(1)")
	if err != nil {
		return nil, err
	}
	shop := &Shop{pool: pool, dialect: sqliteDialect, name: path, explain: func(err error) error { return err }}
	return shop, shop.attach(sqlite.Dialector{Conn: pool})
}

func (s *Shop) attach(dialector gorm.Dialector) (err error) {
	s.db, err = gorm.Open(dialector, &gorm.Config{Logger: logger.Discard, DisableAutomaticPing: true})
	return err
}

// Close ends the shop's connections.
func (s *Shop) Close() error { return s.pool.Close() }

// String names the database, without its password.
func (s *Shop) String() string { return s.name }

// Inspect reads the shop's options, which a merchant can change at any time. On the first call, and after a change
// of storage, it also checks that every table that is needed can be read. The result has no categories.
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
	reader := &Reader{source: source{shop: s, db: s.db, prefix: s.prefix}}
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
