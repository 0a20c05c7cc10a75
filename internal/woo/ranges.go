package woo

import (
	"context"
	"maps"
	"net/netip"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// FingerprintsIn gives the sorted fingerprints of the IP addresses within some ranges that orders came from.
func (r *Reader) FingerprintsIn(
	ctx context.Context, hasher *identity.Hasher, ranges []netip.Prefix,
) ([]models.Fingerprint, error) {
	if len(ranges) == 0 {
		return nil, nil
	}
	query := "SELECT ip_address FROM {}wc_orders WHERE ip_address <> ''"
	if !r.layout.sideTables {
		query = "SELECT meta_value FROM {}postmeta WHERE meta_key = '_customer_ip_address'"
	}
	found := map[models.Fingerprint]bool{}
	err := r.each(ctx, query, func(row row) {
		ip, readable := identity.ParseIP(row[0].text())
		if readable && rangeOf(ip, ranges).IsValid() {
			found[hasher.IP(row[0].text())] = true
		}
	})
	if err != nil {
		return nil, err
	}
	delete(found, 0)
	return slices.Sorted(maps.Keys(found)), nil
}

// rangeOf gives the first of some ranges that has an address, or an invalid one.
func rangeOf(ip netip.Addr, ranges []netip.Prefix) netip.Prefix {
	for _, prefix := range ranges {
		if prefix.Contains(ip) {
			return prefix
		}
	}
	return netip.Prefix{}
}
