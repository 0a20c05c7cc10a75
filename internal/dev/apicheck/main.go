// Command apicheck holds the public packages' exported names to those of every release, with apidiff. It runs in the
// module's root, and reads records in place of old commits, so it needs no history.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"go/types"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/packages"
)

var publicPackages = []string{"./engine", "./models", "./automation", "./graph"}

//go:embed exempt.txt
var exemptList string

func main() {
	release := flag.String("record", "", "write the names into this release's folder, in place of checking them")
	source := flag.String("source", ".", "the folder of the code")
	flag.Parse()
	if err := run(*source, *release); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(source, release string) error {
	current, err := load(source)
	if err != nil {
		return err
	}
	if release != "" {
		return writeRecord(release, current)
	}
	exempt, err := parseExemptions(exemptList)
	if err != nil {
		return err
	}
	folders, err := filepath.Glob("testdata/released/*")
	if err != nil || len(folders) == 0 {
		return errors.New("testdata/released has no release: run this in the module's root")
	}
	var found []string
	for _, folder := range folders {
		released, err := readRecord(folder)
		if err != nil {
			return err
		}
		for _, change := range breaks(released, current, exempt) {
			found = append(found, "release "+filepath.Base(folder)+": "+change)
		}
	}
	if len(found) > 0 {
		return fmt.Errorf("these changes break programs that were written against a release:\n%s",
			strings.Join(found, "\n"))
	}
	return nil
}

func load(source string) ([]*types.Package, error) {
	config := &packages.Config{Dir: source, Mode: packages.NeedName | packages.NeedTypes}
	loaded, err := packages.Load(config, publicPackages...)
	if err != nil {
		return nil, err
	}
	var all []*types.Package
	for _, pkg := range loaded {
		if len(pkg.Errors) > 0 {
			return nil, pkg.Errors[0]
		}
		all = append(all, pkg.Types)
	}
	return all, nil
}
