package wordpress

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"regexp"
	"testing"
)

// Embedding leaves out files whose names begin with a dot or an underscore.
func TestTheZipHasEveryFileOfThePluginAndTheLicence(t *testing.T) {
	packed, err := Zip()
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	expect := func(inZip, onDisk string) error {
		want, err := os.ReadFile(onDisk)
		if got, _ := fs.ReadFile(archive, inZip); !bytes.Equal(got, want) {
			t.Errorf("the zip's %s is not %s", inZip, onDisk)
		}
		return err
	}
	err = fs.WalkDir(os.DirFS("."), "goodfaith", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return expect(path, path)
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := expect("goodfaith/LICENSE", "../LICENSE"); err != nil {
		t.Fatal(err)
	}
}

func TestTheReadmeAgreesWithThePluginsHeader(t *testing.T) {
	field := func(file, name string) string {
		text, err := files.ReadFile("goodfaith/" + file)
		match := regexp.MustCompile(`(?m)^(?: \* )?` + name + `: (.+)$`).FindSubmatch(text)
		if err != nil || match == nil {
			t.Fatalf("%s has no %s: %v", file, name, err)
		}
		return string(match[1])
	}
	names := map[string]string{
		"Stable tag": "Version", "Requires at least": "Requires at least", "Requires PHP": "Requires PHP",
		"License": "License",
	}
	for inReadme, inHeader := range names {
		if got, want := field("readme.txt", inReadme), field("goodfaith.php", inHeader); got != want {
			t.Errorf("the readme's %s is %s, and not %s", inReadme, got, want)
		}
	}
}
