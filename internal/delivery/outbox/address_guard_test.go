package outbox_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
)

// This only looks at addresses, and dials none.
func TestWhichAddressesAWebhookMayReach(t *testing.T) {
	allowed, err := outbox.ParseRanges([]string{"10.1.0.0/16", " 192.168.0.7", ""})
	if err != nil {
		t.Fatal(err)
	}
	for want, addresses := range map[bool]string{
		true: "203.0.113.5 2001:db8::1 64:ff9b::203.0.113.5 10.1.2.3 ::ffff:10.1.2.3 192.168.0.7",
		false: "127.0.0.1 ::1 0.0.0.0 :: 0.1.2.3 10.2.0.1 172.16.0.1 192.168.0.8 169.254.1.1 fe80::1%eth0 fd00::1 100.64.0.1 224.0.0.1 255.255.255.255 " +
			"::ffff:127.0.0.1 ::127.0.0.1 64:ff9b::10.2.0.1 2002:a02:1::",
	} {
		for address := range strings.FieldsSeq(addresses) {
			if allowed.Permits(netip.MustParseAddr(address)) != want {
				t.Errorf("%s: want %t", address, want)
			}
		}
	}
	if _, err := outbox.ParseRanges([]string{"intranet"}); err == nil {
		t.Error("a name is accepted as a range")
	}
}
