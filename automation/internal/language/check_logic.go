package language

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

// mostSteps ends the search through a condition's alternatives, which is then given the benefit of the doubt.
const mostSteps = 20_000

// goal is a part of a condition that must be true, or false.
type goal struct {
	node ast.Node
	want bool
}

// possible is what a field can still be: a closed range of numbers, or some of its values.
type possible struct {
	lowest, highest float64
	only, not       []any
	restricted      bool // to only
}

// checkLogic reports a condition, or one alternative in it, that can never hold.
func (c *checker) checkLogic(node ast.Node) {
	steps := 0
	if holds := satisfiable([]goal{{node, true}}, map[string]possible{}, &steps); holds {
		if left, right, isJoin := joined(node); isJoin {
			c.checkLogic(left)
			c.checkLogic(right)
		}
		return
	}
	suggestion := "Its parts contradict each other. Did you mean || in place of &&?"
	if name, _, _, isComparison := comparison(node); isComparison {
		field, _ := fieldNamed(name)
		if suggestion = fmt.Sprintf("%s is from %g to %g.", name, field.lowest,
			field.highest); math.IsInf(field.highest, 1) {
			suggestion = fmt.Sprintf("%s is %g or more.", name, field.lowest)
		}
	} else if left, right, isJoin := joined(node); isJoin {
		before := len(c.problems)
		c.checkLogic(left)
		if c.checkLogic(right); len(c.problems) > before {
			return
		}
	}
	c.report(start(node), suggestion, "%.200s can never hold", node.String())
}

func joined(node ast.Node) (left, right ast.Node, ok bool) {
	if both, isBinary := node.(*ast.BinaryNode); isBinary &&
		slices.Contains([]string{"&&", "and", "||", "or"}, both.Operator) {
		return both.Left, both.Right, true
	}
	return nil, nil, false
}

func negation(node ast.Node) (inner ast.Node, ok bool) {
	if not, isUnary := node.(*ast.UnaryNode); isUnary && (not.Operator == "!" || not.Operator == "not") {
		return not.Node, true
	}
	return nil, false
}

func satisfiable(goals []goal, known map[string]possible, steps *int) bool {
	if *steps++; len(goals) == 0 || *steps > mostSteps {
		return true
	}
	g, rest := goals[0], goals[1:]
	then := func(first ...goal) bool { return satisfiable(append(first, rest...), known, steps) }
	if inner, ok := negation(g.node); ok {
		return then(goal{inner, !g.want})
	}
	switch node := g.node.(type) {
	case *ast.BoolNode:
		return node.Value == g.want && then()
	case *ast.BinaryNode:
		if left, right, ok := joined(node); ok && (node.Operator == "&&" || node.Operator == "and") == g.want {
			return then(goal{left, g.want}, goal{right, g.want})
		} else if ok {
			return then(goal{left, g.want}) || then(goal{right, g.want})
		}
	}
	name, operator, values, ok := comparison(g.node)
	if !ok { // anything else is taken as a fact of its own, which can at least contradict its negation
		name, operator, values = g.node.String(), "in", []any{true}
	}
	if !g.want {
		operator = opposites[operator]
	}
	narrowed, anyLeft := narrow(name, known, operator, values)
	if !anyLeft {
		return false
	}
	known = maps.Clone(known)
	known[name] = narrowed
	return satisfiable(rest, known, steps)
}

var (
	opposites = map[string]string{"<": ">=", "<=": ">", ">": "<=", ">=": "<", "in": "not in", "not in": "in"}
	mirrored  = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "in": "in", "not in": "not in"}
)

// comparison reads a field against fixed values. == and != come back as in and not in.
func comparison(node ast.Node) (name, operator string, values []any, ok bool) {
	binary, isBinary := node.(*ast.BinaryNode)
	if !isBinary {
		return "", "", nil, false
	}
	left, right := binary.Left, binary.Right
	operator = cmp.Or(map[string]string{"==": "in", "!=": "not in"}[binary.Operator], binary.Operator)
	if pathOf(left) == "" && binary.Operator != "in" {
		left, right, operator = right, left, mirrored[operator]
	}
	literals := []ast.Node{right}
	if list, isList := right.(*ast.ArrayNode); isList {
		literals = list.Nodes
	}
	for _, literal := range literals {
		values = append(values, literalValue(literal))
	}
	return pathOf(left), operator, values, pathOf(left) != "" && opposites[operator] != "" &&
		!slices.Contains(values, nil)
}

