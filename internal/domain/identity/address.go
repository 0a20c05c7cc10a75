package identity

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Address is the part of an address that tells one door from another.
type Address struct {
	Line1, Line2, Postcode, Country string
	// Town counts only where there is no real postcode, since people spell it in many ways.
	Town string
	// Number and Unit are set where the checkout has fields of their own for them.
	Number, Unit string
}

var abbreviations = map[string]string{
	"street": "st", "str": "st", "strasse": "st", "saint": "st",
	"avenue": "ave", "av": "ave", "avenida": "ave", "avda": "ave",
	"road": "rd", "boulevard": "blvd", "bd": "blvd", "drive": "dr", "lane": "ln", "court": "ct", "place": "pl",
	"square": "sq", "terrace": "ter", "terr": "ter", "highway": "hwy", "parkway": "pkwy", "circle": "cir",
	"crescent": "cres", "close": "cl", "gardens": "gdns", "trail": "trl", "mount": "mt", "fort": "ft",
	"building": "bldg", "floor": "fl", "room": "rm",
	"north": "n", "south": "s", "east": "e", "west": "w",
	"northeast": "ne", "northwest": "nw", "southeast": "se", "southwest": "sw",
}

// unitWords only announce the number or letter after them: "Apt 2", "Unit 2" and "#2" are one flat.
var unitWords = map[string]bool{
	"apartment": true, "apt": true, "unit": true, "flat": true, "suite": true, "ste": true,
	"no": true, "nr": true, "number": true,
}

var unaccented = strings.NewReplacer("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ı", "i")

// Fold lower-cases text and takes the accents off its letters.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	// Only these marks are accents. The marks of Indic and Japanese scripts make other letters.
	return unaccented.Replace(strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36F {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text)))
}

func (a Address) folded() string {
	country := strings.ToUpper(strings.TrimSpace(a.Country))
	tokens, place := a.streetTokens(country), realPostcode(a.Postcode, country)
	if len(tokens) == 0 || !a.namesADoor(tokens, place, country) {
		return ""
	}
	if place == "" {
		town := foldStreet(Words(a.Town))
		if fillerTowns[town] {
			return ""
		}
		place = "in " + town
	}
	return foldStreet(tokens) + "|" + place + "|" + country
}

var fillerTowns = map[string]bool{"": true, "na": true, "none": true, "x": true, "0": true}

func foldStreet(tokens []string) string {
	var street strings.Builder
	afterNumber := false
	for i, token := range tokens {
		if unitWords[token] && i+1 < len(tokens) && (isNumber(tokens[i+1]) || len(tokens[i+1]) == 1 || unitWords[tokens[i+1]]) {
			continue
		}
		// Spacing is dropped, but "1 23rd St" must not become "12 3rd St".
		if afterNumber && isNumber(token) {
			street.WriteByte(' ')
		}
		afterNumber = isNumber(token)
		street.WriteString(abbreviate(token))
	}
	return street.String()
}

func abbreviate(word string) string {
	if short, known := abbreviations[word]; known {
		return short
	}
	for _, ending := range []string{"strasse", "street", "str"} {
		if stem, has := strings.CutSuffix(word, ending); has {
			return stem + "st"
		}
	}
	return word
}

// Words folds text, and splits it into runs of letters and runs of digits.
func Words(text string) []string {
	if text == "" {
		return nil
	}
	text = asciiDigits(Fold(text))
	tokens := make([]string, 0, 6)
	start, inDigits := -1, false
	for i, r := range text + " " {
		digit := unicode.IsDigit(r)
		inWord := digit || unicode.IsLetter(r) || unicode.IsMark(r)
		if start >= 0 && (!inWord || digit != inDigits) {
			tokens, start = append(tokens, text[start:i]), -1
		}
		if start < 0 && inWord {
			start, inDigits = i, digit
		}
	}
	return tokens
}

func isNumber(token string) bool {
	first, _ := utf8.DecodeRuneInString(token)
	return unicode.IsDigit(first)
}
