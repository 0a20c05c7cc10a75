// Package parse turns the text in a shop's tables into values that are safe to keep. Plugins and importers store
// almost anything there, so unreadable text gives a zero value and never an error.
package parse

import (
	"html"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"
	"golang.org/x/text/encoding/charmap"
)

const (
	maxTextBytes = 500
	maxUnits     = 1_000_000_000
	// PHP and importers turn a zero date into a date before this year.
	earliestYear = 1990
)

// Text trims a text, limits its length and makes it valid UTF-8.
func Text(text string) string {
	text = strings.TrimSpace(text)
	if text = text[:min(len(text), maxTextBytes)]; utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}

// Prose is like Text for what people write, such as names. It also repairs UTF-8 that was stored as latin1.
func Prose(text string) string { return Text(repairEncoding(text)) }

// HTML is like Prose for text that WordPress or an importer may have stored with HTML entities.
func HTML(text string) string { return Text(Repair(text)) }

// Repair fixes the encoding of a text and decodes its HTML entities. It does not trim or shorten the text.
func Repair(text string) string {
	text = repairEncoding(text)
	// Without the test for a semicolon, the "&copy" in a link would become a copyright sign.
	if strings.Contains(text, "&") && strings.Contains(text, ";") {
		return html.UnescapeString(text)
	}
	return text
}

func repairEncoding(text string) string {
	const maxLayers = 3
	for range maxLayers {
		better := undoLatin1(text)
		if better == text {
			break
		}
		text = better
	}
	return text
}

// undoLatin1 reverses one reading of UTF-8 as MySQL's latin1, which turns "ü" into "Ã¼". Undamaged text is almost
// never valid UTF-8 when it is encoded as latin1, so it is returned unchanged.
func undoLatin1(text string) string {
	if isASCII(text) {
		return text
	}
	original := make([]byte, 0, len(text))
	for _, r := range text {
		char, known := charmap.Windows1252.EncodeRune(r)
		if r <= 0xFF {
			char, known = byte(r), true
		}
		if !known {
			return text
		}
		original = append(original, char)
	}
	if !utf8.Valid(original) || isFalseRepair(string(original)) {
		return text
	}
	return string(original)
}

// isFalseRepair recognises what undoLatin1 makes of undamaged text such as "CAFÉ®": ASCII text with a single letter
// of a non-Latin script.
func isFalseRepair(decoded string) bool {
	others := []rune(strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return -1
		}
		return r
	}, decoded))
	if len(others) != 1 {
		return false
	}
	isAccent := others[0] >= 0x300 && others[0] <= 0x36F
	return others[0] >= 0x250 && others[0] < 0x800 && !isAccent
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// IsSet is false for the values that plugins store to mean "nothing", such as a blank, "no" or an empty list.
func IsSet(value string) bool {
	switch value {
	case "", "0", "-1", "no", "false", "null", "none", "N;", "b:0;", "a:0:{}", "[]", "{}", `""`:
		return false
	}
	return true
}

// ID reads a whole number.
func ID(text string) int64 {
	if text == "" {
		return 0
	}
	id, _ := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	return id
}

// Time reads a DATETIME in a location, or Unix seconds. The result is in UTC.
func Time(text string, location *time.Location) time.Time {
	if text == "" {
		return time.Time{}
	}
	layout := time.DateTime
	if location == time.UTC && len(text) == len(layout) && text[10] == ' ' {
		layout, text = time.RFC3339, text[:10]+"T"+text[11:]+"Z" // Go parses this layout much faster
	}
	at, err := time.ParseInLocation(layout, text, location)
	if err != nil {
		at = time.Unix(ID(text), 0)
	}
	if at = at.UTC().Truncate(time.Second); at.Year() < earliestYear || at.Year() > 9999 {
		return time.Time{}
	}
	return at
}

// Money reads an amount. It limits the length and the exponent, since arithmetic on 1e999999999 would never end.
func Money(text string) (decimal.Decimal, bool) {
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

// Units reads a quantity and rounds it with WholeUnits.
func Units(text string) int {
	units, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(units) {
		return 0
	}
	return WholeUnits(units)
}

// WholeUnits drops a quantity's sign, which is negative on refunds, and rounds up the fractions that plugins allow.
func WholeUnits(quantity float64) int { return int(math.Ceil(min(math.Abs(quantity), maxUnits))) }
