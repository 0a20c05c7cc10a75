// Package secret holds the installation's key, from which every HMAC and encryption key is derived.
package secret

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
)

const shortestKey = 32

// Key is the installation's secret. It prints as a placeholder, so that it cannot reach a log.
type Key struct{ text string }

// Generate makes a new key.
func Generate() Key { return Key{RandomHex(32)} }

// Parse accepts any text of 32 characters or more, less the white space around it.
func Parse(text string) (Key, error) {
	text = strings.TrimSpace(text)
	if len(text) < shortestKey {
		return Key{}, fmt.Errorf("the secret key has %d characters and needs at least %d: make one with `openssl rand -hex 32`", len(text), shortestKey)
	}
	return Key{text}, nil
}

// Derive gives 32 bytes for one purpose. Changing a purpose's name changes everything stored under it.
func (k Key) Derive(purpose string) []byte {
	mac := hmac.New(sha256.New, []byte(k.text))
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

// Check is a value that is safe to store and tells this key from any other.
func (k Key) Check() string { return hex.EncodeToString(k.Derive("key check")) }

func (Key) String() string { return "[secret]" }

// RandomHex gives that many random bytes, in hexadecimal.
func RandomHex(bytes int) string {
	random := make([]byte, bytes)
	rand.Read(random)
	return hex.EncodeToString(random)
}
