package graph

import (
	"fmt"
	"math"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/goodfaith-dev/goodfaith/graph/internal/api"
	"github.com/goodfaith-dev/goodfaith/models"
)

// pageSize checks the argument first, and gives noPage for a field that has none.
func (s *survey) pageSize(field *ast.Field, arguments map[string]any) int {
	if field.Definition.Arguments.ForName("first") == nil {
		return noPage
	}
	if arguments["first"] == nil {
		return api.DefaultPageSize
	}
	first, _ := graphql.UnmarshalInt(arguments["first"])
	switch {
	case first < 0:
		s.refuse(refusal(models.CodeInvalidInput, "first", "first must be from 0 to %d, not %d", largestPage, first))
	case first > largestPage:
		s.refuse(refusal(models.CodeLimitExceeded, "first", "first is %d, and the limit is %d: follow pageInfo.endCursor for more", first, largestPage))
	default:
		return first
	}
	return 0
}

// checkValue refuses what the validator lets through in variables: an enum value in the wrong letter case, an Int
// that is none, and a list of any length.
func (s *survey) checkValue(path string, kind *ast.Type, value any) {
	if value == nil || s.problem != nil {
		return
	}
	if kind.NamedType == "CheckoutInput" { // an error would leave a sale undecided
		shortenBasket(value)
		return
	}
	if list, isList := value.([]any); isList && kind.Elem != nil {
		if len(list) > longestList {
			s.refuse(refusal(models.CodeLimitExceeded, path, "%s has %d entries, and no list may have over %d", path, len(list), longestList))
		}
		for _, entry := range list {
			s.checkValue(path, kind.Elem, entry)
		}
		return
	}
	switch definition := s.schema.Types[kind.Name()]; {
	case definition.Kind == ast.InputObject:
		object, _ := value.(map[string]any)
		for _, field := range definition.Fields {
			s.checkValue(path+"."+field.Name, field.Type, object[field.Name])
		}
	case definition.Kind == ast.Enum:
		for _, entry := range graphql.CoerceList(value) {
			if definition.EnumValues.ForName(fmt.Sprint(entry)) == nil {
				s.refuse(refusal(models.CodeInvalidInput, path, "%s: %.40q is not a %s; its values are in capitals", path, fmt.Sprint(entry), definition.Name))
			}
		}
	case kind.NamedType == "Int":
		if number, err := graphql.UnmarshalInt64(value); err != nil || number < math.MinInt32 || number > math.MaxInt32 {
			s.refuse(refusal(models.CodeInvalidInput, path, "%s: %.40q is not a whole number of 32 bits", path, fmt.Sprint(value)))
		}
	}
}
