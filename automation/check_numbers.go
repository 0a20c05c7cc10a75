package automation

import (
	"fmt"
	"math"
	"strconv"

	"github.com/expr-lang/expr/ast"
)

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
