package identity

import (
	"maps"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	streetTypes = slices.Sorted(maps.Keys(streetWords))
	// finalTypes end a street's name. Others, such as "park", can have a second type after them.
	finalTypes = setOf("st rd ave ln dr cl ct pl ter cres blvd hwy pkwy cir trl")
	directions = setOf("n s e w ne nw se sw")
	floorWords = setOf("fl rm bldg")
)

// AddressVariants returns the fingerprints by which a block can match an address that is typed differently. Same has
// the address with a street-type word added or removed, so that "77 North Maple" finds "77 North Maple Street".
// Building has all those spellings without the flat number, and is empty if the address has none.
func (h *Hasher) AddressVariants(address Address) (same, building []models.Fingerprint) {
	folded := address.folded()
	if folded == "" {
		return nil, nil
	}
	place := folded[strings.IndexByte(folded, '|'):]
	fingerprint := func(parts ...[]string) models.Fingerprint {
		return h.fingerprint("address", foldStreet(slices.Concat(parts...))+place)
	}
	tokens := address.streetTokens(strings.ToUpper(strings.TrimSpace(address.Country)))
	before, street, after := splitFlat(tokens, len(Words(address.Line2)))
	hasFlat := len(street) < len(tokens)
	if hasFlat {
		building = append(building, fingerprint(street))
	}
	for _, spelling := range respellings(street) {
		same = append(same, fingerprint(before, spelling, after))
		if hasFlat {
			building = append(building, fingerprint(spelling))
		}
	}
	return same, building
}

// splitFlat separates the house number and the street from a flat that comes before or after them. The last few tokens
// are those of the second line.
func splitFlat(tokens []string, inLine2 int) (before, street, after []string) {
	if len(tokens) > 2 && unitWords[tokens[0]] {
		end := 2
		if len(tokens[end]) == 1 && !isNumber(tokens[end]) { // as in "Flat 2b"
			end++
		}
		if isStreetAddress(tokens[end:]) {
			return tokens[:end], tokens[end:], nil
		}
	}
	for i := 2; i < len(tokens); i++ {
		if isStreetAddress(tokens[:i]) && (i == len(tokens)-inLine2 || beginsFlat(tokens[i:])) {
			return nil, tokens[:i], tokens[i:]
		}
	}
	return nil, tokens, nil
}

// isStreetAddress reports whether there is a number and a name. A direction alone is not a name.
func isStreetAddress(tokens []string) bool {
	isName := func(token string) bool { return !isNumber(token) && len(token) > 1 && !directions[abbreviate(token)] }
	return slices.ContainsFunc(tokens, isNumber) && slices.ContainsFunc(tokens, isName)
}

// beginsFlat is true of "Apt 1", and of a bare "#1" or "1B" at the end of an address.
func beginsFlat(rest []string) bool {
	if unitWords[rest[0]] || floorWords[abbreviate(rest[0])] {
		return len(rest) > 1
	}
	return isNumber(rest[0]) && (len(rest) == 1 || (len(rest) == 2 && len(rest[1]) == 1))
}

// respellings lists a street without its street-type word, and with each type that may have been left out.
func respellings(street []string) (all [][]string) {
	end := len(street)
	if number := slices.IndexFunc(street, isNumber); number > 0 && !isStreetAddress(street[number:]) {
		end = number // the house number follows the name
	} else if end > 2 && directions[abbreviate(street[end-1])] {
		end--
	}
	name, rest := street[:end], street[end:]
	last := abbreviate(name[end-1])
	if short := slices.Concat(name[:end-1], rest); streetWords[last] && isStreetAddress(short) {
		all = append(all, short)
	}
	if finalTypes[last] {
		return all
	}
	for _, kind := range streetTypes {
		all = append(all, slices.Concat(name, []string{kind}, rest))
	}
	return all
}
