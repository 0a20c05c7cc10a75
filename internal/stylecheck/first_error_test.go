// Package stylecheck tests the source for mistakes that no linter of ours knows.
package stylecheck

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// harmless are the functions that give an error and do nothing else.
var harmless = regexp.MustCompile(`^([cC]heck.*|[vV]alidate.*|within|atMost|below|New|Errorf|Invalid|NoSuch.*|Err|Or)$`)

// finder looks for cmp.Or(write(), write()): Go evaluates every argument, so the second runs though the first failed.
// It goes by names, since loading the types of the whole module would take a minute.
type finder struct{ givesError map[string]bool }

func newFinder(files []*ast.File) finder {
	f := finder{map[string]bool{}}
	for _, file := range files {
		for _, declaration := range file.Decls {
			function, ok := declaration.(*ast.FuncDecl)
			if ok && function.Type.Results.NumFields() == 1 && nameOf(function.Type.Results.List[0].Type) == "error" {
				f.givesError[function.Name.Name] = true
			}
		}
	}
	return f
}

func nameOf(expression ast.Expr) string {
	switch e := expression.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

func argumentsOfOr(node ast.Node) []ast.Expr {
	if call, ok := node.(*ast.CallExpr); ok {
		if function, ok := call.Fun.(*ast.SelectorExpr); ok && nameOf(function.X) == "cmp" && nameOf(function) == "Or" {
			return call.Args
		}
	}
	return nil
}

func (f finder) isError(expression ast.Expr) bool {
	if call, ok := expression.(*ast.CallExpr); ok {
		return f.givesError[nameOf(call.Fun)]
	}
	name := nameOf(expression)
	return name == "err" || name == "Error" || strings.HasSuffix(name, "Err")
}

func hasEffects(expression ast.Expr) bool {
	if field, ok := expression.(*ast.SelectorExpr); ok { // as in db.Exec(…).Error
		expression = field.X
	}
	call, ok := expression.(*ast.CallExpr)
	return ok && !harmless.MatchString(nameOf(call.Fun))
}

func (f finder) find(file *ast.File) (found []token.Pos) {
	ast.PreorderStack(file, nil, func(node ast.Node, around []ast.Node) bool {
		if _, cleansUp := node.(*ast.DeferStmt); cleansUp {
			return false
		}
		arguments := argumentsOfOr(node)
		if len(arguments) < 2 || !slices.ContainsFunc(arguments, f.isError) {
			return true
		}
		if slices.ContainsFunc(arguments[1:], hasEffects) || gathersInALoop(arguments[0], around) {
			found = append(found, node.Pos())
		}
		return true
	})
	return found
}

// gathersInALoop spots err = cmp.Or(err, …), after which a loop goes on to its next write.
func gathersInALoop(first ast.Expr, around []ast.Node) bool {
	assignment, ok := around[len(around)-1].(*ast.AssignStmt)
	if !ok || assignment.Tok != token.ASSIGN || nameOf(assignment.Lhs[0]) != nameOf(first) {
		return false
	}
	return slices.ContainsFunc(around, func(node ast.Node) bool {
		_, counts := node.(*ast.ForStmt)
		_, ranges := node.(*ast.RangeStmt)
		return counts || ranges
	})
}

func TestNothingGoesOnAfterAnError(t *testing.T) {
	positions := token.NewFileSet()
	var files []*ast.File
	err := fs.WalkDir(os.DirFS("../.."), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == ".git"):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || entry.Name() == "generated.go" || strings.HasSuffix(path, "_templ.go"):
			return nil
		}
		file, err := parser.ParseFile(positions, filepath.Join("../..", path), nil, parser.SkipObjectResolution)
		files = append(files, file)
		return err
	})
	if err != nil || len(files) < 100 {
		t.Fatalf("read %d files: %v", len(files), err)
	}
	finder := newFinder(files)
	for _, file := range files {
		for _, at := range finder.find(file) {
			t.Errorf("%s: this goes on after an error: return at the first", positions.Position(at))
		}
	}
}

func TestTheFinderTellsWritesFromFallbacks(t *testing.T) {
	for body, mistakes := range map[string]int{
		`return cmp.Or(save(), save())`:                         1,
		`return cmp.Or(err, db.Exec("x").Error)`:                1,
		`for range 2 { e := save(); err = cmp.Or(err, e) }`:     1,
		`return cmp.Or(save(), err)`:                            0,
		`return cmp.Or(err, errors.New("x"))`:                   0,
		`name = cmp.Or(name, os.Getenv("x"))`:                   0,
		`defer func() { err = cmp.Or(err, file.Close()) }()`:    0,
		`for range 2 { name = cmp.Or(name, order.Name) }`:       0,
		`return cmp.Or(checkOne(), checkTheOther(), ctx.Err())`: 0,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func save() error { "+body+" }", 0)
		if err != nil {
			t.Fatal(err)
		}
		if found := newFinder([]*ast.File{file}).find(file); len(found) != mistakes {
			t.Errorf("%s has %d mistakes, and %d were found", body, mistakes, len(found))
		}
	}
}
