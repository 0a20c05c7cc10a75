package wpconfig

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	singleQuoted = strings.NewReplacer(`\\`, `\`, `\'`, `'`)
	// special is an escape or the start of a variable, in double quotes.
	special = regexp.MustCompile(`(?s)\\([0-7]{1,3}|x[[:xdigit:]]{1,2}|u\{[[:xdigit:]]{1,6}\}|.)|` +
		`\{\$|\$[{A-Za-z_[:^ascii:]]`)
	escapes = map[string]string{
		"n": "\n", "r": "\r", "t": "\t", "v": "\v", "e": "\x1b", "f": "\f", `\`: `\`, "$": "$", `"`: `"`,
	}
)

// unquote gives the value of what stands between two quotes.
func unquote(body string, quote byte) (string, kind) {
	switch quote {
	case '\'':
		return singleQuoted.Replace(body), literal
	case '`':
		return "", computed
	}
	result := literal
	text := special.ReplaceAllStringFunc(body, func(found string) string {
		if found[0] != '\\' {
			result = computed
			return ""
		}
		return unescape(found[1:])
	})
	return text, result
}

func unescape(escape string) string {
	number := func(digits string, base int) uint64 {
		value, _ := strconv.ParseUint(digits, base, 32) // the pattern has checked them
		return value
	}
	switch {
	case escapes[escape] != "":
		return escapes[escape]
	case escape[0] >= '0' && escape[0] <= '7':
		return string([]byte{byte(number(escape, 8))})
	case escape[0] == 'x' && len(escape) > 1:
		return string([]byte{byte(number(escape[1:], 16))})
	case escape[0] == 'u' && len(escape) > 1:
		return string(rune(number(escape[2:len(escape)-1], 16)))
	}
	return `\` + escape
}
