package identity

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Address is the part of an address that tells one dwelling from another.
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
var unitWords = setOf("apartment apt unit flat suite ste no nr number")

var unaccented = strings.NewReplacer("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ı", "i")

// Fold lower-cases text and takes the accents off its letters.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	// Only this range of combining marks has accents. The marks of Indic and Japanese scripts make other letters.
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
	if len(tokens) == 0 || !a.namesADwelling(tokens, place, country) {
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
		rest := tokens[i+1:]
		if unitWords[token] && len(rest) > 0 && (isNumber(rest[0]) || len(rest[0]) == 1 || unitWords[rest[0]]) {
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

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	// numberFirst are the countries that write the house number before the street.
	numberFirst = setOf("US CA GB IE AU NZ FR LU ZA IN SG MY PH")
	// britishPostcodes are the countries where a postcode has a few houses, many of which have a name and no number.
	britishPostcodes = setOf("GB GG JE IM")
	numberWords      = setOf("one two three four five six seven eight nine ten")
	houseWords       = setOf("house cottage cottages farm farmhouse lodge barn manor bungalow rectory vicarage croft")
	streetWords      = setOf("st rd ave ln dr cl ct pl sq ter cres gdns blvd hwy pkwy cir trl way grove " +
		"hill row walk mews park green parade rise view gate broadway weg gasse allee platz straat laan")
)

// IsStreetWord reports whether one of the Words of an address is a kind of street, as "lane" is.
func IsStreetWord(word string) bool { return streetWords[abbreviate(word)] }

// IsHouseWord reports whether one of the Words of an address is a kind of house, as "cottage" is.
func IsHouseWord(word string) bool { return houseWords[word] }

// IsUnitWord reports whether one of the Words of an address only announces a number, as "apt" does.
func IsUnitWord(word string) bool { return unitWords[word] }

// NumberComesFirst reports whether a country writes the house number before the street.
func NumberComesFirst(country string) bool { return numberFirst[country] }

// streetTokens are the words of both lines, with the number and the unit where the lines lack them.
func (a Address) streetTokens(country string) []string {
	line1, line2 := Words(a.Line1), Words(a.Line2)
	if len(line1)+len(line2) == 0 {
		return nil
	}
	number := Words(a.Number)
	switch {
	case !isHouseNumber(number) || hasRun(line1, number) || slices.Equal(line2, number):
	case numberFirst[country]:
		line1 = append(number, line1...)
	default:
		line1 = append(line1, number...)
	}
	if unit := Words(a.Unit); len(unit) > 0 && !hasRun(line1, unit) && !hasRun(line2, unit) {
		line1 = append(line1, unit...)
	}
	return append(line1, line2...)
}

// isHouseNumber is false for "s/n", for 0, and for the phone or tax number that a field named "number" may hold.
func isHouseNumber(tokens []string) bool {
	const mostDigits = 6
	digits := ""
	for _, token := range tokens {
		if isNumber(token) {
			digits += token
		}
	}
	return strings.Trim(digits, "0") != "" && len(digits) <= mostDigits
}

func hasRun(tokens, run []string) bool {
	for i := 0; i+len(run) <= len(tokens); i++ {
		if slices.Equal(tokens[i:i+len(run)], run) {
			return true
		}
	}
	return false
}

// namesADwelling is false for an address that may mean a whole street.
func (a Address) namesADwelling(tokens []string, postcode, country string) bool {
	const eircodeLength, shortestBritishPostcode = 7, 5
	switch {
	case slices.ContainsFunc(tokens, isNumber), numberWords[tokens[0]], hasHanNumber(a.Line1 + a.Line2):
		return true
	case country == "IE":
		return len(postcode) == eircodeLength // each has one letter box
	case britishPostcodes[country]:
		return len(postcode) >= shortestBritishPostcode && a.namesAHouse(tokens)
	}
	return false
}

// hasHanNumber finds a house number in Chinese or Japanese numerals, which come before the sign for "number".
func hasHanNumber(text string) bool {
	afterNumeral := false
	for _, r := range text {
		if afterNumeral && strings.ContainsRune("号號番", r) {
			return true
		}
		afterNumeral = strings.ContainsRune("〇一二三四五六七八九十百千", r)
	}
	return false
}

// namesAHouse is true of "Rose Cottage Mill Lane" and "The Willows, Mill Lane", and false of "Manor Farm Road".
func (a Address) namesAHouse(tokens []string) bool {
	for i, token := range tokens {
		rest := tokens[i+1:]
		inStreetName := len(rest) > 0 && (IsStreetWord(rest[0]) || houseWords[rest[0]])
		if houseWords[token] && !inStreetName {
			return true
		}
	}
	firstPart, _, _ := strings.Cut(a.Line1, ",")
	name := Words(firstPart)
	if len(name) == 0 {
		return false
	}
	// A street's name may end in a direction, and a house's may begin with Saint.
	return !slices.ContainsFunc(name[min(1, len(name)-1):], IsStreetWord)
}

// withoutPostcodes are the countries that have no postcodes, so whatever is in the field was made up.
var withoutPostcodes = setOf("AE AG AO AW BF BI BJ BO BS BW BZ CD CF CG CI CK CM CW DJ DM ER FJ GA GD GM GQ GY HK KM " +
	"ML MO MR QA RW SB SC SL SR ST SX SY TD TG TK TL TO TV UG VU YE ZW")

var fillerPostcodes = setOf("123 1234 12345 123456 1234567 11111 111111 99999 999999")

// fillersInUse are the fillers that are also real postcodes.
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
