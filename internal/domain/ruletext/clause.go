package ruletext

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

// relations are the words for each operator. A false comparison is described by its opposite.
var relations = map[string]struct{ ifTrue, ifFalse string }{
	"<":          {"is under", "is not under"},
	"<=":         {"is at most", "is over"},
	">":          {"is over", "is not over"},
	">=":         {"is at least", "is under"},
	"==":         {"is the same as", "is not"},
	"contains":   {"contains", "does not contain"},
	"startsWith": {"starts with", "does not start with"},
	"endsWith":   {"ends with", "does not end with"},
	"matches":    {"fits the pattern", "does not fit the pattern"},
}

var mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}

// Clause says what one comparison found: "the trust score is 42, which is not under 30".
func Clause(clause models.Clause, currency string) string {
	r := reader{clause, currency}
	if clause.Holds == nil {
		return r.asWritten("could not be worked out")
	}
	if tree, err := parser.Parse(clause.Source); err == nil {
		if sentence := r.finding(tree.Node, *clause.Holds); sentence != "" {
			return sentence
		}
	}
	return r.asWritten(either(*clause.Holds, "holds", "does not hold"))
}

type reader struct {
	models.Clause
	currency string
}

// asWritten quotes a clause with arithmetic or functions in it, since the source is clearer than a paraphrase.
func (r reader) asWritten(outcome string) string {
	var seen []string
	for _, value := range r.Values {
		seen = append(seen, r.statement(value.Field))
	}
	sentence := "“" + r.Source + "” " + outcome
	if len(seen) > 0 {
		sentence += ", as " + text.List(seen, "and")
	}
	return sentence
}

// finding puts a clause into words. It returns "" for a form that it does not know.
func (r reader) finding(node ast.Node, holds bool) string {
	switch node := node.(type) {
	case *ast.BoolNode:
		return either(holds, "the rule applies every time", "the rule never applies")
	case *ast.UnaryNode:
		if node.Operator == "!" || node.Operator == "not" {
			return r.finding(node.Node, !holds)
		}
	case *ast.MemberNode:
		if r.isField(node) {
			return r.statement(node.String())
		}
	case *ast.BinaryNode:
		switch node.Operator {
		case "in":
			return r.membership(node.Left, node.Right, holds)
		case "!=":
			return r.comparison(node.Left, "==", node.Right, !holds)
		}
		return r.comparison(node.Left, node.Operator, node.Right, holds)
	}
	return ""
}

func (r reader) comparison(left ast.Node, operator string, right ast.Node, holds bool) string {
	if !r.isField(left) {
		left, operator, right = right, mirrored[operator], left
	}
	words, known := relations[operator]
	if !known || !r.isField(left) {
		return ""
	}
	path := left.String()
	fact, relation := r.statement(path), either(holds, words.ifTrue, words.ifFalse)
	if r.isField(right) {
		other := right.String()
		if operator == "==" && !holds {
			relation = "differs from"
		}
		return fact + ", which " + relation + " " + fieldNamed(other).name + " (" + r.seen(other) + ")"
	}
	limit, isLiteral := literal(right)
	_, isFlag := limit.(bool)
	switch {
	case !isLiteral:
		return ""
	case isFlag, operator == "==" && holds, operator == ">" && limit == 0.0:
		return fact // the comparison would add nothing
	}
	return fact + ", which " + relation + " " + r.written(path, limit)
}

func (r reader) membership(member, among ast.Node, holds bool) string {
	if value, isLiteral := literal(member); isLiteral && r.isField(among) {
		path := among.String()
		return fieldNamed(path).name + either(holds, " include ", " do not include ") + r.written(path, value)
	}
	if !r.isField(member) {
		return ""
	}
	path := member.String()
	if list, isList := strings.CutPrefix(among.String(), "lists."); isList {
		return r.statement(path) + ", which " + either(holds, "is", "is not") + " on the list “" + list + "”"
	}
	value, _ := literal(among)
	choices, areChoices := value.([]any)
	switch {
	case !areChoices:
		return ""
	case holds:
		return r.statement(path)
	}
	return r.statement(path) + ", which is not " + r.several(path, choices, "or")
}

func (r reader) isField(node ast.Node) bool {
	return slices.ContainsFunc(r.Values, func(value models.ClauseValue) bool { return value.Field == node.String() })
}

// valueOf decodes a field's stored value. A value that was truncated is returned as text.
func (r reader) valueOf(path string) (value any) {
	for _, seen := range r.Values {
		if seen.Field == path && json.Unmarshal([]byte(seen.Value), &value) != nil {
			return seen.Value + "…"
		}
	}
	return value
}

func (r reader) seen(path string) string { return r.written(path, r.valueOf(path)) }

// statement says what a field was.
func (r reader) statement(path string) string {
	switch value := r.valueOf(path).(type) {
	case bool:
		if before, rest, known := strings.Cut(facts[path], "["); known {
			negation, after, _ := strings.Cut(rest, "]")
			return before + either(value, "", negation) + after
		}
	case []any:
		return fieldNamed(path).name + " are " + r.seen(path)
	}
	return fieldNamed(path).name + " is " + r.seen(path)
}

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
	return text.List(words, conjunction)
}
