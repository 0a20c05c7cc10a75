package woo

import (
	"context"
	"fmt"
	"strings"
)

// PostalAddress is an address as the shopper entered it. It is read to show to a reviewer, and is never stored.
type PostalAddress struct{ Name, Company, Line1, Line2, City, State, Postcode, Country, Phone string }

// PostalAddresses are the addresses of one order. An address that the order lacks is nil.
type PostalAddresses struct {
	Billing, Shipping *PostalAddress
	Anonymized        bool
}

// postalParts are the column names in HPOS, and the endings of the meta keys in the posts layout.
var postalParts = []string{
	"first_name", "last_name", "company", "address_1", "address_2", "city", "state", "postcode", "country", "phone",
}

// PostalAddresses reads an order's complete addresses. It returns nil if the id is not that of a live order.
func (r *Reader) PostalAddresses(ctx context.Context, id int64) (*PostalAddresses, error) {
	b := r.newBatch()
	if err := b.readRecords(ctx, []int64{id}); err != nil || len(b.orders) == 0 {
		return nil, err
	}
	order := b.orders[0]
	if order.isAnonymized() {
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

// readPostalParts returns the parts of both addresses. In both layouts, the map's keys are the meta keys.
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
	// If a key occurs twice, the oldest row is read last and takes precedence, as it does in WooCommerce.
	query := fmt.Sprintf("SELECT meta_key, meta_value FROM {}postmeta WHERE post_id = ? AND %s IN (%s) "+
		"ORDER BY meta_id DESC", r.exact("meta_key"), quoted(keys))
	return parts, r.each(ctx, query, func(row row) { parts[row[0].text()] = row[1].text() }, id)
}

func postalAddress(order *record, side string, parts map[string]string) *PostalAddress {
	part := func(name string) string { return unlessErased(parts["_"+side+"_"+name]) }
	address := PostalAddress{
		Name: withPart(part("first_name"), part("last_name")), Company: part("company"),
		Line1: part("address_1"), Line2: part("address_2"), City: part("city"), State: part("state"),
		Postcode: part("postcode"), Country: part("country"), Phone: part("phone"),
	}
	if number := order.meta.HouseNumber(side); !strings.Contains(address.Line1, number) {
		address.Line1 = withPart(address.Line1, number)
	}
	if unit := order.meta.Unit(side); !strings.Contains(address.Line2, unit) {
		address.Line2 = withPart(address.Line2, unit)
	}
	if address == (PostalAddress{}) {
		return nil
	}
	return &address
}

func withPart(text, part string) string { return strings.TrimSpace(text + " " + part) }
