package woo

import (
	"context"
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

// PostalAddress is an address as the shopper gave it. It is read for a reviewer, and never stored.
type PostalAddress struct{ Name, Company, Line1, Line2, City, State, Postcode, Country, Phone string }

// PostalAddresses are those of one order. Each is nil if the order has none.
type PostalAddresses struct {
	Billing, Shipping *PostalAddress
	Anonymized        bool
}

// postalParts are columns in HPOS, and the ends of meta keys in the posts tables.
var postalParts = []string{
	"first_name", "last_name", "company", "address_1", "address_2", "city", "state", "postcode", "country", "phone",
}

// PostalAddresses reads an order's addresses in full, or gives nil if it is not a live order.
func (r *Reader) PostalAddresses(ctx context.Context, id int64) (*PostalAddresses, error) {
	b := r.newBatch(new(catalogue))
	if err := b.readRecords(ctx, []int64{id}); err != nil || len(b.orders) == 0 {
		return nil, err
	}
	order := b.orders[0]
	if plain(order.fields[fAnonymized]) == "yes" || strings.EqualFold(order.fields[fEmail], identity.AnonymizedEmail) {
		return &PostalAddresses{Anonymized: true}, nil
	}
	parts, err := r.readPostalParts(ctx, id)
	if err != nil {
		return nil, err
	}
	return &PostalAddresses{
		Billing: postalAddress(order, "billing", parts), Shipping: postalAddress(order, "shipping", parts),
	}, nil
}

// readPostalParts gives the values by their meta keys, in either layout.
func (r *Reader) readPostalParts(ctx context.Context, id int64) (map[string]string, error) {
	parts := map[string]string{}
	if r.layout.sideTables {
		columns := strings.Join(postalParts, ", ")
		query := "SELECT address_type, " + columns + " FROM {}wc_order_addresses WHERE order_id = ?"
		return parts, r.each(ctx, query, func(row row) {
			for i, part := range postalParts {
				parts["_"+row[0].text()+"_"+part] = row[1+i].text()
			}
		}, id)
	}
	var keys []string
	for _, part := range postalParts {
		keys = append(keys, "_billing_"+part, "_shipping_"+part)
	}
	// Where a key is there twice, the oldest row comes last and wins, as in WooCommerce.
	query := fmt.Sprintf("SELECT meta_key, meta_value FROM {}postmeta WHERE post_id = ? AND %s IN (%s) "+
		"ORDER BY meta_id DESC", r.exact("meta_key"), quoted(keys))
	return parts, r.each(ctx, query, func(row row) { parts[row[0].text()] = row[1].text() }, id)
}

func postalAddress(order *record, side string, parts map[string]string) *PostalAddress {
	part := func(name string) string {
		if value := fromHTML(parts["_"+side+"_"+name]); value != erased {
			return value
		}
		return ""
	}
	address := PostalAddress{
		Name: withPart(part("first_name"), part("last_name")), Company: part("company"),
		Line1: part("address_1"), Line2: part("address_2"), City: part("city"), State: part("state"),
		Postcode: part("postcode"), Country: part("country"), Phone: part("phone"),
	}
	if number := order.addressPart(side, roleHouseNumber); !strings.Contains(address.Line1, number) {
		address.Line1 = withPart(address.Line1, number)
	}
	if unit := order.addressPart(side, roleUnit); !strings.Contains(address.Line2, unit) {
		address.Line2 = withPart(address.Line2, unit)
	}
	if address == (PostalAddress{}) {
		return nil
	}
	return &address
}

func withPart(text, part string) string { return strings.TrimSpace(text + " " + part) }
