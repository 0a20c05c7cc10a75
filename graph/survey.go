package graph

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/graph/internal/api"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	noPage          = -1
	assumedListSize = 5
	ceiling         = 1 << 40 // far past every limit, and far from overflow
)

// survey measures an operation, and notes the first thing in it that the key may not do.
type survey struct {
	schema    *ast.Schema
	role      models.Role
	variables map[string]any
	fragments map[fragmentUse]size // so that fragments which spread each other twice do not take exponential time
	perEntry  map[*ast.Field]int
	patterns  int // the size of the regular expressions in the rules that the operation sends
	problem   *gqlerror.Error
}

type fragmentUse struct {
	name string
	page int
}

type size struct {
	depth, cost int
	values      int // not counting those inside lists
}

func (s *survey) refuse(problem *gqlerror.Error) {
	if s.problem == nil {
		s.problem = problem
	}
}

// selections measures a selection set. page is the page size if the set is a connection's.
func (s *survey) selections(set ast.SelectionSet, page int) (total size) {
	for _, selection := range set {
		var part size
		switch selection := selection.(type) {
		case *ast.Field:
			part = s.field(selection, page)
		case *ast.InlineFragment:
			part = s.selections(selection.SelectionSet, page)
		case *ast.FragmentSpread:
			use := fragmentUse{selection.Name, page}
			if _, measured := s.fragments[use]; !measured {
				s.fragments[use] = s.selections(selection.Definition.SelectionSet, page)
			}
			part = s.fragments[use]
		}
		total = size{max(total.depth, part.depth), min(total.cost+part.cost, ceiling),
			min(total.values+part.values, ceiling)}
	}
	return total
}

func (s *survey) field(field *ast.Field, page int) size {
	if field.Name == "__typename" {
		return size{1, 1, 1}
	}
	s.checkRole(field)
	arguments := field.ArgumentMap(s.variables)
	for _, argument := range field.Definition.Arguments {
		s.checkValue(argument.Name, argument.Type, arguments[argument.Name])
	}
	inner := s.selections(field.SelectionSet, s.pageSize(field, arguments))
	measured := size{depth: inner.depth + 1, cost: costArgument(field, "weight", 1), values: 1}
	entries := 1
	switch {
	case field.Definition.Type.Elem == nil:
		measured.values += inner.values
	case page != noPage:
		entries = page
	default:
		entries = costArgument(field, "size", assumedListSize)
	}
	if field.Definition.Type.Elem != nil {
		s.perEntry[field] = inner.values + 1
	}
	// The standard introspection query is deep by design. The validator bounds its recursion, and the budget its size.
	if isIntrospection(field) {
		measured.depth, entries = 1, 1
	}
	measured.cost = min(measured.cost+entries*inner.cost, ceiling)
	return measured
}

func isIntrospection(field *ast.Field) bool {
	return strings.HasPrefix(field.Name, "__") || strings.HasPrefix(field.ObjectDefinition.Name, "__")
}

func (s *survey) checkRole(field *ast.Field) {
	needed := neededRole(field.ObjectDefinition, field.Definition)
	if isIntrospection(field) {
		needed = models.RoleViewer
	}
	switch name := field.ObjectDefinition.Name + "." + field.Name; {
	case needed == "":
		s.refuse(refusal(models.CodeForbidden, "", "%s states no role, so no key may use it", name))
	case !s.role.Covers(needed):
		s.refuse(refusal(models.CodeForbidden, "",
			"%s needs the role %s, and this key has the role %s", name, needed, s.role))
	}
}

func neededRole(parent *ast.Definition, field *ast.FieldDefinition) models.Role {
	for _, directives := range []ast.DirectiveList{field.Directives, parent.Directives} {
		if access := directives.ForName("access"); access != nil {
			return models.Role(access.Arguments.ForName("role").Value.Raw)
		}
	}
	return ""
}

func costArgument(field *ast.Field, name string, fallback int) int {
	if cost := field.Definition.Directives.ForName("cost"); cost != nil {
		if argument := cost.Arguments.ForName(name); argument != nil {
			value, _ := strconv.Atoi(argument.Value.Raw)
			return value
		}
	}
	return fallback
}

// pageSize checks the argument first, and returns noPage for a field that has none.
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
		s.refuse(refusal(models.CodeLimitExceeded, "first",
			"first is %d, and the limit is %d: follow pageInfo.endCursor for more", first, largestPage))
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
			s.refuse(refusal(models.CodeLimitExceeded, path,
				"%s has %d entries, and no list may have over %d", path, len(list), longestList))
		}
		for _, entry := range list {
			s.checkValue(path, kind.Elem, entry)
		}
		return
	}
	switch definition := s.schema.Types[kind.Name()]; {
	case definition.Kind == ast.InputObject:
		object, _ := value.(map[string]any)
		if definition.Name == "RuleInput" {
			s.countPatterns(path, object)
		}
		for _, field := range definition.Fields {
			s.checkValue(path+"."+field.Name, field.Type, object[field.Name])
		}
	case definition.Kind == ast.Enum:
		for _, entry := range graphql.CoerceList(value) {
			if definition.EnumValues.ForName(fmt.Sprint(entry)) == nil {
				s.refuse(refusal(models.CodeInvalidInput, path,
					"%s: %.40q is not a %s; its values are in capitals", path, fmt.Sprint(entry), definition.Name))
			}
		}
	case kind.NamedType == "Int":
		number, err := graphql.UnmarshalInt64(value)
		if err != nil || number < math.MinInt32 || number > math.MaxInt32 {
			s.refuse(refusal(models.CodeInvalidInput, path,
				"%s: %.40q is not a whole number of 32 bits", path, fmt.Sprint(value)))
		}
	}
}

// countPatterns limits the memory that a request's rules take to compile, since its fields run at the same time.
func (s *survey) countPatterns(path string, rule map[string]any) {
	condition, _ := rule["condition"].(string)
	s.patterns += automation.PatternSize(condition)
	if s.patterns > automation.PatternsPerRequest {
		s.refuse(refusal(models.CodeLimitExceeded, path+".condition",
			"the patterns in this request's rules have a size of over %d in all: send fewer rules at once",
			automation.PatternsPerRequest))
	}
}
