package identity

import (
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

// addressOf reads country|postcode|line 1|line 2|town|number|unit.
func addressOf(text string) Address {
	part := strings.Split(text+"||||||", "|")
	return Address{
		Country: part[0], Postcode: part[1], Line1: part[2], Line2: part[3],
		Town: part[4], Number: part[5], Unit: part[6],
	}
}

func printOf(text string) models.Fingerprint { return hasher.Address(addressOf(text)) }

func TestNumbersInFieldsOfTheirOwn(t *testing.T) {
	checkGroups(t, printOf,
		[]string{"BR|13010-111|Rua A", "BR|13010-111|Rua A|||s/n", "BR|13010-111|Rua A|||0", "BR|13010-111||||100",
			"BR|13010-111|Rua A|||19 99876 5432"},
		[]string{"BR|13010-111|Rua A|||100", "BR|13010111|Rua A, 100", "BR|13010-111|Rua A 100|||100"},
		[]string{"BR|13010-111|Rua A|||137"},
		[]string{"BR|13010-111|Rua A|Apto 100||100"},
		[]string{"NL|1011 AB|Kade|||12|b", "NL|1011AB|Kade 12b|||12|b", "NL|1011AB|Kade 12-B"},
		[]string{"NL|1011 AB|Kade|||12"},
		[]string{"US|78701|Elm St|||12", "US|78701|12 Elm Street"})
}

func TestAddressesWithNoNumber(t *testing.T) {
	checkGroups(t, printOf,
		[]string{"GB|LS1 4AP|Mill Lane", "GB|LS1 4AP|Manor Farm Road|Headingley", "GB|LS1 4AP|High Street North",
			"GB|LS1|Rose Cottage", "NL|1011 AB|Kade", "DE|10115|Hauptstraße", "IE||Ballybeg||Ennis", "JP|100-0001|三田"},
		[]string{"GB|LS1 4AP|Rose Cottage|Mill Lane", "GB|LS1 4AP|Rose Cottage Mill Ln"},
		[]string{"GB|LS1 4AP|The Willows, Mill Lane"}, []string{"GB|LS1 4AP|St Anne's|Mill Lane"},
		[]string{"IE|V95 X2Y3|Ballybeg"}, []string{"US|78701|One Elm Plaza"}, []string{"JP|100-0001|三田一丁目二番"})
}

func TestTheTownStandsInForAPostcode(t *testing.T) {
	checkGroups(t, printOf, []string{"NG||12 Market Rd", "NG|00000|12 Market Rd||n/a"},
		[]string{"NG||12 Market Rd||Aba", "NG|00000|12 Market Rd||ABA", "NG|n/a|12 Market Rd||Aba",
			"NG|12345|12 Market Rd||Aba"},
		[]string{"NG|00000|12 Market Rd||Kano"},
		[]string{"AE|4711|5 Palm St||Dubai", "AE||5 Palm St||Dubai"}, []string{"AE|4711|5 Palm St||Sharjah"},
		[]string{"US|10001|5 Palm St||New York", "US|10001|5 Palm St||NYC"})
}

func TestDigitsOfAnyScript(t *testing.T) {
	checkGroups(t, printOf, nil,
		[]string{"IR|19390|Azadi 120", "IR|۱۹۳۹۰|Azadi ۱۲۰", "IR|١٩٣٩٠|Azadi ١٢٠", "IR|१९३९०|Azadi ๑๒๐"},
		[]string{"IR|19390|Azadi ۱۲۱"})
}

// Stored states depend on these values.
func TestOrdinaryAddressesFoldAsEver(t *testing.T) {
	for text, want := range map[string]string{
		"US|78701-1234|12 Elm Street|Apt 2|Austin": "12elmst2|78701|US",
		"NL|1011 AB|Kade 12b||Amsterdam|12|b":      "kade12b|1011ab|NL",
		"GB|LS1 4AP|Rose Cottage|Mill Lane|Leeds":  "rosecottagemillln|ls14ap|GB",
	} {
		if got := addressOf(text).folded(); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
