package blocks

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

const addressExample = "12 Elm Street, Apt 3, Springfield, 62701, US"

var (
	britishPostcode = regexp.MustCompile(`(?i)\b[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}\b`)
	numericPostcode = regexp.MustCompile(`\b(\d{2,5}[- ]\d{2,4}|\d{3,8})\b`)
	postcodes       = map[string]*regexp.Regexp{
		"GB": britishPostcode, "GG": britishPostcode, "IM": britishPostcode, "JE": britishPostcode,
		"CA": regexp.MustCompile(`(?i)\b[A-Z]\d[A-Z] ?\d[A-Z]\d\b`),
		"IE": regexp.MustCompile(`(?i)\b[A-Z]\d[\dW] ?[A-Z\d]{4}\b`),
		"NL": regexp.MustCompile(`(?i)\b\d{4} ?[A-Z]{2}\b`),
		"US": regexp.MustCompile(`\b\d{5}(-?\d{4})?\b`),
	}
	// secondLine knows the lines that have no number, such as "Flat B" and "Basement".
	secondLine = regexp.MustCompile(
		`(?i)^#|^(apartment|apt|unit|flat|suite|ste|building|bldg|block|room|c/o)\b|\b(floor|basement|rear|annexe?)$`)
)

// address reads the parts of an address in their usual order, from the street to the country.
func (p Parser) address(text string) (Value, error) {
	parts := splitAddress(text)
	country := p.Country
	if last := len(parts) - 1; last > 1 && rulelint.CountryCode(parts[last]) != "" {
		country, parts = rulelint.CountryCode(parts[last]), parts[:last]
	}
	switch {
	case len(parts) < 2:
		return Value{}, errors.New("it needs a street and a postcode, with commas between the parts: " + addressExample)
	case country == "":
		return Value{}, errors.New("it needs a country at its end: " + addressExample)
	}
	address := identity.Address{Country: country, Town: parts[len(parts)-1]}
	between := parts[1 : len(parts)-1]
	for i := len(parts) - 1; i > 0 && address.Postcode == ""; i-- {
		address.Postcode = cmp.Or(postcodes[country], numericPostcode).FindString(parts[i])
		if address.Postcode != "" {
			between, address.Town = parts[1:i], ""
		}
	}
	lines := streetLines(parts[0], between)
	address.Line1, address.Line2 = lines[0], strings.Join(lines[1:], " ")
	value := Value{
		Fingerprint: p.Hasher.Address(address),
		Text:        strings.Join(append(lines, cmp.Or(address.Postcode, address.Town), country), ", "),
	}
	switch {
	case value.Fingerprint == 0:
		return Value{},
			errors.New("it names no one door: give the house number and the postcode, like " + addressExample)
	case address.Postcode == "" && postcodes[country] != nil && country != "IE":
		return Value{}, errors.New("it has no postcode of " + country + ": write it like " + addressExample)
	}
	return value, nil
}

func splitAddress(text string) (parts []string) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|\t\r\n", r) }) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

// streetLines takes the parts that go on with the street, and leaves the town and the region.
func streetLines(first string, rest []string) []string {
	lines := []string{first}
	for _, part := range rest {
		// "Park City" follows a whole street address, and "Mill Lane" only a house's name or number.
		namesStreet := hasStreetWord(part) && !hasStreetWord(strings.Join(lines, " ")) && !isNumberedStreet(lines)
		onlyNumber := len(lines) == 1 && !strings.ContainsFunc(first, unicode.IsLetter)
		if !namesStreet && !onlyNumber && !strings.ContainsFunc(part, unicode.IsDigit) &&
			!secondLine.MatchString(part) {
			break
		}
		lines = append(lines, part)
	}
	return lines
}

func hasStreetWord(text string) bool {
	return slices.ContainsFunc(identity.Words(text), identity.IsStreetWord)
}

func isNumberedStreet(lines []string) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		return strings.ContainsFunc(line, unicode.IsDigit) && !secondLine.MatchString(line)
	})
}
