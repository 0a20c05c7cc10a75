package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"testing"
)

// ledgerImporter has the one internal package that the samples import.
type ledgerImporter struct{ t *testing.T }

func (i ledgerImporter) Import(path string) (*types.Package, error) {
	return typeCheck(i.t, path, "package ledger; type Change struct{}"), nil
}

func typeCheck(t *testing.T, path, source string) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := (&types.Config{Importer: ledgerImporter{t}}).Check(path, files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pkg
}

func TestWhichChangesOfGoNamesBreak(t *testing.T) {
	sample := func(source string) []*types.Package {
		const head = `package p; import "example.com/internal/state/ledger"; var _ ledger.Change;`
		return []*types.Package{typeCheck(t, "example.com/p", head+source)}
	}
	const original = `type Key struct{ A int }; func (*Key) Use(ledger.Change) {}
		func Score() {}; func Save(*ledger.Change) {}`
	folder := t.TempDir()
	if err := writeRecord(folder, sample(original)); err != nil {
		t.Fatal(err)
	}
	if writeRecord(folder, nil) == nil {
		t.Error("a record was overwritten")
	}
	released, err := readRecord(folder)
	if err != nil {
		t.Fatal(err)
	}
	expect := func(current []*types.Package, list string, want ...string) {
		t.Helper()
		exempt, err := parseExemptions(list)
		if got := breaks(released, current, exempt); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %q, %v", got, err)
		}
	}
	expect(sample(original+"; func Added() {}"), exemptList)
	expect(nil, "", "p: removed")
	broken := sample(`type Key struct{ A int; B []int }`)
	expect(broken, "", "p.Key.Use: removed", "p.Key: old is comparable, new is not", "p.Save: removed",
		"p.Score: removed")
	expect(broken, "p.Key.Use: takes a Change\np.Save: takes a Change\np.Score: in the way",
		"p.Key: old is comparable, new is not", "p.Score: removed (it needs no internal type, so it cannot be exempt)")
	if _, err := parseExemptions("p.Save"); err == nil {
		t.Error("an exemption needs a reason")
	}
}
