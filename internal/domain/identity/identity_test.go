package identity

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/models"
)

// checkGroups wants one hash for each group, another for every other group, and none for the unusable.
func checkGroups(t *testing.T, hash func(string) models.Fingerprint, unusable []string, groups ...[]string) {
	t.Helper()
	owners := map[models.Fingerprint]string{0: "nothing"}
	for _, group := range groups {
		value := hash(group[0])
		if other, taken := owners[value]; taken {
			t.Errorf("%q is the same as %q", group[0], other)
		}
		owners[value] = group[0]
		for _, spelling := range group[1:] {
			if hash(spelling) != value {
				t.Errorf("%q differs from %q", spelling, group[0])
			}
		}
	}
	for _, text := range unusable {
		if hash(text) != 0 {
			t.Errorf("%q gives a fingerprint", text)
		}
	}
}

var hasher = NewHasher(secret.Generate())

func TestAddresses(t *testing.T) {
	checkGroups(t, func(text string) models.Fingerprint {
		part := strings.Split(text+"|||", "|")
		country := cmp.Or(part[3], "US")
		return hasher.Address(Address{Line1: part[0], Line2: part[1], Postcode: part[2], Country: country})
	}, []string{"||78701", " - ||78701"},
		[]string{"12 Élm Street||78701", "12  ELM ST.||78701-1234", "12 E\u0301lm St,||78701|us", "１２\u00a0Elm st||78701"},
		[]string{"12 Elm Street||78702"}, []string{"12 Elm Street||78701|CA"}, []string{"12 Elm Road||78701"},
		[]string{"12 Elm St|Apt 1|78701", "12 Elm St #1||78701", "12 Elm St, Apartment No. 1||78701", "12 Elm St|Unit1|78701"},
		[]string{"12 Elm St|Apt 2|78701"}, []string{"1 23rd St||78701"}, []string{"12 3rd St||78701"},
		[]string{"Hauptstraße 5||10115|DE", "Hauptstr. 5||10115|DE", "Haupt Strasse 5||10115|DE"},
		[]string{"3 King's Road||LS1 4AP|GB", "3 Kings Rd||ls14ap|GB"},
		[]string{"かき1-2||100|JP"}, []string{"がき1-2||100|JP"})
}

func TestPhones(t *testing.T) {
	checkGroups(t, func(text string) models.Fingerprint {
		number, country, _ := strings.Cut(text, "|")
		return hasher.Phone(number, country)
	}, []string{"|US", "(000) 000-0000|US", "1111111111|US", "123|US", "none|US", "2125550185|"},
		[]string{"(212) 555-0185|US", "+1 212.555-0185|GB", "+12125550185|", "1-212-555-0185|us"},
		[]string{"020 7946 0018|GB", "۰۲۰ ۷۹۴۶ ۰۰۱۸|GB", "০২০ ৭৯৪৬ ০০১৮|GB", "0044 20 7946 0018|DE"},
		[]string{"020 7946 0018|DE"})
}

func TestMailboxes(t *testing.T) {
	checkGroups(t, hasher.Mailbox, []string{"", "n/a", "a@", "a b@example.com", "Deleted@site.invalid"},
		[]string{"a.b@gmail.com", "AB+deal@googlemail.com"}, []string{"a.b@example.com", " a.b+1+2@Example.com\n"},
		[]string{"ab@example.com"}, []string{"+a@example.com"}, []string{"+b@example.com"})
}

func TestIPs(t *testing.T) {
	checkGroups(t, hasher.IP, []string{"", "127.0.0.1", "::1", "10.1.2.3", "::ffff:192.168.0.1", "169.254.1.1", "fe80::1%eth0", "fd00::1", "0.0.0.0", "unknown"},
		[]string{"203.0.113.9", "::ffff:203.0.113.9", "203.0.113.9:443", "203.0.113.9, 10.0.0.1"}, []string{"2001:db8::1", "2001:DB8:0::0001"})
}

// Stored states depend on these values.
func TestHashesNeverChange(t *testing.T) {
	key, err := secret.Parse(strings.Repeat("k", 32))
	if err != nil {
		t.Fatal(err)
	}
	mac := hmac.New(sha256.New, []byte(strings.Repeat("k", 32)))
	mac.Write([]byte("identity"))
	mac = hmac.New(sha256.New, mac.Sum(nil))
	mac.Write([]byte("customer\x00pat@example.com"))
	if got, want := NewHasher(key).CustomerID(" Pat@example.com"), hex.EncodeToString(mac.Sum(nil)[:16]); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
