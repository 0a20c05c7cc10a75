package woo

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
)

var catalogueTables = []string{"posts", "terms", "term_taxonomy", "term_relationships", "woocommerce_payment_tokens", "woocommerce_payment_tokenmeta"}

// findPrefix looks for the one shop in the database.
func (s *Shop) findPrefix(ctx context.Context) (string, error) {
	tables, err := s.tables(ctx)
	if err != nil {
		return "", err
	}
	// A table that the user has no grant on is not listed. Any sign of a shop will do, so that the check of the
	// tables can name the grant that is missing.
	for _, signs := range [][]string{{"woocommerce_order_items", "options"}, {"woocommerce_order_items"}, {"wc_orders"}, {"options", "posts"}} {
		switch prefixes := prefixesWith(tables, signs); len(prefixes) {
		case 0:
		case 1:
			return prefixes[0], nil
		default:
			return "", fmt.Errorf("%s holds several shops, with the table prefixes %s: choose one with GOODFAITH_TABLE_PREFIX or --table-prefix",
				s, strings.Join(prefixes, ", "))
		}
	}
	return "", fmt.Errorf("%s is not a WooCommerce shop: none of the %d tables that this user can see is WooCommerce's. "+
		"Point GOODFAITH_SHOP_DSN at the DB_NAME in wp-config.php, and grant the user SELECT on all of it", s, len(tables))
}

func (s *Shop) tables(ctx context.Context) (tables []string, err error) {
	err = source{shop: s, db: s.db}.each(ctx, s.dialect.listTables, func(r row) { tables = append(tables, r[0].text()) })
	slices.Sort(tables)
	return tables, err
}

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
	for _, table := range append(tables, catalogueTables...) {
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
	if shops := prefixesWith(tables, []string{"woocommerce_order_items", "options"}); len(shops) > 0 && !slices.Contains(shops, r.prefix) {
		remedy = "set GOODFAITH_TABLE_PREFIX to " + strings.Join(shops, " or ")
	}
	return fmt.Errorf("%s is not a WooCommerce shop under the prefix %q, as it has no table %s%s: %s", r.shop, r.prefix, r.prefix, table, remedy)
}
