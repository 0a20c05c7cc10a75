package identity_test

import (
	"slices"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
)

func TestAnAddressFindsABlockedOneThatIsTypedDifferently(t *testing.T) {
	hasher := identity.NewHasher(secret.Generate())
	for _, c := range []struct{ country, blocked, line1, line2, want string }{
		{"US", "77 North Maple Street", "77 North Maple", "", "same"},
		{"US", "77 North Maple", "77 N Maple St", "", "same"},
		{"US", "77 Maple Street NW", "77 Maple NW", "", "same"},
		{"US", "77 W 5th Street", "77 West 5th", "", "same"},
		{"US", "77 Maple Park Road", "77 Maple Park", "", "same"},
		{"US", "77 Maple Street Apt 1", "77 Maple", "#1", "same"},
		{"GB", "Flat 2b, 77 Maple Road", "Flat 2B", "77 Maple", "same"},
		{"DE", "Hauptstraße 5", "Haupt 5", "", "same"},
		{"US", "77 North Maple Street", "77 North Maple Street", "Apt 1", "building"},
		{"US", "77 North Maple Street", "77 North Maple Street #1B", "", "building"},
		{"US", "77 North Maple Street", "77 North Maple Apt 1", "", "building"},
		{"US", "77 North Maple Street", "77 North Maple Street", "Rear", "building"},
		{"GB", "77 Maple Road", "Flat 2", "77 Maple Road", "building"},
		{"DE", "Hauptstraße 5", "Hauptstr. 5", "2. OG", "building"},
		{"US", "77 North Maple Street", "77 North Maple Avenue", "", ""},
		{"US", "77 North Maple Street", "77 South Maple", "", ""},
		{"US", "77 North Maple Street", "7 North Maple", "7", ""},
		{"US", "77 Maple Street Apt 1", "77 Maple Street", "Apt 2", ""},
		{"US", "77 Maple Street", "77", "", ""},
		{"US", "77 Maple Street", "Apt 1", "", ""},
		{"US", "77 Maple Street", "", "", ""},
	} {
		blocked := hasher.Address(identity.Address{Line1: c.blocked, Postcode: "62701", Country: c.country})
		typed := identity.Address{Line1: c.line1, Line2: c.line2, Postcode: "62701", Country: c.country}
		same, building := hasher.AddressVariants(typed)
		var got string
		if slices.Contains(same, blocked) {
			got = "same"
		} else if slices.Contains(building, blocked) {
			got = "building"
		}
		if got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
