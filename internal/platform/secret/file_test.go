package secret

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAKeyIsReadHoweverItWasSaved(t *testing.T) {
	want := strings.Repeat("k", 32)
	for name, content := range map[string]string{
		"plain":    want + "\n",
		"UTF-8":    "\xef\xbb\xbf" + want + "\r\n",
		"UTF-16LE": "\xff\xfe" + strings.Repeat("k\x00", 32) + "\r\x00\n\x00",
		"UTF-16BE": "\xfe\xff" + strings.Repeat("\x00k", 32),
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, FileName), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if key, err := Load(dir); err != nil || key.text != want {
			t.Errorf("%s: read %q, %v", name, key.text, err)
		}
	}
}
