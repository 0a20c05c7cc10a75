package identity

import (
	"strconv"
	"strings"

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
