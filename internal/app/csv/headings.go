package csv

import (
	"regexp"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

// Titles and headings are looked for in this many rows.
const headRows = 10

// part is the part of an address that a column holds. The parts are in the order in which an address is written.
type part int

const (
	streetPart part = iota
	secondLinePart
	townPart
	postcodePart
	countryPart
	houseNumberPart // its place depends on the country
	noPart
)

// knownHeadings has every name by which a heading is recognised. It is tried in order, since "Email address",
// "Address line 2" and "Address: city" are not the street.
var knownHeadings = []struct {
	part  part
	names *regexp.Regexp
}{
	{noPart, names("e ?mail|mail|ip|id|state|province|county|type")},
	{houseNumberPart, names("(house|building|street|door) ?(number|no|nr|num)|house( name)?|hausnummer|huisnummer")},
	{secondLinePart, names("(address|street|line) 2|apt|apartment|flat|unit|suite")},
	{countryPart, names("country|countries|land|pays")},
	{postcodePart, names("post(al)? ?code|zip ?code|zip|plz|postleitzahl|code postal")},
	{townPart, names("city|cities|town|ort|stadt|ville|plaats")},
	{streetPart, names("(address|street|line) 1|address|street|adresse|strasse|straat|rue|^value")},
	{noPart, names("domain|value|entry|entries|code|coupon|name|list|number|phone|telephone|telefon|tel|mobile|" +
		"range|cidr|network|account|user|payment|card|fingerprint|token|tag|category|categories|sku|currency")},
}

// qualifiers can be part of a heading, and are not a heading by themselves.
var qualifiers = names("customer|billing|shipping|delivery|blocked|work|contact|first|last|full|paypal|method|line|or")

func names(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`\b(` + alternatives + `)(e?s)?\b`)
}

var camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// spelledOut turns billing_address_1 and BillingAddress1 into "billing address 1".
func spelledOut(cell string) string {
	return strings.Join(identity.Words(camelCase.ReplaceAllString(excerpt(cell), "$1 $2")), " ")
}

// isHeading accepts only a cell that has known words alone, so "Billing town" is a heading and "Cape Town" is not.
func isHeading(cell string) bool {
	if strings.Contains(cell, "@") || oneToken.MatchString(cell) {
		return false
	}
	words := spelledOut(cell)
	rest := words
	for _, known := range knownHeadings {
		rest = known.names.ReplaceAllString(rest, "")
	}
	return rest != words && strings.TrimSpace(qualifiers.ReplaceAllString(rest, "")) == ""
}

// partOf takes a cell from a row that is known to have headings, so one known word is enough.
func partOf(heading string) part {
	words := spelledOut(heading)
	for _, known := range knownHeadings {
		if known.names.MatchString(words) {
			return known.part
		}
	}
	return noPart
}

// oneToken matches what looks like a domain, an email or an IPv4 address, even a mistyped one.
var oneToken = regexp.MustCompile(`^[^\s.]+(\.[^\s.]+)*\.[^\s.]+$`)

// startOfValues counts the rows up to a column's heading. Only rows that are not values can be titles above it.
func startOfValues(rows table, position int, isValue func(string) bool) (start int) {
	for i, row := range rows[:min(len(rows), headRows)] {
		if cell := row.cell(position); isHeading(cell) {
			start = i + 1
		} else if isValue(cell) {
			break
		}
	}
	return start
}

// startOfEntries is startOfValues for a named list, in which any word can be an entry. The heading is therefore the
// first row, or the first after a title that an empty line or a comment's "# " sets apart.
func startOfEntries(rows table, position int) int {
	isToken := func(row tableRow) bool { return oneToken.MatchString(row.cell(position)) }
	for i, row := range rows[:min(len(rows), headRows)] {
		isSetApart := i == 0 || row.line > rows[i-1].line+1 || strings.HasPrefix(rows[i-1].cell(0), "# ")
		if isSetApart && isHeading(row.cell(position)) {
			return i + 1
		}
		if !strings.Contains(strings.Join(row.cells, " "), " ") {
			break
		}
	}
	// Words above a list of nothing but domains or emails are its title.
	isWords := func(row tableRow) bool { return !isToken(row) }
	hasTitle := strings.Contains(rows[0].cell(position), " ") && !hasEmail(rows[0].cell(position))
	if len(rows) > 2 && hasTitle && !slices.ContainsFunc(rows[1:], isWords) {
		return 1
	}
	return 0
}
