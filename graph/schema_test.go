package graph

import (
	"bytes"
	"errors"
	"log/slog"
	"strings"
	"testing"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/goodfaith-dev/goodfaith/graph/internal/generated"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/models"
)

func schema() *ast.Schema { return generated.NewExecutableSchema(generated.Config{}).Schema() }

func TestEverythingIsDescribedAndEveryFieldStatesARole(t *testing.T) {
	for name, definition := range schema().Types {
		if definition.BuiltIn {
			continue
		}
		descriptions := map[string]string{name: definition.Description}
		for _, value := range definition.EnumValues {
			descriptions[name+"."+value.Name] = value.Description
		}
		for _, field := range definition.Fields {
			if strings.HasPrefix(field.Name, "__") {
				continue
			}
			descriptions[name+"."+field.Name] = field.Description
			for _, argument := range field.Arguments {
				descriptions[name+"."+field.Name+"("+argument.Name+")"] = argument.Description
			}
			if definition.Kind == ast.Object && neededRole(definition, field) == "" {
				t.Errorf("%s.%s states no role", name, field.Name)
			}
			if name == "Mutation" && neededRole(definition, field) == models.RoleViewer {
				t.Errorf("a viewer may call %s", field.Name)
			}
		}
		for what, description := range descriptions {
			if description == "" {
				t.Errorf("%s has no description", what)
			}
		}
	}
}

func TestAFieldWithNoRoleIsRefusedEvenToAnAdmin(t *testing.T) {
	forgetful := gqlparser.MustLoadSchema(&ast.Source{Input: `type Query { forgotten: Int }`})
	operation := &graphql.OperationContext{Operation: gqlparser.MustLoadQueryWithRules(forgetful, `{ forgotten }`, nil).Operations[0]}
	err := guard{forgetful}.MutateOperationContext(auth.WithKey(t.Context(), &models.APIKey{Role: models.RoleAdmin}), operation)
	if err == nil || !strings.Contains(err.Message, "Query.forgotten states no role") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnknownErrorIsLoggedAndNotShown(t *testing.T) {
	var log bytes.Buffer
	shown := presenter{slog.New(slog.NewTextHandler(&log, nil))}.present(t.Context(), errors.New("disk I/O error"))
	if strings.Contains(shown.Message, "disk") || shown.Extensions["code"] != models.CodeInternal || !strings.Contains(log.String(), "disk I/O error") {
		t.Errorf("shown %v, logged %s", shown, &log)
	}
}
