package ruletext

import (
	"fmt"
	"math"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

const mostListed = 6

// literal gives the value of a constant, with every number as a float, as in JSON.
func literal(node ast.Node) (value any, isLiteral bool) {
	switch node := node.(type) {
	case *ast.IntegerNode:
		return float64(node.Value), true
	case *ast.FloatNode:
		return node.Value, true
	case *ast.StringNode:
		return node.Value, true
	case *ast.BoolNode:
		return node.Value, true
	case *ast.UnaryNode:
		inner, _ := literal(node.Node)
		number, isNumber := inner.(float64)
		return -number, isNumber && node.Operator == "-"
	case *ast.ArrayNode:
		var values []any
		for _, entry := range node.Nodes {
			inner, isLiteral := literal(entry)
			if !isLiteral {
				return nil, false
			}
			values = append(values, inner)
		}
		return values, true
	}
	return nil, false
}

// written gives a value in the unit of a field.
func (r reader) written(path string, value any) string {
	unit := fieldNamed(path).unit
	switch value := value.(type) {
	case bool:
		return either(value, "yes", "no")
	case []any:
		return r.several(path, value, "and")
	case string:
		if value == "" {
			return "blank"
		}
		return "“" + either(unit == constant, Name(value), value) + "”"
	case float64:
		number := strconv.FormatFloat(math.Round(100*value)/100, 'f', -1, 64)
		if unit == money {
			return fmt.Sprintf("%.2f", value) + either(r.currency == "", "", " "+r.currency)
		}
		return number + either(unit == percent, "%", "")
	}
	return "unknown"
}

func (r reader) several(path string, values []any, conjunction string) string {
	if len(values) == 0 {
		return "none"
	}
	var words []string
	for _, value := range values[:min(len(values), mostListed)] {
		words = append(words, r.written(path, value))
	}
	if more := len(values) - mostListed; more > 0 {
		words = append(words, fmt.Sprintf("%d more", more))
	}
	return List(words, conjunction)
}
