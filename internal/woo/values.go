package woo

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"
)

const (
	longestText = 500 // bytes
	// Earlier dates are what a zero date turns into on its way through PHP or an importer.
	earliestYear = 1990
	mostUnits    = 1_000_000_000
)

// plain makes stored text safe to keep: valid UTF-8, trimmed, of bounded length.
func plain(text string) string {
	text = strings.TrimSpace(text)
	if text = text[:min(len(text), longestText)]; utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}

func parseID(text string) int64 {
	if text == "" {
		return 0
	}
	id, _ := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	return id
}

// parseTime reads a DATETIME or Unix seconds, and gives the zero time for anything else.
func parseTime(text string, location *time.Location) time.Time {
	if text == "" {
		return time.Time{}
	}
	layout := time.DateTime
	if location == time.UTC && len(text) == len(layout) && text[10] == ' ' {
		layout, text = time.RFC3339, text[:10]+"T"+text[11:]+"Z" // which has a far quicker parser
	}
	at, err := time.ParseInLocation(layout, text, location)
	if err != nil {
		at = time.Unix(parseID(text), 0)
	}
	if at = at.UTC().Truncate(time.Second); at.Year() < earliestYear || at.Year() > 9999 {
		return time.Time{}
	}
	return at
}

// parseMoney bounds the length and the exponent, since arithmetic on 1e999999999 would never end.
func parseMoney(text string) (decimal.Decimal, bool) {
	text = strings.TrimSpace(text)
	if text == "" || len(text) > 40 {
		return decimal.Decimal{}, false
	}
	amount, err := decimal.NewFromString(text)
	if err != nil || amount.Exponent() > 20 || amount.Exponent() < -40 {
		return decimal.Decimal{}, false
	}
	return amount, true
}

// parseUnits ignores the sign, which is negative on refunds. A fraction, which plugins allow, counts as a unit.
func parseUnits(text string) int {
	units, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(units) {
		return 0
	}
	return int(math.Ceil(min(math.Abs(units), mostUnits)))
}

func firstTime(times ...time.Time) time.Time {
	for _, at := range times {
		if !at.IsZero() {
			return at
		}
	}
	return time.Time{}
}
