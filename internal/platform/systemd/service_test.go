package systemd_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/goodfaith-dev/goodfaith/internal/platform/systemd"
)

// load writes files under a new folder, for which ROOT stands in their text, and loads a.service from there.
func load(t *testing.T, files map[string]string) (*systemd.Service, error) {
	t.Helper()
	root := t.TempDir()
	for name, text := range files {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, "ROOT", root)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return systemd.Load([]string{filepath.Join(root, "etc"), filepath.Join(root, "lib")}, "a.service")
}

func TestAnEnvironmentFileIsReadAsSystemdReadsIt(t *testing.T) {
	for text, want := range map[string]string{
		"A=u:p@tcp(db:3306)/wp?tls=true&x=1": "u:p@tcp(db:3306)/wp?tls=true&x=1",
		"A=$HOME `id` $(id); b # c":          "$HOME `id` $(id); b # c",
		"  A = a  b \t\r\nB=c":               "a  b",
		`A=it's "so"`:                        `it's "so"`,
		`A=a\\b\nc\ `:                        `a\bnc `,
		"A=a \\\nb":                          "a b",
		"A='a\\b\n#c' ":                      "a\\b\n#c",
		`A="\"\$\\ \n"`:                      `"$\ \n`,
		"A=\"a\\\nb\"":                       "ab",
		`A='a' "b" c`:                        "abc",
		"A='a\nB=b":                          "a\nB=b",
		"A=1\nA=2\n#A=3\n ;A=4\nA\n":         "2",
		"A=1\n=A=2":                          "1",
		"A=1\nexport A=2":                    "1",
		"# it's\nB='\nA=1'\nA=2":             "2",
		"A=1\nA=\nB=2":                       "",
	} {
		service, err := load(t, map[string]string{"lib/a.service": "[Service]\nEnvironmentFile=ROOT/env", "env": text})
		if err != nil {
			t.Fatal(err)
		}
		if got, isSet := service.Variables["A"]; got != want || !isSet {
			t.Errorf("%q gives %q, not %q", text, got, want)
		}
	}
}

func TestDropInsApplyInSystemdsOrder(t *testing.T) {
	got, err := load(t, map[string]string{
		"lib/a.service": "[Service]\nUser=first\nEnvironment=DROPPED=1\nEnvironmentFile=ROOT/env\n" +
			"EnvironmentFile=-ROOT/none\nEnvironmentFile=ROOT/*.more\n[Install]\nUser=elsewhere",
		"lib/a.service.d/1.conf": "[Service]\nUser=hidden",
		"etc/a.service.d/1.conf": "[Service]\nEnvironment=\nEnvironment=FILE=unit ORDER=1",
		"lib/a.service.d/2.conf": "[Service]\nEnvironment=\"ORDER=2 b\" \\\n# note\n  'ESCAPED=\\x41\\s\\\"100%%'",
		"etc/a.service.d/override.conf": "[Service]\nWorkingDirectory = /srv\n" +
			"LoadCredential=wp-config.php:/var/www/wp-config.php\nEnvironment=CONFIG=%d/wp-config.php",
		"etc/a.service.d/override.conf~": "[Service]\nUser=backup",
		"env":                            "FILE=file\nMORE=1",
		"x.more":                         "MORE=2",
	})
	want := &systemd.Service{User: "first", WorkingDirectory: "/srv", Variables: map[string]string{
		"FILE": "file", "MORE": "2", "ORDER": "2 b", "ESCAPED": `A "100%`, "CONFIG": "/var/www/wp-config.php",
	}}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestAMissingUnitIsNoErrorAndAMissingFileIs(t *testing.T) {
	if service, err := load(t, map[string]string{"etc/a.service.d/1.conf": ""}); service != nil || err != nil {
		t.Errorf("got %v and %v", service, err)
	}
	_, err := load(t, map[string]string{"lib/a.service": "[Service]\nEnvironmentFile=ROOT/gone.env"})
	if err == nil || !strings.Contains(err.Error(), "gone.env") {
		t.Errorf("got %v", err)
	}
}
