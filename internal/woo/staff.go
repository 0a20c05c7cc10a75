package woo

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// staffRoles are WordPress's and WooCommerce's roles that manage orders, and the tills' own.
var staffRoles = []string{"administrator", "shop_manager", "cashier", "yith_pos_cashier"}

// siteNumber ends the prefix of a multisite's later sites, which share the users of the first.
var siteNumber = regexp.MustCompile(`\d+_$`)

// readStaff finds which of some WordPress users work in the shop. With nil, it looks at all of them.
func (s source) readStaff(ctx context.Context, users []int64) (map[int64]bool, error) {
	staff := map[int64]bool{}
	read := func(prefix string) error {
		query := fmt.Sprintf("SELECT user_id FROM %susermeta WHERE (meta_value LIKE '%%\"%s\"%%')",
			prefix, strings.Join(staffRoles, `"%' OR meta_value LIKE '%"`))
		add := func(row row) { staff[row[0].int()] = true }
		if users == nil {
			return s.each(ctx, query+" AND meta_key = '{}capabilities'", add)
		}
		return s.eachIn(ctx, query+" AND "+s.exact("meta_key")+" = '{}capabilities' AND user_id IN ({ids})", users, add)
	}
	err := read(s.prefix)
	if isAbsent(err) && siteNumber.MatchString(s.prefix) {
		err = read(siteNumber.ReplaceAllString(s.prefix, ""))
	}
	return staff, unlessAbsent(err)
}

func (b *batch) readStaffOfBatch(ctx context.Context) (map[int64]bool, error) {
	users := map[int64]bool{}
	for _, order := range b.orders {
		users[parseID(order.fields[fAccount])] = true
	}
	delete(users, 0)
	if len(users) == 0 {
		return map[int64]bool{}, nil
	}
	return b.readStaff(ctx, slices.Sorted(maps.Keys(users)))
}
