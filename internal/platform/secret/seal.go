package secret

import (
	"crypto/aes"
	"crypto/cipher"
	"fmt"
)

func (k Key) sealer() cipher.AEAD {
	block, _ := aes.NewCipher(k.Derive("encryption")) // fails only for a key of the wrong length
	sealer, _ := cipher.NewGCMWithRandomNonce(block)
	return sealer
}

// Seal encrypts text for storing.
func (k Key) Seal(text string) []byte { return k.sealer().Seal(nil, nil, []byte(text), nil) }

// Unseal reverses Seal.
func (k Key) Unseal(sealed []byte) (string, error) {
	text, err := k.sealer().Open(nil, nil, sealed, nil)
	if err != nil {
		return "", fmt.Errorf("a stored secret is damaged: %w", err)
	}
	return string(text), nil
}
