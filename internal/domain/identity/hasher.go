// Package identity turns emails, addresses, phones, cards and devices into keyed hashes that compare equal however
// the value was typed. The hashes are stored, so a change to any folding here changes who is linked.
package identity

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash"
	"net/netip"
	"strconv"
	"strings"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Hasher makes customer ids and fingerprints. Each method gives the zero value for a blank or unusable input.
// It is safe for concurrent use.
type Hasher struct {
	macs      sync.Pool
	phones    fingerprintCache
	addresses fingerprintCache
}

type pooledMAC struct {
	hash.Hash
	buffer []byte
}

// NewHasher makes a Hasher under the installation's key.
func NewHasher(key secret.Key) *Hasher {
	derived := key.Derive("identity")
	return &Hasher{macs: sync.Pool{New: func() any { return &pooledMAC{Hash: hmac.New(sha256.New, derived)} }}}
}

func (h *Hasher) sum(kind, value string) (sum [sha256.Size]byte) {
	mac := h.macs.Get().(*pooledMAC) //nolint:forcetypeassert // the pool holds nothing else
	defer h.macs.Put(mac)
	mac.Reset()
	mac.buffer = append(append(append(mac.buffer[:0], kind...), 0), value...)
	mac.Write(mac.buffer)
	copy(sum[:], mac.Sum(mac.buffer[:0]))
	return sum
}

func (h *Hasher) fingerprint(kind, value string) models.Fingerprint {
	if value == "" {
		return 0
	}
	sum := h.sum(kind, value)
	return models.Fingerprint(binary.BigEndian.Uint64(sum[:]))
}

// CustomerID is the id of the customer with a billing email.
func (h *Hasher) CustomerID(email string) string {
	if email = Email(email); email == "" {
		return ""
	}
	sum := h.sum("customer", email)
	return hex.EncodeToString(sum[:16])
}

// Mailbox is the same for every alias of one mailbox.
func (h *Hasher) Mailbox(email string) models.Fingerprint {
	return h.fingerprint("mailbox", mailbox(Email(email)))
}

// Address is the same for every spelling of one street address.
func (h *Hasher) Address(address Address) models.Fingerprint {
	parts := []string{
		address.Line1, address.Line2, address.Postcode, address.Country, address.Town, address.Number, address.Unit,
	}
	return h.addresses.get(parts, func() models.Fingerprint { return h.fingerprint("address", address.folded()) })
}

// Phone is the same for every spelling of one number. The country says how to read a number with no prefix.
func (h *Hasher) Phone(number, country string) models.Fingerprint {
	return h.phones.get([]string{number, country}, func() models.Fingerprint {
		return h.fingerprint("phone", Phone(number, country))
	})
}

// Card takes the fingerprint that a payment processor gives to a card.
func (h *Hasher) Card(fingerprint string) models.Fingerprint {
	return h.fingerprint("card", strings.TrimSpace(fingerprint))
}

// Token takes a gateway's token for a saved payment method.
func (h *Hasher) Token(token string) models.Fingerprint {
	return h.fingerprint("token", strings.TrimSpace(token))
}

// Payer takes the email of a PayPal account.
func (h *Hasher) Payer(email string) models.Fingerprint {
	return h.fingerprint("payer", Email(email))
}

// OrderKey takes the secret that WooCommerce gives each order.
func (h *Hasher) OrderKey(key string) models.Fingerprint {
	return h.fingerprint("order key", strings.TrimSpace(key))
}

// Account takes the id of a WordPress user, which is 0 for a guest.
func (h *Hasher) Account(id int64) models.Fingerprint {
	if id <= 0 {
		return 0
	}
	return h.fingerprint("account", strconv.FormatInt(id, 10))
}

// IP gives nothing for a loopback, private or link-local address, which is the shop's own proxy or network.
func (h *Hasher) IP(text string) models.Fingerprint {
	ip, ok := ParseIP(text)
	if !ok || !ip.IsGlobalUnicast() || ip.IsPrivate() {
		return 0
	}
	return h.fingerprint("ip", ip.String())
}

// UserAgent takes a browser's description of itself.
func (h *Hasher) UserAgent(agent string) models.Fingerprint {
	return h.fingerprint("agent", strings.TrimSpace(agent))
}

// Device takes an IP address and the user agent that came from it, which may be blank.
func (h *Hasher) Device(ipText, agent string) models.Fingerprint {
	ip, ok := ParseIP(ipText)
	if !ok {
		return 0
	}
	return h.fingerprint("device", ip.String()+" "+strings.TrimSpace(agent))
}

// ParseIP reads an address as proxies pass it on: alone, with a port, or first in a list.
func ParseIP(text string) (netip.Addr, bool) {
	text, _, _ = strings.Cut(text, ",")
	if text = strings.TrimSpace(text); text == "" {
		return netip.Addr{}, false
	}
	ip, err := netip.ParseAddr(text)
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		ip = withPort.Addr()
	}
	return ip.Unmap().WithZone(""), ip.IsValid() && !ip.IsUnspecified()
}

// Network returns as much of an IP address as is ever kept.
func Network(text string) string {
	address, valid := ParseIP(text)
	switch {
	case !valid:
		return ""
	case address.Is6():
		return netip.PrefixFrom(address, 48).Masked().String()
	}
	return netip.PrefixFrom(address, 24).Masked().String()
}

// Label is a fingerprint of text that needs no folding. Each purpose has values of its own.
func (h *Hasher) Label(purpose, text string) models.Fingerprint {
	return h.fingerprint("label "+purpose, text)
}

// SigningKey is a secret for one purpose, which is the same on every replica.
func (h *Hasher) SigningKey(purpose string) string {
	key := h.sum("signing key", purpose)
	return hex.EncodeToString(key[:])
}

const cacheSize = 50_000

// fingerprintCache keeps recent fingerprints that are slow to normalise, since customers repeat them on each order.
type fingerprintCache struct {
	mu     sync.Mutex
	prints map[string]models.Fingerprint
}

func (m *fingerprintCache) get(parts []string, compute func() models.Fingerprint) models.Fingerprint {
	// The key is a copy, since the parts may be cut from far longer strings, which must not be kept alive.
	key := make([]byte, 0, 128)
	for _, part := range parts {
		key = append(binary.AppendUvarint(key, uint64(len(part))), part...)
	}
	m.mu.Lock()
	value, known := m.prints[string(key)]
	m.mu.Unlock()
	if known {
		return value
	}
	value = compute()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.prints == nil || len(m.prints) >= cacheSize {
		m.prints = map[string]models.Fingerprint{}
	}
	m.prints[string(key)] = value
	return value
}
