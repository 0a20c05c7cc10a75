package blocks

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const longestValue = 500

// Value is something to block.
type Value struct {
	Kind        models.BlockKind
	Fingerprint models.Fingerprint
	Text        string // as it was understood
}

// Parser reads the values that a merchant types.
type Parser struct {
	Hasher *identity.Hasher
	// Country applies to a phone or an address that names no country. It may be blank.
	Country string
}

// NewParser returns a Parser. The country defaults to the most common billing country of the shop's latest orders.
func NewParser(view store.View, hasher *identity.Hasher, country string) (Parser, error) {
	p := Parser{Hasher: hasher, Country: rulelint.CountryCode(country)}
	if strings.TrimSpace(country) != "" {
		if p.Country == "" {
			return p, models.Invalid("country", "is %.40q, which is no country: write it like US or GB", country)
		}
		return p, nil
	}
	const latest = 200
	orders, err := view.LatestOrdersBut(latest, models.StatusFailed)
	counts := map[string]int{}
	for _, order := range orders {
		if billed := order.BillingCountry; billed != "" {
			counts[billed]++
			if counts[billed] > counts[p.Country] {
				p.Country = billed
			}
		}
	}
	return p, err
}

// Parse reads a value to block. Its errors are written for the merchant.
func (p Parser) Parse(kind models.BlockKind, text string) (Value, error) {
	return p.parse(kind, text, "")
}

// ParseAddress reads an address whose house number is given apart from the street. The number may be blank.
func (p Parser) ParseAddress(text, houseNumber string) (Value, error) {
	return p.parse(models.BlockAddress, text, houseNumber)
}

func (p Parser) parse(kind models.BlockKind, text, houseNumber string) (value Value, err error) {
	text = strings.TrimPrefix(strings.TrimSpace(text), "'") // spreadsheets need this quote before a +
	isGarbled := func(r rune) bool { return r == utf8.RuneError || (unicode.IsControl(r) && !unicode.IsSpace(r)) }
	switch {
	case text == "":
		return value, errors.New("it is blank")
	case len(text)+len(houseNumber) > longestValue:
		return value, fmt.Errorf("it is over %d bytes", longestValue)
	case strings.ContainsFunc(text+houseNumber, isGarbled):
		return value,
			errors.New("it has a character that is not text: save the file as CSV UTF-8, or name its encoding")
	}
	switch kind {
	case models.BlockAddress:
		value, err = p.address(text, houseNumber)
	case models.BlockPhone:
		value, err = p.phone(text)
	case models.BlockAccount:
		value, err = p.account(text)
	case models.BlockPayment:
		value, err = p.payment(text)
	case models.BlockIPRange:
		value, err = ipRange(text)
	case models.BlockEmailDomain:
		value, err = emailDomain(text)
	default:
		err = fmt.Errorf("%.40q is no kind of block", kind)
	}
	value.Kind = kind
	return value, err
}

var roundedNumber = regexp.MustCompile(`(?i)^\d[.,]\d+e\+?\d+$`)

func (p Parser) phone(text string) (Value, error) {
	if roundedNumber.MatchString(text) {
		return Value{}, errors.New("a spreadsheet has rounded it: format the column as text, and enter it again")
	}
	number := identity.Phone(text, p.Country)
	if _, isIP := identity.ParseIP(text); isIP || number == "" {
		return Value{},
			errors.New("it is no possible phone number: write it with its country's prefix, like +1 217 555 0134")
	}
	return Value{Fingerprint: p.Hasher.Phone(text, p.Country), Text: number}, nil
}

func (p Parser) account(text string) (Value, error) {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id <= 0 {
		return Value{}, errors.New("it is not the id of a WordPress user, which is a number such as 42")
	}
	return Value{Fingerprint: p.Hasher.Account(id), Text: strconv.FormatInt(id, 10)}, nil
}

var (
	savedToken = regexp.MustCompile(`^(pm|src|card)_\w+$`)
	cardNumber = regexp.MustCompile(`^[\d\s*•xX-]+$`)
)

func (p Parser) payment(text string) (Value, error) {
	switch email := cmp.Or(identity.EmailIn(text), identity.Email(text)); {
	case email != "":
		return Value{Fingerprint: p.Hasher.Payer(email), Text: email}, nil
	case savedToken.MatchString(text):
		return Value{Fingerprint: p.Hasher.Token(text), Text: text}, nil
	case cardNumber.MatchString(text), strings.ContainsFunc(text, unicode.IsSpace):
		return Value{}, errors.New("a card's number is never seen: give the gateway's fingerprint of the card, " +
			"its saved token, or a PayPal email")
	}
	return Value{Fingerprint: p.Hasher.Card(text), Text: text}, nil
}

func ipRange(text string) (Value, error) {
	prefix, err := netip.ParsePrefix(text)
	if ip, notIP := netip.ParseAddr(text); notIP == nil {
		prefix, err = ip.WithZone("").Prefix(ip.BitLen())
	}
	if err != nil {
		return Value{}, errors.New("it is neither an IP address nor a range such as 203.0.113.0/24")
	}
	const mappingBits = 96
	if ip := prefix.Addr(); ip.Is4In6() && prefix.Bits() >= mappingBits {
		prefix = netip.PrefixFrom(ip.Unmap(), prefix.Bits()-mappingBits)
	}
	if widest := widestRange(prefix.Addr()); prefix.Bits() < widest {
		return Value{}, fmt.Errorf("it is wider than /%d, and would refuse a good part of the world", widest)
	}
	text = prefix.Masked().String()
	return Value{Fingerprint: publicKey(models.BlockIPRange, text), Text: text}, nil
}

