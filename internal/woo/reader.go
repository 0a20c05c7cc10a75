package woo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Reader reads a shop with the options that Inspect found: its table layout, currency and default category.
type Reader struct {
	// SharedRanges are networks that the merchant has named as shared. See models.Traces.Network.
	SharedRanges []netip.Prefix
	// Now is used to decide whether a date is impossible or a refund is new. Zero stands for the system's clock.
	Now time.Time
	// Answered, if set, is called after each query. It must be safe for concurrent use.
	Answered func()

	shop   *Shop
	db     *gorm.DB // the shop's pool, or a transaction
	prefix string

	layout          *layout
	info            models.Shop
	location        *time.Location
	defaultCategory int64
	address         identity.Address // the shop's own
}

var optionNames = []string{
	"woocommerce_custom_orders_table_enabled", "woocommerce_version", "woocommerce_currency",
	"woocommerce_price_num_decimals", "default_product_cat", "timezone_string", "gmt_offset", "blogname", "home",
	"WPLANG", "woocommerce_store_address", "woocommerce_store_address_2", "woocommerce_store_city",
	"woocommerce_store_postcode", "woocommerce_default_country",
}

func (r *Reader) readOptions(ctx context.Context) error {
	options := map[string]string{}
	query := "SELECT option_name, option_value FROM {}options WHERE option_name IN (" + quoted(optionNames) + ")"
	err := r.each(ctx, query, func(row row) { options[row[0].text()] = parse.HTML(row[1].text()) })
	if err != nil {
		return r.explainMissing(ctx, "options", err)
	}
	// Without this check, a half-restored HPOS shop would look like a posts shop that has lost all its orders.
	if options["woocommerce_version"] == "" && options["woocommerce_currency"] == "" {
		return fmt.Errorf("%s is not a WooCommerce shop: %soptions has none of WooCommerce's options. "+
			"Check GOODFAITH_SHOP_DSN, and that WooCommerce is installed and active", r.shop, r.prefix)
	}
	r.layout = &postsLayout
	if options["woocommerce_custom_orders_table_enabled"] == "yes" {
		r.layout = &hposLayout
	}
	decimals, err := strconv.Atoi(options["woocommerce_price_num_decimals"])
	if err != nil {
		decimals = 2
	}
	r.info = models.Shop{
		Name:          options["blogname"],
		URL:           options["home"],
		Version:       options["woocommerce_version"],
		Storage:       r.layout.storage,
		TablePrefix:   r.prefix,
		Currency:      strings.ToUpper(cmp.Or(options["woocommerce_currency"], "USD")),
		PriceDecimals: decimals,
		TimeZone:      cmp.Or(options["timezone_string"], offsetZone(options["gmt_offset"])),
		Language:      cmp.Or(options["WPLANG"], "en_US"),
	}
	country, _, _ := strings.Cut(options["woocommerce_default_country"], ":") // a state may follow
	r.address = identity.Address{
		Line1: options["woocommerce_store_address"], Line2: options["woocommerce_store_address_2"],
		Town: options["woocommerce_store_city"], Postcode: options["woocommerce_store_postcode"], Country: country,
	}
	r.location = r.info.Location()
	r.defaultCategory = parse.ID(options["default_product_cat"])
	return nil
}

// offsetZone turns WordPress's offset in hours, such as 5.5, into +05:30.
func offsetZone(text string) string {
	hours, err := strconv.ParseFloat(text, 64)
	if err != nil || hours == 0 || !(math.Abs(hours) <= 14) {
		return "UTC"
	}
	return time.Unix(0, 0).In(time.FixedZone("", int(hours*3600))).Format("-07:00")
}

// Options returns the facts about the shop that Inspect read. They do not include the product categories.
func (r *Reader) Options() models.Shop { return r.info }

// Describe returns the facts about the shop, including its product categories.
func (r *Reader) Describe(ctx context.Context) (models.Shop, error) {
	info := r.info
	info.Categories = map[int64]models.Category{}
	err := r.each(ctx, `SELECT t.term_id, t.slug, t.name, x.parent FROM {}term_taxonomy x
		JOIN {}terms t ON t.term_id = x.term_id WHERE x.taxonomy = 'product_cat'`, func(row row) {
		if id := row[0].int(); id != r.defaultCategory {
			info.Categories[id] = models.Category{
				Slug: parse.Text(row[1].text()), Name: parse.HTML(row[2].text()), ParentID: row[3].int(),
			}
		}
	})
	return info, err
}

// CountOrders counts the live orders. See IsLive.
func (r *Reader) CountOrders(ctx context.Context) (int, error) {
	l := r.layout
	count, err := r.queryInt(ctx, fmt.Sprintf("SELECT COUNT(*) FROM {}%s WHERE %s = '%s' AND %s NOT IN (%s)",
		l.orders, l.kind, kindOrder, l.status, quoted(draftAndTrashStatuses)))
	return int(count), err
}

// NewestOrderIDs returns the ids of the newest live orders, highest first.
func (r *Reader) NewestOrderIDs(ctx context.Context, limit int) (ids []int64, err error) {
	l := r.layout
	query := fmt.Sprintf("SELECT %s FROM {}%s WHERE %s = ? AND %s NOT IN ? ORDER BY %[1]s DESC LIMIT %[5]d",
		l.id, l.orders, r.exact(l.kind), l.status, limit)
	err = r.each(ctx, query, func(cells row) { ids = append(ids, cells[0].int()) }, kindOrder, draftAndTrashStatuses)
	return ids, err
}

// FindByTransaction returns the id of the newest live order that has one of the transaction ids, or 0.
func (r *Reader) FindByTransaction(ctx context.Context, ids []string) (int64, error) {
	query := "SELECT MAX(id) FROM {}wc_orders WHERE transaction_id IN ? AND " +
		r.exact("type") + " = ? AND status NOT IN ?"
	if !r.layout.sideTables {
		query = `SELECT MAX(o.ID) FROM {}postmeta m JOIN {}posts o ON o.ID = m.post_id
			WHERE m.meta_key = '_transaction_id' AND m.meta_value IN ? AND ` +
			r.exact("o.post_type") + " = ? AND o.post_status NOT IN ?"
	}
	ids = slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == "" })
	return r.queryInt(ctx, query, ids, kindOrder, draftAndTrashStatuses)
}
