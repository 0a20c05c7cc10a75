package identity

import (
	"strings"
	"unicode"
)

// withoutPostcodes are countries whose post uses none, so that whatever is in the field was made up to fill it.
var withoutPostcodes = setOf("AE AG AO AW BF BI BJ BO BS BW BZ CD CF CG CI CK CM CW DJ DM ER FJ GA GD GM GQ GY HK KM " +
	"ML MO MR QA RW SB SC SL SR ST SX SY TD TG TK TL TO TV UG VU YE ZW")

var fillerPostcodes = setOf("123 1234 12345 123456 1234567 11111 111111 99999 999999")

// fillersInUse are the fillers that are also somebody's postcode.
var fillersInUse = setOf("US12345 SE12345 CH1234 SI1234")

// realPostcode gives the postcode without its spacing, or "" if it says nothing of where the address is.
func realPostcode(text, country string) string {
	postcode := strings.Join(Words(text), "")
	if country == "US" && len(postcode) == 9 {
		postcode = postcode[:5] // ZIP+4
	}
	switch {
	case withoutPostcodes[country], !strings.ContainsFunc(postcode, unicode.IsDigit):
	case strings.Trim(postcode, "0") == "", len(postcode) < 3:
	case fillerPostcodes[postcode] && !fillersInUse[country+postcode]:
	default:
		return postcode
	}
	return ""
}