var domainPattern = regexp.MustCompile(`^([a-z0-9_-]{1,63}\.)+[a-z][a-z0-9-]{1,62}$`)

func emailDomain(text string) (Value, error) {
	domain := asciiDomain(strings.TrimLeft(text, "*@."))
	if strings.Contains(domain, "@") {
		return Value{}, errors.New("it is one email address: block that as a customer, or give only what follows the @")
	}
	if !domainPattern.MatchString(domain) || strings.Count(domain, ".") >= mostDomainLabels {
		return Value{}, errors.New("it is not one domain such as example.com")
	}
	return Value{Fingerprint: publicKey(models.BlockEmailDomain, domain), Text: domain}, nil
}

func asciiDomain(domain string) string {
	domain = strings.ToLower(strings.TrimSuffix(domain, "."))
	if ascii, err := idna.Lookup.ToASCII(domain); err == nil {
		return ascii
	}
	return domain
}

const addressExample = "12 Elm Street, Apt 3, Springfield, 62701, US"

var (
	britishPostcode = regexp.MustCompile(`(?i)\b[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}\b`)
	numericPostcode = regexp.MustCompile(`\b(\d{2,5}[- ]\d{2,4}|\d{3,8})\b`)
	fourDigits      = regexp.MustCompile(`\b\d{4}\b`)
	fiveDigits      = regexp.MustCompile(`\b\d{2}[ -]?\d{3}\b|\b\d{3} \d{2}\b`)
	// postcodes has the countries in which every order has a postcode, so that a block without one would match none.
	// Ireland is here only for its pattern.
	postcodes = map[string]*regexp.Regexp{
		"GB": britishPostcode, "GG": britishPostcode, "IM": britishPostcode, "JE": britishPostcode,
		"CA": regexp.MustCompile(`(?i)\b[A-Z]\d[A-Z] ?\d[A-Z]\d\b`),
		"IE": regexp.MustCompile(`(?i)\b[A-Z]\d[\dW] ?[A-Z\d]{4}\b`),
		"NL": regexp.MustCompile(`(?i)\b\d{4} ?[A-Z]{2}\b`),
		"US": regexp.MustCompile(`\b\d{5}(-?\d{4})?\b`),
		"AT": fourDigits, "AU": fourDigits, "BE": fourDigits, "CH": fourDigits, "DK": fourDigits, "NO": fourDigits,
		"NZ": fourDigits, "CZ": fiveDigits, "DE": fiveDigits, "ES": fiveDigits, "FI": fiveDigits, "FR": fiveDigits,
		"IT": fiveDigits, "MX": fiveDigits, "PL": fiveDigits, "SE": fiveDigits,
		"BR": numericPostcode, "IN": numericPostcode, "JP": numericPostcode, "PT": numericPostcode,
	}
	// secondLine matches second lines that have no number, such as "Flat B" and "Basement".
	secondLine = regexp.MustCompile(
		`(?i)^#|^(apartment|apt|unit|flat|suite|ste|building|bldg|block|room|c/o)\b|\b(floor|basement|rear|annexe?)$`)
)

// address reads the parts of an address in their usual order, from the street to the country.
func (p Parser) address(text, houseNumber string) (Value, error) {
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
	parts = withHouseNumber(parts, houseNumber, country)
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
	town := townIn(parts[len(lines):], address.Postcode)
	isDoubtful := mayBeATown(lines)
	if isDoubtful && address.Postcode != "" {
		lines = append(lines, town) // so that the text can be read again
	}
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
	case !hasName(address.Line1 + " " + address.Line2), isDoubtful && town == "":
		return Value{}, errors.New("it has no street, so it would block nothing: write it like " + addressExample)
	}
	return value, nil
}

// withHouseNumber puts a number into the first part, where the country has it. A house's name becomes a line.
func withHouseNumber(parts []string, number, country string) []string {
	street := strings.Fields(parts[0])
	switch {
	case number == "", strings.EqualFold(street[0], number), strings.EqualFold(street[len(street)-1], number):
	case !strings.ContainsFunc(number, unicode.IsDigit):
		return append([]string{number}, parts...)
	case identity.NumberComesFirst(country):
		parts[0] = number + " " + parts[0]
	default:
		parts[0] += " " + number
	}
	return parts
}

// hasName reports whether text has more than numbers, single letters and words such as "Apt".
func hasName(text string) bool {
	return slices.ContainsFunc(identity.Words(text), func(word string) bool {
		return len(word) > 1 && strings.ContainsFunc(word, unicode.IsLetter) && !identity.IsUnitWord(word)
	})
}

// mayBeATown is true of "London" and of "12, Springfield", which are street addresses only if a town follows them.
func mayBeATown(lines []string) bool {
	return !slices.ContainsFunc(lines, func(line string) bool {
		isNumbered := hasName(line) && strings.ContainsFunc(line, unicode.IsNumber)
		return isNumbered || hasStreetWord(line) || slices.ContainsFunc(identity.Words(line), identity.IsHouseWord) ||
			strings.ContainsAny(line, "号號番")
	})
}

// townIn returns the first of the parts after the street that is more than the postcode and a state's code.
func townIn(parts []string, postcode string) string {
	const longestStateCode = 2
	for _, part := range parts {
		if town := strings.TrimSpace(strings.Replace(part, postcode, "", 1)); len(town) > longestStateCode {
			return town
		}
	}
	return ""
}

func splitAddress(text string) (parts []string) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|\t\r\n", r) }) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

// streetLines returns the parts that belong to the street address, without the town and the region.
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
