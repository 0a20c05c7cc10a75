package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"path/filepath"

	"golang.org/x/tools/go/gcexportdata"
)

// recordName is an archive that has each package's export data under its import path.
const recordName = "go-names.zip"

func writeRecord(folder string, all []*types.Package) error {
	path := filepath.Join(folder, recordName)
	if _, err := os.Stat(path); err == nil {
		return fmt.Errorf("%s exists, and a release's record never changes", path)
	}
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for _, pkg := range all {
		entry, err := archive.Create(pkg.Path())
		if err != nil {
			return err
		}
		// With no file set there are no positions, which would name the folder that the code was in.
		if err := gcexportdata.Write(entry, nil, pkg); err != nil {
			return err
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o600)
}

func readRecord(folder string) ([]*types.Package, error) {
	content, err := os.ReadFile(filepath.Join(folder, recordName))
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("%s in %s: %w", recordName, folder, err)
	}
	var all []*types.Package
	for _, file := range archive.File {
		entry, err := file.Open()
		if err != nil {
			return nil, err
		}
		pkg, err := gcexportdata.Read(entry, token.NewFileSet(), map[string]*types.Package{}, file.Name)
		if err != nil {
			return nil, fmt.Errorf("%s in %s: %w", recordName, folder, err)
		}
		all = append(all, pkg)
	}
	return all, nil
}
