package rulelint

import (
	"regexp"
	"strings"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"
)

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

func mendCurrency(s *Speller, text string, use Use) *Slip {
	const reason = "a currency goes by its three-letter ISO code"
	upper := strings.ToUpper(text)
	if s.has[text] || strings.Contains(text, "*") || (use != Whole && partOfCode.MatchString(upper)) {
		return nil
	}
	for _, name := range []string{upper, strings.TrimSuffix(upper, "S")} {
		if codes := strings.Fields(currencyNames[name]); len(codes) > 0 && !isCurrency(upper) {
			return &Slip{Reason: reason, Right: s.preferKnown(codes)}
		}
	}
	if isCurrency(upper) {
		return nil
	}
	if region, err := language.ParseRegion(countriesByName()[bare(text)]); err == nil {
		if unit, hasOne := currency.FromRegion(region); hasOne {
			return &Slip{Reason: reason, Right: unit.String()}
		}
	}
	if currencyCode.MatchString(upper) {
		return nil
	}
	return &Slip{Reason: reason, Advice: `Write a code such as "USD" or "EUR".`}
}

func isCurrency(code string) bool {
	_, err := currency.ParseISO(code)
	return err == nil
}

// preferKnown picks the first of some values that the shop has, or else the first.
func (s *Speller) preferKnown(values []string) string {
	for _, value := range values {
		if s.has[s.letters.Apply(value)] {
			return value
		}
	}
	return values[0]
}
