package identity

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nyaruka/phonenumbers"
)

// Phone gives a number in E.164, or "" if it is impossible. The country says how to read one with no prefix.
func Phone(number, country string) string {
	parsed, err := phonenumbers.Parse(asciiDigits(number), strings.ToUpper(country))
	if err != nil || !phonenumbers.IsPossibleNumber(parsed) {
		return ""
	}
	// One digit over and over is how people fill in a field that they would rather leave empty.
	if digits := strconv.FormatUint(parsed.GetNationalNumber(), 10); strings.Trim(digits, digits[:1]) == "" {
		return ""
	}
	return phonenumbers.Format(parsed, phonenumbers.E164)
}

// asciiDigits writes the digits of any script as 0 to 9.
func asciiDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf || !unicode.IsDigit(r) {
			return r
		}
		// Unicode keeps each script's digits in a run of ten that begins with zero, and some runs adjoin.
		first := r
		for unicode.IsDigit(first - 1) {
			first--
		}
		return '0' + (r-first)%10
	}, text)
}
