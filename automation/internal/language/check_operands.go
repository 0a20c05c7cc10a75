package language

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

// operand is a field, or an entry of one, as one side of a comparison has it.
type operand struct {
	Field
	forced rulelint.Case // by lower or upper
}

func (o operand) isText() bool { return strings.Contains(o.Type, "string") }

func (o operand) String() string {
	switch o.forced {
	case rulelint.LowerCase:
		return "lower(" + o.Name + ")"
	case rulelint.UpperCase:
		return "upper(" + o.Name + ")"
	default:
		return o.Name
	}
}

// literal is a fixed value on one side of a comparison.
type literal struct {
	node  ast.Node
	value any // as it is compared
}

var forcedCases = map[string]rulelint.Case{"lower": rulelint.LowerCase, "upper": rulelint.UpperCase}

// sources lists the fields and the fixed values that a node's value can come from.
func sources(node, each ast.Node) (operands []operand, literals []literal) {
	if field, isField := fieldNamed(pathOf(node)); isField {
		return []operand{{Field: field}}, nil
	}
	if value := literalValue(node); value != nil {
		return nil, []literal{{node, value}}
	}
	var parts []ast.Node
	switch node := node.(type) {
	case *ast.PointerNode:
		return sources(each, nil)
	case *ast.MemberNode:
		parts = []ast.Node{node.Node}
	case *ast.ArrayNode:
		parts = node.Nodes
	case *ast.ConditionalNode:
		parts = []ast.Node{node.Exp1, node.Exp2}
	case *ast.BuiltinNode:
		return sourcesOfCall(node, each)
	}
	return sourcesOfAll(parts, each)
}

func sourcesOfAll(nodes []ast.Node, each ast.Node) (operands []operand, literals []literal) {
	for _, node := range nodes {
		moreOperands, moreLiterals := sources(node, each)
		operands = append(operands, moreOperands...)
		literals = append(literals, moreLiterals...)
	}
	return operands, literals
}

func sourcesOfCall(call *ast.BuiltinNode, each ast.Node) ([]operand, []literal) {
	if call.Name == "len" || call.Name == "count" {
		return []operand{{Field: Field{Name: call.Name + "(…)", Type: "int"}}}, nil
	}
	operands, literals := sourcesOfAll(call.Arguments, each)
	if forced, changesCase := forcedCases[call.Name]; changesCase {
		for i := range operands {
			operands[i].forced = forced
		}
		for i, fixed := range literals {
			if text, isText := fixed.value.(string); isText {
				literals[i].value = forced.Apply(text)
			}
		}
		return operands, literals
	}
	keepsMeaning := slices.Contains([]string{"abs", "ceil", "floor", "round", "min", "max"}, call.Name)
	if keepsMeaning || (call.Name == "trim" && len(call.Arguments) == 1) {
		return operands, nil
	}
	return nil, nil
}

// pairs calls check for each field on one side of a comparison with each fixed value on the other.
func (r *proofreading) pairs(fieldSide, fixedSide ast.Node, check func(operand, literal)) {
	operands, _ := sources(fieldSide, r.each)
	_, literals := sources(fixedSide, r.each)
	for _, o := range operands {
		for _, fixed := range literals {
			if len(r.checker.problems) < mostWarnings {
				check(o, fixed)
			}
		}
	}
}

func (r *proofreading) checkTexts(fieldSide, fixedSide ast.Node, use rulelint.Use) {
	r.pairs(fieldSide, fixedSide, func(o operand, fixed literal) {
		text, isText := fixed.value.(string)
		switch {
		case isText && o.isText():
			r.reportSlip(o, fixed, r.speller(o).Check(text, use))
		case isText:
			r.checker.report(start(fixed.node), "Leave out the quotes.", "%s is not text, so it is never %.100q",
				o, text)
		case o.isText():
			suggestion := fmt.Sprintf("Put it in quotes: %q.", fixed.node)
			r.checker.report(start(fixed.node), suggestion, "%s is text, so it is never %s", o, fixed.node)
		}
	})
}

func (r *proofreading) checkPattern(fieldSide, patternSide ast.Node) {
	r.pairs(fieldSide, patternSide, func(o operand, fixed literal) {
		pattern, isText := fixed.value.(string)
		if !isText || !o.isText() {
			return
		}
		if !r.affords(pattern) {
			return
		}
		compared := o
		if rulelint.IgnoresCase(pattern) {
			compared.forced = rulelint.LowerCase
		}
		r.reportSlip(o, fixed, r.speller(compared).CheckPattern(pattern))
	})
}

// affords counts a pattern toward the request's limit, and reports whether it may be compiled. A stored rule can have
// a pattern that is over the limit for one condition, if an earlier release saved it.
func (r *proofreading) affords(pattern string) bool {
	size := sizeOfPattern(pattern)
	if size > PatternsPerCondition || r.patternSize+size > PatternsPerRequest {
		return false
	}
	r.patternSize += size
	return true
}

func (r *proofreading) reportSlip(o operand, fixed literal, slip *rulelint.Mistake) {
	if slip == nil {
		return
	}
	suggestion := slip.Advice
	if slip.Right != "" {
		suggestion = fmt.Sprintf("Did you mean %q?", slip.Right)
	}
	when := "will not match"
	if slip.Unseen {
		when = "does not yet match"
	}
	r.checker.report(start(fixed.node), suggestion, "%.100q %s %s: %s", fixed.value, when, o, slip.Reason)
}

// checkCases finds two fields of which one is in lower case and the other in capitals.
func (r *proofreading) checkCases(left, right ast.Node) {
	ones, _ := sources(left, r.each)
	others, _ := sources(right, r.each)
	if len(ones) != 1 || len(others) != 1 || !ones[0].isText() || !others[0].isText() {
		return
	}
	one, other := r.speller(ones[0]).Letters(), r.speller(others[0]).Letters()
	if one != other && one != rulelint.AnyCase && other != rulelint.AnyCase {
		r.checker.report(start(left), "Put both in the same case, with lower or upper.",
			"%s is in %s, and %s is in %s", ones[0], one, others[0], other)
	}
}

// checkOrdering finds customer.segment <= "RISK", which reads as "RISK or worse" and goes by the alphabet.
func (r *proofreading) checkOrdering(fieldSide, fixedSide ast.Node) {
	r.pairs(fieldSide, fixedSide, func(o operand, fixed literal) {
		if o.Values != nil {
			r.checker.report(start(fixed.node), "List the values that you mean, after in.",
				"%s is text, so < and > go by the alphabet", o)
		}
	})
}
