package form

import (
	"regexp"
	"strings"
)

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

var spellings = map[string]string{
	"vip": "VIP", "ip": "IP", "id": "ID", "url": "URL", "api": "API", "hpos": "HPOS", "min": "minimum", "max": "maximum",
	"woopayments": "WooPayments", "paypal": "PayPal",
}

// Label makes words of a name in the schema: "highRate" and "HIGH_RATE" both give "High rate".
func Label(name string) string {
	words := strings.FieldsFunc(strings.ToLower(wordStart.ReplaceAllString(name, "$1 $2")), func(r rune) bool {
		return r == ' ' || r == '_' || r == '-'
	})
	for i, word := range words {
		if spelling, special := spellings[word]; special {
			words[i] = spelling
		}
	}
	label := []rune(strings.Join(words, " "))
	if len(label) == 0 {
		return ""
	}
	return strings.ToUpper(string(label[0])) + string(label[1:])
}

// Title names a field together with its groups: "Returns › High rate".
func Title(path string) string {
	steps := strings.Split(path, ".")
	for i, step := range steps {
		steps[i] = Label(step)
	}
	return strings.Join(steps, " › ")
}

// Unit is what a number counts, as far as its name and type tell. Money is in the given currency.
func (f Field) Unit(currency string) string {
	switch name := strings.ToLower(f.Path); {
	case f.Type == "Decimal":
		return currency
	case strings.Contains(name, "percent"), strings.HasSuffix(name, "rate"), strings.HasSuffix(name, "ratio"):
		return "%"
	}
	return ""
}
