// Package wordpress carries the WordPress plugin inside the binary, so that the two always match.
package wordpress

import (
	"archive/zip"
	"bytes"
	"embed"
	"errors"
	"io/fs"
	"time"
)

//go:embed goodfaith
var files embed.FS

// Embedded files have no dates, and some tools refuse a zip's zero date.
var fileDate = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

// Zip packs the plugin as WordPress installs it.
func Zip() ([]byte, error) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	err := fs.WalkDir(files, "goodfaith", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return add(archive, path)
	})
	err = errors.Join(err, archive.Close())
	return packed.Bytes(), err
}

func add(archive *zip.Writer, path string) error {
	content, err := files.ReadFile(path)
	if err != nil {
		return err
	}
	header := &zip.FileHeader{Name: path, Method: zip.Deflate, Modified: fileDate}
	header.SetMode(0o644)
	file, err := archive.CreateHeader(header)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return err
}
