package identity

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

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
