package csv

import (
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
		"our export": "Kind,Value,Reason\nADDRESS,\"12 Elm Street, Apt 3, 62701, US\",Fraud",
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
