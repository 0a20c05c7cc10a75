package identity

import (
	"encoding/hex"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Label is a fingerprint of text that needs no folding. Each purpose has values of its own.
func (h *Hasher) Label(purpose, text string) models.Fingerprint {
	return h.fingerprint("label "+purpose, text)
}

// SigningKey is a secret for one purpose, which is the same on every replica.
func (h *Hasher) SigningKey(purpose string) string {
	key := h.sum("signing key", purpose)
	return hex.EncodeToString(key[:])
}
