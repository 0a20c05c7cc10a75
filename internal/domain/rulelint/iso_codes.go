package rulelint

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
)

// notCountries are codes that ISO 3166 has withdrawn or only reserves, and that the library takes for countries.
var notCountries = strings.Fields("AC AN CP CQ CS DG EA EZ FQ IC NT PC SU TA UK UN YU")

// otherCountryNames are those in use that the library lacks.
var otherCountryNames = map[string]string{
	"GB": "UK, Britain, Great Britain, England, Scotland, Wales, Northern Ireland",
	"US": "America, United States of America", "NL": "Holland, The Netherlands", "AE": "UAE", "SA": "KSA", "GR": "EL",
	"CZ": "Czech Republic", "TR": "Türkiye", "KR": "Korea", "CI": "Ivory Coast", "HK": "Hong Kong",
	"MO": "Macao, Macau",
	"MK": "North Macedonia", "SZ": "Eswatini", "MM": "Myanmar, Burma", "RU": "Russian Federation", "PS": "Palestine",
}

var countryCodes = sync.OnceValue(func() (codes []string) {
	for first := 'A'; first <= 'Z'; first++ {
		for second := 'A'; second <= 'Z'; second++ {
			code := string([]rune{first, second})
			region, err := language.ParseRegion(code)
			if err == nil && region.IsCountry() && region.Canonicalize() == region &&
				!slices.Contains(notCountries, code) {
				codes = append(codes, code)
			}
		}
	}
	return codes
})

// countriesByName maps the letters of each way to write a country to its code.
var countriesByName = sync.OnceValue(func() map[string]string {
	// Naming the dictionaries keeps the other languages' out of the binary. English comes last, to win.
	dictionaries := []*display.Dictionary{
		display.Polish, display.Swedish, display.Portuguese, display.Dutch, display.Italian, display.Spanish,
		display.French, display.German, display.English,
	}
	codes := map[string]string{}
	for _, dictionary := range dictionaries {
		for _, code := range countryCodes() {
			name := dictionary.Regions().Name(language.MustParseRegion(code))
			codes[lettersOf(name)] = code
			codes[lettersOf(strings.NewReplacer("&", "and", "St.", "Saint").Replace(name))] = code
		}
	}
	for code, names := range otherCountryNames {
		for name := range strings.SplitSeq(names, ",") {
			codes[lettersOf(name)] = code
		}
	}
	for _, code := range countryCodes() {
		codes[lettersOf(code)] = code
		codes[lettersOf(language.MustParseRegion(code).ISO3())] = code
	}
	delete(codes, "")
	return codes
})

func fixCountry(c *Checker, text string, use Use) *Mistake {
	const reason = "a country goes by its two-letter ISO code"
	upper := strings.ToUpper(text)
	isCode := slices.ContainsFunc(countryCodes(), func(code string) bool { return use.matches(code, upper) })
	if isCode || strings.Contains(text, "*") {
		return nil
	}
	// WooCommerce shows "United Kingdom (UK)".
	name, _, _ := strings.Cut(text, "(")
	switch code := countriesByName()[lettersOf(name)]; {
	case code != "":
		return &Mistake{Reason: reason, Right: code}
	case c.has[text]:
		return nil
	case strings.ContainsAny(text, ",;|") || upper == "EU" || upper == "EUROPE":
		return &Mistake{Reason: reason, Advice: `Write each country's code in a list: in ["DE", "FR"].`}
	}
	return &Mistake{Reason: reason, Advice: `Write a code such as "US" or "GB".`}
}

// CountryCode gives the two letters of a country that is written by a name or a code, or "" for other text.
func CountryCode(text string) string {
	if strings.ContainsAny(text, "0123456789") {
		return ""
	}
	name, _, _ := strings.Cut(text, "(")
	return countriesByName()[lettersOf(name)]
}

// currencyNames has each sign or name with the codes that it can mean, the likeliest first.
var currencyNames = map[string]string{
	"$": "USD CAD AUD NZD SGD HKD MXN", "DOLLAR": "USD CAD AUD NZD SGD HKD", "US$": "USD", "US DOLLAR": "USD",
	"C$": "CAD", "CA$": "CAD", "CANADIAN DOLLAR": "CAD", "A$": "AUD", "AU$": "AUD", "AUSTRALIAN DOLLAR": "AUD",
	"€": "EUR", "EURO": "EUR", "EU": "EUR", "£": "GBP", "POUND": "GBP", "STERLING": "GBP", "POUND STERLING": "GBP",
	"BRITISH POUND": "GBP", "UKP": "GBP", "¥": "JPY CNY", "YEN": "JPY", "YUAN": "CNY", "RMB": "CNY", "₹": "INR",
	"RUPEE": "INR PKR LKR", "FRANC": "CHF", "SWISS FRANC": "CHF", "KR": "SEK NOK DKK ISK", "ZŁ": "PLN", "ZLOTY": "PLN",
	"R$": "BRL", "REAL": "BRL", "₪": "ILS", "NIS": "ILS", "₽": "RUB", "₩": "KRW", "₺": "TRY", "TL": "TRY",
}

// Any three letters may be a currency, since plugins add their own.
var (
	currencyCode = regexp.MustCompile(`^[A-Z]{3}$`)
	partOfCode   = regexp.MustCompile(`^[A-Z]{1,3}$`)
)

func fixCurrency(c *Checker, text string, use Use) *Mistake {
	const reason = "a currency goes by its three-letter ISO code"
	upper := strings.ToUpper(text)
	if c.has[text] || strings.Contains(text, "*") || (use != Whole && partOfCode.MatchString(upper)) {
		return nil
	}
	for _, name := range []string{upper, strings.TrimSuffix(upper, "S")} {
		if codes := strings.Fields(currencyNames[name]); len(codes) > 0 && !isCurrency(upper) {
			return &Mistake{Reason: reason, Right: c.preferKnown(codes)}
		}
	}
	if isCurrency(upper) {
		return nil
	}
	if region, err := language.ParseRegion(countriesByName()[lettersOf(text)]); err == nil {
		if unit, hasOne := currency.FromRegion(region); hasOne {
			return &Mistake{Reason: reason, Right: unit.String()}
		}
	}
	if currencyCode.MatchString(upper) {
		return nil
	}
	return &Mistake{Reason: reason, Advice: `Write a code such as "USD" or "EUR".`}
}

func isCurrency(code string) bool {
	_, err := currency.ParseISO(code)
	return err == nil
}

// preferKnown picks the first of some values that the shop has, or else the first.
func (c *Checker) preferKnown(values []string) string {
	for _, value := range values {
		if c.has[c.letters.Apply(value)] {
			return value
		}
	}
	return values[0]
}
