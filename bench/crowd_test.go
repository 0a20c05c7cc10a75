package bench

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// crowd has the details of a shop's latest buyers, and what they bought.
type crowd struct {
	buyers   [][]string // email, phone, street, town, postcode, country, IP address, user agent
	products []string
}

const (
	hposBuyers = `SELECT a.email, a.phone, a.address_1, a.city, a.postcode, a.country, o.ip_address, o.user_agent
		FROM {}wc_order_addresses a JOIN {}wc_orders o ON o.id = a.order_id
		WHERE a.address_type = 'billing' ORDER BY a.id DESC LIMIT 60000`
	postsMeta = `(SELECT MIN(meta_value) FROM {}postmeta WHERE post_id = p.ID AND meta_key = '_%s')`
)

func readCrowd(b *testing.B, shop *mockshop.Shop) (c crowd) {
	b.Helper()
	query := hposBuyers
	if shop.Storage == models.StoragePosts {
		var columns []string
		for _, field := range []string{
			"billing_email", "billing_phone", "billing_address_1", "billing_city", "billing_postcode",
			"billing_country",
			"customer_ip_address", "customer_user_agent",
		} {
			columns = append(columns, fmt.Sprintf(postsMeta, field))
		}
		query = "SELECT " + strings.Join(columns, ", ") +
			" FROM {}posts p WHERE post_type = 'shop_order' ORDER BY ID DESC LIMIT 60000"
	}
	seen := map[string]bool{}
	for _, buyer := range readRows(b, shop, query, 8) {
		if !seen[buyer[0]] {
			c.buyers, seen[buyer[0]] = append(c.buyers, buyer), true
		}
	}
	for _, row := range readRows(b, shop, "SELECT ID FROM {}posts WHERE post_type = 'product' LIMIT 200", 1) {
		c.products = append(c.products, row[0])
	}
	if len(c.buyers) == 0 || len(c.products) == 0 {
		b.Fatal("the shop has no orders or no products")
	}
	return c
}

func readRows(b *testing.B, shop *mockshop.Shop, query string, width int) (all [][]string) {
	b.Helper()
	rows, err := shop.DB.QueryContext(b.Context(), strings.ReplaceAll(query, "{}", shop.Prefix))
	kit.Must(b, err)
	defer rows.Close()
	cells, targets := make([]sql.NullString, width), make([]any, width)
	for i := range cells {
		targets[i] = &cells[i]
	}
	for rows.Next() {
		kit.Must(b, rows.Scan(targets...))
		row := make([]string, width)
		for i, cell := range cells {
			row[i] = cell.String
		}
		all = append(all, row)
	}
	kit.Must(b, rows.Err())
	return all
}

// returning gives the checkout of a customer at their usual address and IP address. Every second one is signed in.
func (c crowd) returning(n int) object { return c.checkout(n/2*4 + n%2) }

// checkout gives a full CheckoutInput. Of four, two are returning customers, one is a new email at a customer's
// address, and one is a stranger. The last two share 2,000 IP addresses. One in a hundred has a blocked phone.
func (c crowd) checkout(n int) object {
	visitor := visitors.Add(1)
	buyer := c.buyers[int(visitor)*7919%len(c.buyers)]
	email, phone, street, ip, browser := buyer[0], buyer[1], buyer[2], buyer[6], buyer[7]
	if n%4 >= 2 {
		ip, browser = fmt.Sprintf("2001:db8:f%03x::1", visitor%4000), "Firefox"
		email = fmt.Sprintf("new%d@example.org", visitor)
	}
	if n%4 == 3 {
		phone, street = fmt.Sprint("+1415", 2_000_000+visitor), fmt.Sprint(visitor, " New Road")
	}
	if n%100 == 99 {
		phone = fmt.Sprint("+1512", 6_000_000+n%1000)
	}
	address := object{"name": "Pat Doe", "line1": street, "city": buyer[3], "postcode": buyer[4], "country": buyer[5]}
	var lines []object
	for i := range 3 {
		lines = append(lines, object{"productId": c.products[(n+i)%len(c.products)], "quantity": 1, "total": "40.00"})
	}
	return object{
		"email": email, "phone": phone, "billing": address, "shipping": address, "gateway": "stripe",
		"ip": ip, "userAgent": browser, "signedIn": n%4 == 1, "ipCountry": buyer[5],
		"createdVia": "store-api", "canChallenge": true,
		"basket": object{
			"total": fmt.Sprint(20 + n%140), "discount": "5.00", "coupons": []string{"welcome"}, "lines": lines,
			"shippingMethod": "flat_rate",
		},
	}
}
