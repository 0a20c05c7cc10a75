package e2e

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func currentSchema(t *testing.T) (text string) {
	t.Helper()
	files, err := filepath.Glob(kit.Path("graph/schema/*.graphql"))
	for _, file := range files {
		text += read(t, file)
	}
	kit.Must(t, err)
	return text
}

// accepts reports whether every value of one type is a value of another.
func accepts(wide, narrow *ast.Type) bool {
	if (wide.NonNull && !narrow.NonNull) || wide.NamedType != narrow.NamedType {
		return false
	}
	return wide.Elem == nil || accepts(wide.Elem, narrow.Elem)
}

// breaks lists the changes that could stop a client of the old schema from working.
func breaks(oldText, newText string) (found []string) {
	old, now := gqlparser.MustLoadSchema(&ast.Source{Input: oldText}), gqlparser.MustLoadSchema(&ast.Source{Input: newText})
	check := func(holds bool, what ...string) bool {
		if !holds {
			found = append(found, strings.Join(what, " "))
		}
		return holds
	}
	inputs := func(owner string, was, is ast.ArgumentDefinitionList) {
		for _, before := range was {
			after := is.ForName(before.Name)
			check(after != nil && accepts(after.Type, before.Type) && after.DefaultValue.String() == before.DefaultValue.String(), owner, before.Name, "is gone or takes less")
		}
		for _, after := range is {
			check(was.ForName(after.Name) != nil || !after.Type.NonNull || after.DefaultValue != nil, owner, after.Name, "is newly required")
		}
	}
	for name, was := range old.Types {
		is := now.Types[name]
		if !check(is != nil && is.Kind == was.Kind, name, "is gone") {
			continue
		}
		for _, value := range was.EnumValues {
			check(is.EnumValues.ForName(value.Name) != nil, name, value.Name, "is gone")
		}
		if was.Kind == ast.InputObject {
			inputs(name, asArguments(was.Fields), asArguments(is.Fields))
			continue
		}
		for _, before := range was.Fields {
			if after := is.Fields.ForName(before.Name); check(after != nil && accepts(before.Type, after.Type), name, before.Name, "is gone or gives another type") {
				inputs(name+"."+before.Name, before.Arguments, after.Arguments)
				check(roleFor(is, after) == roleFor(was, before), name, before.Name, "needs another role")
			}
		}
	}
	slices.Sort(found)
	return found
}

func asArguments(fields ast.FieldList) (arguments ast.ArgumentDefinitionList) {
	for _, field := range fields {
		arguments = append(arguments, &ast.ArgumentDefinition{Name: field.Name, Type: field.Type, DefaultValue: field.DefaultValue})
	}
	return arguments
}

func roleFor(owner *ast.Definition, field *ast.FieldDefinition) string {
	if access := cmp.Or(field.Directives.ForName("access"), owner.Directives.ForName("access")); access != nil {
		return access.Arguments[0].Value.Raw
	}
	return ""
}

var variableInHelp = regexp.MustCompile(`--[a-z-]+|GOODFAITH_\w+`)

// names lists the rule fields, flags and variables that merchants' rules and scripts may rely on.
func names(t *testing.T) (all []string) {
	t.Helper()
	for _, trigger := range kit.StartSmall(t, kit.SQLiteState).Do(`{ ruleTriggers { trigger fields { name type } } }`).Get("ruleTriggers").List() {
		for _, field := range trigger.Get("fields").List() {
			all = append(all, fmt.Sprint(trigger.Get("trigger"), " ", field.Get("name"), " ", field.Get("type")))
		}
	}
	for _, command := range []string{"demo", "serve", "sync", "explain", "doctor", "export", "import", "backup", "restore", "keys create", "healthcheck"} {
		for _, name := range variableInHelp.FindAllString(succeeds(t, append(strings.Fields(command), "--help")...), -1) {
			all = append(all, command+" "+name)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func TestNothingThatWasReleasedIsTakenAway(t *testing.T) {
	t.Parallel()
	current := names(t)
	for _, release := range releases(t) {
		kit.Equal(t, breaks(read(t, release, "schema.graphql"), currentSchema(t)), nil)
		kit.Equal(t, slices.DeleteFunc(strings.Split(read(t, release, "names.txt"), "\n"), func(name string) bool { return slices.Contains(current, name) }), nil)
	}
}

func TestWhichChangesOfTheSchemaBreak(t *testing.T) {
	t.Parallel()
	const old = `type Query { a(x: Int!, y: I, z: Int = 1): Int  b: [E!]! } enum E { P Q } input I { i: Int }`
	kit.Equal(t, breaks(old, `type Query { a(x: Int, y: I, z: Int = 1, w: Int! = 2): Int!  b: [E!]! c: Int } enum E { P Q R } input I { i: Int j: Int }`), nil)
	kit.Equal(t, breaks(old, `type Query { a(x: Int!, y: I!, z: Int = 2, w: Int!): Int  b: [E]! } enum E { P } input I { i: String j: Int! }`), []string{
		"E Q is gone", "I i is gone or takes less", "I j is newly required", "Query b is gone or gives another type",
		"Query.a w is newly required", "Query.a y is gone or takes less", "Query.a z is gone or takes less",
	})
}
