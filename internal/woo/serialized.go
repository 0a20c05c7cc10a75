package woo

import "strings"

// serializedValues gives the numbers and short texts that a key has, at any depth of what PHP has serialised. It does
// not go by the stored lengths, which a change of encoding breaks.
func serializedValues(serialized, key string) (values []string) {
	for _, rest := range strings.Split(serialized, `"`+key+`";`)[1:] {
		value, _, _ := strings.Cut(rest, ";")
		if _, text, isText := strings.Cut(value, `"`); isText {
			values = append(values, strings.TrimSuffix(text, `"`))
		} else if _, number, isNumber := strings.Cut(value, ":"); isNumber {
			values = append(values, number)
		}
	}
	return values
}
