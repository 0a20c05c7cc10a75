package blocks

import (
	"slices"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/models"
)

func parser() Parser { return Parser{Hasher: identity.NewHasher(secret.Key{}), Country: "US"} }

func TestAnAddressOnOneLineIsThatOfTheCheckoutsFields(t *testing.T) {
	t.Parallel()
	p := parser()
	at := func(line1, line2, postcode, country string) identity.Address {
		return identity.Address{Line1: line1, Line2: line2, Postcode: postcode, Country: country}
	}
	for text, want := range map[string]identity.Address{
		"12 Elm Street, Springfield, 62701, US":               at("12 Elm St", "", "62701", "US"),
		"12 Elm Street|62701|us":                              at("12 Elm St", "", "62701", "US"),
		"12 Elm Street, Apt 3, Park City, UT 84060":           at("12 Elm St", "#3", "84060", "US"),
		"12345 Broadway, Mountain View, CA, 94040, USA":       at("12345 Broadway", "", "94040", "US"),
		"12 Elm Street\nSt Louis, Missouri 63101":             at("12 Elm St", "", "63101", "US"),
		"Flat B, 10 High Street, London SW1A 2AA, UK":         at("Flat B", "10 High St", "sw1a2aa", "GB"),
		"Rose Cottage, Mill Lane, Ambridge, AB1 2CD, England": at("Rose Cottage", "Mill Lane", "AB1 2CD", "GB"),
		"The Willows, Ambridge, AB1 2CD, GB":                  at("The Willows", "", "AB1 2CD", "GB"),
		"Rose Cottage, AB1 2CD, GB":                           at("Rose Cottage", "", "AB1 2CD", "GB"),
		"Storgatan 1, 114 55 Stockholm, SE":                   at("Storgatan 1", "", "11455", "SE"),
		"Hauptstraße 5, 10115 Berlin, Deutschland":            at("Hauptstr. 5", "", "10115", "DE"),
		"Damrak 1, 1012 LG Amsterdam, NL":                     at("Damrak 1", "", "1012LG", "NL"),
		"5, rue de Rivoli, 75001 Paris, FR":                   at("5 rue de Rivoli", "", "75001", "FR"),
		"24 Sussex Drive, Ottawa, Ontario, K1M 1M4, Canada":   at("24 Sussex Dr", "", "K1M1M4", "CA"),
		"Villa 7 Al Wasl Road, Dubai, United Arab Emirates": {
			Line1: "Villa 7 Al Wasl Road", Town: "Dubai", Country: "AE",
		},
	} {
		value, err := p.Parse(models.BlockAddress, text)
		if err != nil || value.Fingerprint != p.Hasher.Address(want) {
			t.Errorf("%q was read as %q, with the error %v", text, value.Text, err)
		}
		if again, _ := p.Parse(models.BlockAddress, value.Text); again != value {
			t.Errorf("%q is read again as %q", value.Text, again.Text)
		}
	}
}

func TestAValueIsUnderstoodOrRefusedWithItsFault(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		kind       models.BlockKind
		text, want string
	}{
		{models.BlockPhone, "(217) 555-0134", "+12175550134"},
		{models.BlockPhone, "'+44 20 7946 0958", "+442079460958"},
		{models.BlockPhone, "12", "no possible phone"},
		{models.BlockPhone, "4.91512E+11", "a spreadsheet has rounded it"},
		{models.BlockPhone, "203.110.113.5", "no possible phone"},
		{models.BlockIPRange, "203.0.113.77/24", "203.0.113.0/24"},
		{models.BlockIPRange, "::ffff:203.0.113.7", "203.0.113.7/32"},
		{models.BlockIPRange, "0.0.0.0/0", "wider than /8"},
		{models.BlockIPRange, "203.0.113.*", "neither an IP"},
		{models.BlockEmailDomain, "*@Bücher.example", "xn--bcher-kva.example"},
		{models.BlockEmailDomain, "pat@example.com", "one email address"},
		{models.BlockEmailDomain, "com", "not one domain"},
		{models.BlockAccount, "0", "not the id"},
		{models.BlockPayment, "4242 4242 4242 4242", "never seen"},
		{models.BlockAddress, "Elm Street, Springfield, 62701", "no one door"},
		{models.BlockAddress, "12 Elm Street, Springfield", "no postcode"},
		{models.BlockAddress, "Hauptstraße 5, Berlin, DE", "no postcode"},
		{models.BlockAddress, "Hauptstraße 5, 1067 Dresden, DE", "no postcode"},
		{models.BlockAddress, "10115, Berlin, DE", "no postcode"},
		{models.BlockAddress, "London, SW1A 2AA, GB", "no street"},
		{models.BlockAddress, "Dublin, D02 X285, IE", "no street"},
		{models.BlockAddress, "12, Springfield, IL 62701", "no street"},
		{models.BlockAddress, "12, 62701", "no street"},
		{models.BlockAddress, "Apt 3, Springfield, 62701", "no street"},
		{models.BlockPayment, "Bob <Bob@example.org>", "bob@example.org"},
		{models.BlockAddress, "12 Elm Street", "commas"},
		{models.BlockAddress, " ", "blank"},
		{models.BlockAddress, strings.Repeat("1, ", 200), "over 500"},
	} {
		value, err := parser().Parse(c.kind, c.text)
		if (err == nil && value.Text != c.want) || (err != nil && !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%.40q gave %q and %v, not %q", c.text, value.Text, err, c.want)
		}
	}
}

func TestRangesAndDomainsCoverWhatIsWithinThem(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		kind              models.BlockKind
		keysOf            func(string) []models.Fingerprint
		block, in, beside string
	}{
		{models.BlockIPRange, rangeKeys, "203.0.113.64/26", "::ffff:203.0.113.127", "203.0.113.128"},
		{models.BlockIPRange, rangeKeys, "2001:db8:1::/48", "[2001:db8:1:ffff::1]:443", "2001:db8:2::1"},
		{models.BlockIPRange, rangeKeys, "203.0.113.7", "203.0.113.7", "203.0.113.6"},
		{models.BlockEmailDomain, domainKeys, "spam.example", "a@mx.spam.example.", "a@notspam.example"},
	} {
		value, err := parser().Parse(c.kind, c.block)
		covers := func(text string) bool { return slices.Contains(c.keysOf(text), value.Fingerprint) }
		if err != nil || !covers(c.in) || covers(c.beside) {
			t.Errorf("%s covers %s: %v, and %s: %v; error %v",
				c.block, c.in, covers(c.in), c.beside, covers(c.beside), err)
		}
	}
}
