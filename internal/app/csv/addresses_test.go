package csv

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/models"
)

func readAddresses(t *testing.T, text string) (texts []string, report *Report, err error) {
	t.Helper()
	list := BlockImport{Source: Source{Data: []byte(text)}, Kind: models.BlockAddress}
	list.Parser = blocks.Parser{Hasher: identity.NewHasher(secret.Key{}), Country: "US"}
	values, report, err := list.read()
	for _, value := range values {
		texts = append(texts, value.Text)
	}
	return texts, report, err
}

func TestAddressesAreFoundHoweverTheSheetIsLaidOut(t *testing.T) {
	const headings = "Name,Street,Apt,Town,Postcode,Country\n"
	const row = "Pat Doe,12 Elm Street,Apt 3,Springfield,62701,US\n"
	for name, text := range map[string]string{
		"no headings":     "12 Elm Street,Apt 3,Springfield,62701,US",
		"headings":        headings + row,
		"a title":         "Blocked addresses\n\n" + headings + row,
		"a dated note":    "# Exported: 2026-01-25\n" + headings + row,
		"grouped columns": "Who,Values,,,,\n" + headings + row,
		"another order": "Country,Zip,City,Line 2,Line 1,Date posted\n" +
			"US,62701,Springfield,Apt 3,12 Elm Street,2026-01-25",
		"WooCommerce's": "billing_email,billing_address_1,billing_address_2,billing_city,billing_postcode,IP\n" +
			"pat@example.com,12 Elm Street,Apt 3,Springfield,62701,203.0.113.7",
		"a house number":  "House number,Street,Apt,Town,Postcode\n12,Elm Street,Apt 3,Park City,62701",
		"a bare number":   "No,Street,No,Apt,Postcode\n1,Elm Street,12,Apt 3,62701",
		"a decimal point": "Street,House no,Apt,Postcode\nElm Street,12.0,Apt 3,62701",
		"a number twice":  "Street,Street no.,Apt,Postcode\n12 Elm Street,12,Apt 3,62701",
		"one heading":     "Address\n12 Elm Street, Apt 3, Springfield, 62701",
		"our export":      "Kind,Value,Reason\nADDRESS,\"12 Elm Street, Apt 3, 62701, US\",Fraud",
	} {
		texts, report, err := readAddresses(t, text)
		if err != nil || len(report.Rejected) > 0 || !slices.Equal(texts, []string{"12 Elm Street, Apt 3, 62701, US"}) {
			t.Errorf("%s: read %q, with %+v and %v", name, texts, report, err)
		}
	}
}

func TestTwoAddressesInARowAreNotJoined(t *testing.T) {
	_, _, err := readAddresses(t, "Billing street,Shipping street,Zip\n12 Elm Street,9 Oak Road,62701")
	if err == nil || !strings.Contains(err.Error(), `"Billing street" and "Shipping street"`) {
		t.Errorf("got %v", err)
	}
}

func TestAHouseNumberGoesWhereItsCountryHasIt(t *testing.T) {
	texts, report, err := readAddresses(t, "Street;House number;Town;Postcode;Country\n"+
		"Hauptstra\xdfe;5;Berlin;10115;DE\n5th Avenue;5;New York;10003;US\nMill Lane;Rose Cottage;Ambridge;AB1 2CD;GB\n"+
		";12;Springfield;62701;US\n;;London;SW1A 2AA;GB")
	want := []string{"Hauptstraße 5, 10115, DE", "5 5th Avenue, 10003, US", "Rose Cottage, Mill Lane, AB1 2CD, GB"}
	if err != nil || !slices.Equal(texts, want) || report.AssumedEncoding != "windows-1252" {
		t.Fatalf("read %q, with %+v and %v", texts, report, err)
	}
	if got := fmt.Sprint(report.Rejected); strings.Count(got, "has no street") != 2 {
		t.Errorf("rejected %s", got)
	}
}

func TestEveryRowOfBlocksIsAccountedFor(t *testing.T) {
	for _, c := range []struct {
		kind               models.BlockKind
		column, text, want string
	}{
		{models.BlockEmailDomain, "", "localhost\nspam\na.example", "1 read, 2 rejected, 0 skipped"},
		{models.BlockEmailDomain, "", "Our list\nDomain\na.example\nDomain", "1 read, 1 rejected, 2 skipped"},
		{models.BlockPayment, "", "XtRqWzLmNpQrStUv\nAbCdEfGhIjKlMnO1", "2 read, 0 rejected, 0 skipped"},
		{models.BlockPayment, "", "Card fingerprint\nXtRqWzLmNpQrStUv", "1 read, 0 rejected, 1 skipped"},
		{models.BlockPayment, "Karte", "Karte\nXtRqWzLmNpQrStUv", "1 read, 0 rejected, 1 skipped"},
		{models.BlockPayment, "", "Fingerprint,Why\nXtRqWzLmNpQrStUv,fraud", "1 read, 0 rejected, 1 skipped"},
		{models.BlockPayment, "", "Fingerprint,Why", "0 read, 0 rejected, 1 skipped"},
		{
			models.BlockAddress, "", "Street,House no,Zip\nOak Rd,1.2E+01,62701\nOak Rd,#N/A,62701\n" +
				"Oak Rd,05-Mar,62701\nOak Rd,3/5/2026,62701\nOak Rd,3-5,62701\nOak Rd,5 bis,62701",
			"2 read, 4 rejected, 1 skipped",
		},
		{models.BlockIPRange, "", "192.0.2.1\n192.0.2.2, 192.0.2.3\n192.0.2.4", "3 read, 1 rejected, 0 skipped"},
		{models.BlockAddress, "", "Elm Street, Springfield\n9 Oak Road, 62701", "1 read, 1 rejected, 0 skipped"},
		{models.BlockAddress, "", "12 Elm Street,Flat,62701\n9 Oak Road,,62701", "2 read, 0 rejected, 0 skipped"},
	} {
		list := BlockImport{Source: Source{Data: []byte(c.text), Column: c.column}, Kind: c.kind}
		list.Parser = blocks.Parser{Hasher: identity.NewHasher(secret.Key{}), Country: "US"}
		values, report, err := list.read()
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprintf("%d read, %d rejected, %d skipped", len(values), len(report.Rejected), len(report.Skipped))
		if got != c.want {
			t.Errorf("%q: got %s", c.text, got)
		}
	}
}
