package wordpress

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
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
