package language

import (
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

// listLookups makes a look-up in a named list ignore letter case, and the space in a postcode.
type listLookups struct{}

func (listLookups) Visit(node *ast.Node) {
	lookup, ok := (*node).(*ast.BinaryNode)
	if !ok || lookup.Operator != "in" || !strings.HasPrefix(pathOf(lookup.Right), "lists.") {
		return
	}
	lookup.Left = &ast.BuiltinNode{Name: "lower", Arguments: []ast.Node{lookup.Left}}
	if isPostcode(lookup.Left) {
		callee := &ast.IdentifierNode{Value: hasPostcodeName}
		ast.Patch(node, &ast.CallNode{Callee: callee, Arguments: []ast.Node{lookup.Right, lookup.Left}})
	}
}

// isPostcode reports whether a node's value comes from a postcode field, other than through a loop.
func isPostcode(node ast.Node) bool {
	operands, _ := sources(node, nil)
	return slices.ContainsFunc(operands, func(o operand) bool { return rulelint.Kind(o.spelling) == rulelint.Postcode })
}

// hasPostcodeName is not part of the language: checkNames refuses it in a condition.
const hasPostcodeName = "hasPostcode"

var hasPostcodeFunction = expr.Function(hasPostcodeName, func(arguments ...any) (any, error) {
	list, _ := arguments[0].(map[string]bool)
	postcode, _ := arguments[1].(string)
	return hasPostcode(list, postcode), nil
}, hasPostcode)

// hasPostcode takes a postcode without spaces, as the fields have it, and also finds an entry with a space in it. The
// entry cannot lose its space when it is stored, since a list does not know whether it holds postcodes or towns.
func hasPostcode(list map[string]bool, postcode string) bool {
	const longestPostcode = 12
	for i := 1; i < len(postcode) && len(postcode) <= longestPostcode; i++ {
		if list[postcode[:i]+" "+postcode[i:]] {
			return true
		}
	}
	return list[postcode]
}
