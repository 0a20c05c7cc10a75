package identity

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Address is the part of an address that tells one door from another.
type Address struct{ Line1, Line2, Postcode, Country string }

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
	street := foldStreet(words(a.Line1 + " " + a.Line2))
	if street == "" {
		return ""
	}
	country := strings.ToUpper(strings.TrimSpace(a.Country))
	postcode := strings.Join(words(a.Postcode), "")
	if country == "US" && len(postcode) == 9 {
		postcode = postcode[:5] // ZIP+4
	}
	return street + "|" + postcode + "|" + country
}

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

// words splits text into runs of letters and runs of digits.
func words(text string) []string {
	text = Fold(text)
	var tokens []string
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
