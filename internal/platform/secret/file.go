package secret

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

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
		return Key{}, fmt.Errorf("cannot save the secret key: %w; make the data folder writable, or set GOODFAITH_SECRET_KEY", err)
	}
	return Load(dataDir)
}

func writeTemporary(dir, text string) (string, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", fmt.Errorf("%v", err) //nolint:errorlint // a file in the folder's place must not read as "the key exists"
	}
	file, err := os.CreateTemp(dir, FileName+".*")
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(text)
	return file.Name(), errors.Join(err, file.Sync(), file.Close())
}
