package woo

import (
	"context"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// networks are CDNs, proxies and relays, which carry the traffic of many unrelated shoppers. The ranges are the larger
// blocks that each network publishes. The first match applies.
var networks = []struct {
	name   string
	ranges []netip.Prefix
}{
	// These blocks contain mask-api.icloud.com/egress-ip-ranges.csv. Cloudflare's WARP shares some of them.
	{"iCloud Private Relay", prefixes(`104.28.0.0/16 140.248.0.0/18 146.75.128.0/17 172.224.0.0/15 172.226.0.0/16
		2606:54c0::/30 2a02:26f7::/32 2a04:4e41::/32 2a09:bac2::/31`)},
	// cloudflare.com/ips, and WARP's blocks.
	{"Cloudflare", prefixes(`103.21.244.0/22 103.22.200.0/22 103.31.4.0/22 104.16.0.0/12 108.162.192.0/18 131.0.72.0/22
		141.101.64.0/18 162.158.0.0/15 172.64.0.0/13 173.245.48.0/20 188.114.96.0/20 190.93.240.0/20 197.234.240.0/22
		198.41.128.0/17 2400:cb00::/32 2405:8100::/32 2405:b500::/32 2606:4700::/32 2803:f800::/32 2a06:98c0::/29
		2a09:bac0::/29 2c0f:f248::/32`)},
	// api.fastly.com/public-ip-list
	{"Fastly", prefixes(`23.235.32.0/20 43.249.72.0/22 103.244.50.0/24 103.245.222.0/23 103.245.224.0/24
		104.156.80.0/20 140.248.64.0/18 140.248.128.0/17 146.75.0.0/17 151.101.0.0/16 157.52.64.0/18 167.82.0.0/17
		167.82.128.0/20 167.82.160.0/20 167.82.224.0/20 172.111.64.0/18 185.31.16.0/22 199.27.72.0/21 199.232.0.0/16
		2a04:4e40::/32 2a04:4e42::/32`)},
	// Akamai's list for the firewalls of origin servers.
	{"Akamai", prefixes(`2.16.0.0/13 23.0.0.0/12 23.32.0.0/11 23.64.0.0/14 23.72.0.0/13 23.192.0.0/11 69.192.0.0/16
		72.246.0.0/15 88.221.0.0/16 92.122.0.0/15 95.100.0.0/15 96.16.0.0/15 104.64.0.0/10 184.24.0.0/13 184.50.0.0/15
		184.84.0.0/14 2a02:26f0::/32 2600:1400::/24`)},
	// ip-ranges.amazonaws.com, under CLOUDFRONT.
	{"CloudFront", prefixes(`3.160.0.0/13 3.168.0.0/14 3.172.0.0/17 3.173.0.0/16 3.174.0.0/15 13.32.0.0/15 13.35.0.0/16
		13.224.0.0/14 13.249.0.0/16 15.158.0.0/16 18.64.0.0/14 18.68.0.0/16 18.154.0.0/15 18.160.0.0/15 18.164.0.0/15
		18.172.0.0/15 18.238.0.0/15 18.244.0.0/15 52.46.0.0/18 52.82.128.0/19 52.84.0.0/15 52.124.128.0/17
		52.222.128.0/17 54.182.0.0/16 54.192.0.0/16 54.230.0.0/16 54.239.128.0/18 54.239.192.0/19 54.240.128.0/18
		64.252.64.0/18 64.252.128.0/18 65.8.0.0/16 65.9.0.0/17 65.9.128.0/18 70.132.0.0/18 71.152.0.0/17 99.84.0.0/16
		99.86.0.0/16 108.138.0.0/15 108.156.0.0/14 130.176.0.0/16 143.204.0.0/16 144.220.0.0/16 216.137.32.0/19
		2600:9000::/28`)},
	// The guides to Sucuri's and Imperva's firewalls.
	{"Sucuri", prefixes(`66.248.200.0/22 185.93.228.0/22 192.88.134.0/23 208.109.0.0/22 2a02:fe80::/29`)},
	{"Imperva", prefixes(`45.60.0.0/16 45.64.64.0/22 45.223.0.0/16 103.28.248.0/22 107.154.0.0/16 131.125.128.0/17
		149.126.72.0/21 185.11.124.0/22 192.230.64.0/18 198.143.32.0/19 199.83.128.0/21 2a02:e980::/29`)},
	// Jetpack's list. WooPay places its orders from these addresses.
	{"WordPress.com", prefixes(`192.0.64.0/18`)},
}

func prefixes(list string) (ranges []netip.Prefix) {
	for text := range strings.FieldsSeq(list) {
		ranges = append(ranges, netip.MustParsePrefix(text))
	}
	return ranges
}

// SharedRanges returns the networks that the merchant has named as shared.
func SharedRanges(settings models.Settings) (ranges []netip.Prefix) {
	for _, text := range settings.Understanding.SharedNetworks {
		if prefix, err := netip.ParsePrefix(text); err == nil {
			ranges = append(ranges, prefix)
		}
	}
	return ranges
}

// networkOf returns the name of the shared network that contains an IP address, or "".
func (r *Reader) networkOf(address string) string {
	ip, readable := identity.ParseIP(address)
	if !readable {
		return ""
	}
	for _, known := range networks {
		if rangeOf(ip, known.ranges).IsValid() {
			return known.name
		}
	}
	if shared := rangeOf(ip, r.SharedRanges); shared.IsValid() {
		return shared.String()
	}
	return ""
}

// rangeOf returns the first range that contains an IP address, or an invalid prefix.
func rangeOf(ip netip.Addr, ranges []netip.Prefix) netip.Prefix {
	for _, prefix := range ranges {
		if prefix.Contains(ip) {
			return prefix
		}
	}
	return netip.Prefix{}
}

// FingerprintsIn returns the sorted fingerprints of those orders' IP addresses that lie within some ranges.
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
