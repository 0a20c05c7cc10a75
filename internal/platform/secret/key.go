// Package secret holds the installation's key, from which every HMAC and encryption key is derived.
package secret

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const shortestKey = 32

// Key is the installation's secret. It prints as a placeholder, so that it cannot reach a log.
type Key struct{ text string }

func Generate() Key { return Key{RandomHex(32)} }

// Parse accepts any text of 32 characters or more, less the white space around it.
func Parse(text string) (Key, error) {
	text = strings.TrimSpace(text)
	if len(text) < shortestKey {
		return Key{}, fmt.Errorf("the secret key has %d characters and needs at least %d: "+
			"make one with `openssl rand -hex 32`", len(text), shortestKey)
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

func (k Key) sealer() cipher.AEAD {
	block, _ := aes.NewCipher(k.Derive("encryption")) // fails only for a key of the wrong length
	sealer, _ := cipher.NewGCMWithRandomNonce(block)
	return sealer
}

// Seal encrypts text for storing.
func (k Key) Seal(text string) []byte { return k.sealer().Seal(nil, nil, []byte(text), nil) }

func (k Key) Unseal(sealed []byte) (string, error) {
	text, err := k.sealer().Open(nil, nil, sealed, nil)
	if err != nil {
		return "", fmt.Errorf("a stored secret is damaged: %w", err)
	}
	return string(text), nil
}

// FileName is the key's name in the data folder.
const FileName = "secret.key"

// Load reads the key in a data folder. The error wraps fs.ErrNotExist if there is none.
func Load(dataDir string) (Key, error) {
	path := filepath.Join(dataDir, FileName)
	text, err := os.ReadFile(path)
	if err == nil { // Notepad and PowerShell can save a restored key with a byte-order mark, and as UTF-16
		text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	}
	if err != nil {
		return Key{}, fmt.Errorf("cannot read the secret key: %w", err)
	}
	key, err := Parse(string(text))
	if err != nil {
		return Key{}, fmt.Errorf("%s: %w", path, err)
	}
	return key, nil
}

// Save writes the key to a data folder, unless one is there, and returns the key that the folder then holds.
func (k Key) Save(dataDir string) (Key, error) {
	// Linking a finished file into place means that no reader sees half a key, and no key is ever replaced.
	temporary, err := writeTemporary(dataDir, k.text+"\n")
	if err == nil {
		defer os.Remove(temporary)
		err = os.Link(temporary, filepath.Join(dataDir, FileName))
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return Key{}, fmt.Errorf("cannot save the secret key: %w; make the data folder writable, "+
			"or set GOODFAITH_SECRET_KEY", err)
	}
	return Load(dataDir)
}

func writeTemporary(dir, text string) (string, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		// A file in the folder's place must not read as "the key exists", so the error is not wrapped.
		return "", errors.New(err.Error())
	}
	file, err := os.CreateTemp(dir, FileName+".*")
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(text)
	return file.Name(), errors.Join(err, file.Sync(), file.Close())
}
