package identity

import (
	"slices"
	"strings"
)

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

// namesADoor is false for an address that may be a whole street.
func (a Address) namesADoor(tokens []string, postcode, country string) bool {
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
