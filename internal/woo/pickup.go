package woo

import (
	"slices"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// What the merchant is told. None of it comes from the order.
const (
	pickupAtShop    = "it is the shop's own address"
	pickupInAddress = "the address names a locker or pickup point"
	pickupInMethod  = "the shipping method is a locker or pickup"
	pickupInMeta    = "a carrier's plugin recorded a pickup point"
)

func (b builder) pickupByAddress(address identity.Address, fingerprint models.Fingerprint, company string) string {
	switch {
	case fingerprint == 0:
		return ""
	case slices.Contains(b.shopPrints, fingerprint):
		return pickupAtShop
	case namesPickup(company), namesPickup(address.Line1), namesPickup(address.Line2):
		return pickupInAddress
	}
	return ""
}

// shopPrints are the fingerprints of the shop's own address, with and without its second line.
func (r *Reader) shopPrints(hasher *identity.Hasher) []models.Fingerprint {
	short := r.address
	short.Line2 = ""
	return []models.Fingerprint{hasher.Address(r.address), hasher.Address(short)}
}

func namesPickup(line string) bool {
	words := identity.Words(line)
	for i, word := range words {
		rest := words[i+1:]
		for _, ending := range pickupPhrases[word] {
			follows := len(rest) >= len(ending) && slices.Equal(rest[:len(ending)], ending)
			if follows && !beginsWithStreet(rest[len(ending):]) {
				return true
			}
		}
		if word == "locker" && i == 0 && beginsWithCode(rest) {
			return true
		}
	}
	return false
}

func beginsWithStreet(words []string) bool { return len(words) > 0 && identity.IsStreetWord(words[0]) }

// beginsWithCode is true of "17" and "LDS004", and false of "Lane 5" and "Room Sports".
func beginsWithCode(words []string) bool {
	isNumber := func(word string) bool { return unicode.IsDigit(rune(word[0])) }
	return !beginsWithStreet(words) && slices.ContainsFunc(words[:min(len(words), 2)], isNumber)
}

func pickupByCarrier(r *record) string {
	toHome := false
	for _, line := range r.shipping {
		switch deliveries.find(line.method + " " + fromHTML(line.name)) {
		case deliveryToPickup:
			return pickupInMethod
		case deliveryToHome:
			toHome = true
		case deliveryUnknown:
			if line.hasPickupMeta {
				return pickupInMeta
			}
		}
	}
	// A point that the shopper chose before changing to a home delivery can stay in the meta.
	if !toHome && hasPickupMeta(r) {
		return pickupInMeta
	}
	return ""
}

func hasPickupMeta(r *record) bool {
	for _, row := range r.extras {
		if row.role == rolePickup && isSet(plain(row.value)) {
			return true
		}
	}
	for _, mark := range pickupMarks {
		value := r.rawMeta(mark.key)
		if slices.ContainsFunc(mark.parts, func(part string) bool { return strings.Contains(value, part) }) {
			return true
		}
	}
	return false
}
