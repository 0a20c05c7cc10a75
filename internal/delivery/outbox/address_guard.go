package outbox

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"syscall"
	"time"
)

// notPublic has the ranges that netip's own tests let through: shared, reserved and benchmarking space, and the IPv6
// ranges that carry an IPv4 address inside.
var notPublic = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"), netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::/96"), netip.MustParsePrefix("64:ff9b:1::/48"), netip.MustParsePrefix("2001::/32"),
	netip.MustParsePrefix("2002::/16"), netip.MustParsePrefix("fec0::/10"),
}

var nat64 = netip.MustParsePrefix("64:ff9b::/96")

// AllowedRanges are the private ranges that webhooks may reach.
type AllowedRanges []netip.Prefix

// ParseRanges reads CIDRs and single addresses.
func ParseRanges(texts []string) (ranges AllowedRanges, err error) {
	for _, text := range texts {
		if text = strings.TrimSpace(text); text == "" {
			continue
		}
		prefix, err := netip.ParsePrefix(text)
		if address, notOne := netip.ParseAddr(text); notOne == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("GOODFAITH_WEBHOOK_ALLOW_CIDRS holds %q: write ranges such as 10.0.0.0/8, separated by commas", text)
		}
		ranges = append(ranges, prefix)
	}
	return ranges, nil
}

// Permits reports whether an address is public or allowed.
func (a AllowedRanges) Permits(address netip.Addr) bool {
	if address = address.Unmap().WithZone(""); nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	contains := func(prefix netip.Prefix) bool { return prefix.Contains(address) }
	return slices.ContainsFunc(a, contains) || (address.IsGlobalUnicast() && !address.IsPrivate() && !slices.ContainsFunc(notPublic, contains))
}

// client checks each address as it is dialled, after any DNS look-up. It uses no proxy, which would dial for it.
func (a AllowedRanges) client() *http.Client {
	dialer := &net.Dialer{Timeout: 5 * time.Second, Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !a.Permits(target.Addr()) {
			return errors.New("this is a private address: allow its range with GOODFAITH_WEBHOOK_ALLOW_CIDRS")
		}
		return nil
	}}
	return &http.Client{
		Transport:     &http.Transport{DialContext: dialer.DialContext, MaxIdleConnsPerHost: attemptsPerLane, IdleConnTimeout: time.Minute, MaxResponseHeaderBytes: 64 << 10},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       10 * time.Second,
	}
}
