// Package blocks parses the values that a merchant blocks, and finds the blocks that apply to an order.
package blocks

import (
	"crypto/sha256"
	"encoding/binary"
	"net/netip"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// A wider range would shut out a good part of the world.
	widestIPv4, widestIPv6 = 8, 16
	mostDomainLabels       = 8
)

// KindOf returns the kind of block that can cover a customer's value, or "" if none can.
func KindOf(kinds models.Kinds) models.BlockKind {
	switch {
	case kinds&(models.KindShippingAddress|models.KindBillingAddress) != 0:
		return models.BlockAddress
	case kinds&models.KindPhone != 0:
		return models.BlockPhone
	case kinds&models.KindAccount != 0:
		return models.BlockAccount
	case kinds&models.KindPayment != 0:
		return models.BlockPayment
	}
	return ""
}

// publicKey is the fingerprint of a range or a domain. It needs no secret, since the block has the text too.
func publicKey(kind models.BlockKind, text string) models.Fingerprint {
	return keyOf([]byte(string(kind) + " " + text))
}

func keyOf(kindAndText []byte) models.Fingerprint {
	sum := sha256.Sum256(kindAndText)
	return models.Fingerprint(binary.BigEndian.Uint64(sum[:]))
}

func widestRange(ip netip.Addr) int {
	if ip.Is4() {
		return widestIPv4
	}
	return widestIPv6
}

// rangeKeys returns the key of each range that an address is in. Finding its blocks then takes the same time, however
// many there are.
func rangeKeys(address string) (keys []models.Fingerprint) {
	ip, valid := identity.ParseIP(address)
	if !valid {
		return nil
	}
	kind := append(make([]byte, 0, 64), models.BlockIPRange+" "...)
	for bits := widestRange(ip); bits <= ip.BitLen(); bits++ {
		keys = append(keys, keyOf(netip.PrefixFrom(ip, bits).Masked().AppendTo(kind)))
	}
	return keys
}

// domainKeys returns the keys of an email's domain, and of those above it.
func domainKeys(email string) (keys []models.Fingerprint) {
	_, domain, _ := strings.Cut(email, "@")
	labels := strings.Split(asciiDomain(domain), ".")
	for count := 2; count <= min(len(labels), mostDomainLabels); count++ {
		keys = append(keys, publicKey(models.BlockEmailDomain, strings.Join(labels[len(labels)-count:], ".")))
	}
	return keys
}

// coveringKeys returns a block's own key, and the keys of the ranges or domains that contain its value.
func coveringKeys(block *models.Block) []models.Fingerprint {
	if block.Kind == models.BlockEmailDomain {
		return domainKeys("@" + block.Text)
	}
	keys := []models.Fingerprint{block.Value}
	if prefix, err := netip.ParsePrefix(block.Text); err == nil && block.Kind == models.BlockIPRange {
		for bits := widestRange(prefix.Addr()); bits < prefix.Bits(); bits++ {
			keys = append(keys, publicKey(models.BlockIPRange, netip.PrefixFrom(prefix.Addr(), bits).Masked().String()))
		}
	}
	return keys
}

// PersonalValues lists those of an order's fingerprints that can be blocked.
func PersonalValues(prints models.Fingerprints) []models.Fingerprint {
	values := append([]models.Fingerprint{
		prints.ShippingAddress, prints.BillingAddress, prints.Phone, prints.Account,
	}, prints.Payments...)
	return slices.DeleteFunc(values, func(value models.Fingerprint) bool { return value == 0 })
}

var nouns = map[models.BlockKind]string{
	models.BlockAddress: "address", models.BlockPhone: "phone", models.BlockAccount: "account",
	models.BlockPayment: "payment method", models.BlockIPRange: "IP address", models.BlockEmailDomain: "email's domain",
}

// IsKind reports whether there is such a kind of block.
func IsKind(kind models.BlockKind) bool { return nouns[kind] != "" }

// Describe says what is blocked, and returns no value away: "The address and phone are blocked".
func Describe(found []*models.Block) string {
	var words []string
	for _, block := range found {
		if !slices.Contains(words, nouns[block.Kind]) {
			words = append(words, nouns[block.Kind])
		}
	}
	if len(words) == 1 {
		return "The " + words[0] + " is blocked"
	}
	return "The " + text.List(words, "and") + " are blocked"
}