func literalValue(node ast.Node) any {
	switch node := node.(type) {
	case *ast.IntegerNode:
		return float64(node.Value)
	case *ast.FloatNode:
		return node.Value
	case *ast.StringNode:
		return node.Value
	case *ast.BoolNode:
		return node.Value
	case *ast.UnaryNode:
		if value, isNumber := literalValue(node.Node).(float64); isNumber && node.Operator == "-" {
			return -value
		}
	}
	return nil
}

// narrow applies one comparison to what a field can be, and reports whether anything is left.
func narrow(name string, known map[string]possible, operator string, values []any) (possible, bool) {
	field, exists := fieldNamed(name)
	p, seen := known[name]
	if !seen && exists {
		p.lowest, p.highest = field.lowest, field.highest
	}
	switch operator {
	case "in":
		p.only = slices.DeleteFunc(slices.Clone(values), func(value any) bool {
			return p.restricted && !slices.Contains(p.only, value)
		})
		p.restricted = true
	case "not in":
		p.not = slices.Concat(p.not, values)
	default:
		limit, isNumber := values[0].(float64)
		if !isNumber {
			return p, true
		}
		p.bound(operator, limit)
	}
	lowest, highest := p.lowest, p.highest
	if field.Type == "int" {
		lowest, highest = math.Ceil(lowest), math.Floor(highest)
	}
	return p, lowest <= highest && (!p.restricted || slices.ContainsFunc(p.only, func(value any) bool {
		number, isNumber := value.(float64)
		return !slices.Contains(p.not, value) && (!isNumber || (lowest <= number && number <= highest))
	}))
}

func (p *possible) bound(operator string, limit float64) {
	switch operator {
	case "<":
		p.highest = min(p.highest, math.Nextafter(limit, math.Inf(-1)))
	case "<=":
		p.highest = min(p.highest, limit)
	case ">":
		p.lowest = max(p.lowest, math.Nextafter(limit, math.Inf(1)))
	case ">=":
		p.lowest = max(p.lowest, limit)
	}
}

// checkNumbers takes the operator as it would be with the field on the left.
func (r *proofreading) checkNumbers(fieldSide, fixedSide ast.Node, operator string) {
	r.pairs(fieldSide, fixedSide, func(o operand, fixed literal) {
		value, isNumber := fixed.value.(float64)
		if !isNumber {
			return
		}
		meant, message := meantNumber(o.Field, operator, value, fixed.node)
		if message == "" {
			return
		}
		// The editor replaces one token, and a minus sign is a token of its own.
		suggestion := fmt.Sprintf("Did you mean %s?", plainNumber(meant))
		if value < 0 {
			suggestion = fmt.Sprintf("Write %s.", plainNumber(meant))
		}
		r.checker.report(start(fixed.node), suggestion, "%s %s", o.Name, message)
	})
}

// meantNumber gives no message for a value that suits the field.
func meantNumber(field Field, operator string, value float64, node ast.Node) (meant float64, message string) {
	size, written := math.Abs(value), plainNumber(value)
	_, hasPoint := node.(*ast.FloatNode)
	isShare := (0 < size && size < 1) || (value == 1 && (hasPoint || operator == "=="))
	switch {
	case field.spelling == "percent" && isShare:
		return value * 100, fmt.Sprintf("is a percentage, so %s means %[1]s%%", written)
	case field.spelling == "fraction" && size > 1:
		return value / 100, fmt.Sprintf("is a share of 1, so %s means %s%%", written, plainNumber(value*100))
	case field.Type != "int" || value == math.Trunc(value):
		return 0, ""
	case field.highest == 100 && isShare:
		return math.Round(value * 100), "is a whole number of up to 100, not a share of 1"
	case operator == ">" || operator == "<=":
		meant = math.Floor(value)
	case operator == "<" || operator == ">=":
		meant = math.Ceil(value)
	default:
		meant = math.Round(value)
	}
	return meant, "is a whole number, so it is never " + written
}

// plainNumber leaves out the error of binary fractions, by which 0.07 times 100 is not quite 7.
func plainNumber(value float64) string { return strconv.FormatFloat(value, 'g', 12, 64) }
