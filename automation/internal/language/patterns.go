package language

import (
	"regexp/syntax"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
)

// A short pattern can compile to a huge program, since a repeat such as {0,1000} is written out in full. So patterns
// are measured before they are compiled. The unit is about one instruction of the program.
const (
	// PatternsPerCondition is the limit on the sum of the sizes of one condition's patterns.
	PatternsPerCondition = 10_000
	// PatternsPerRequest is the limit on that sum for all conditions of one request.
	PatternsPerRequest = 50_000
)

// PatternSize is what compiling a condition counts toward PatternsPerRequest. A condition with larger patterns than
// PatternsPerCondition is never compiled, so it counts as that limit.
func PatternSize(source string) int {
	if utf8.RuneCountInString(source) > longestCondition {
		return 0
	}
	tree, err := parse(source)
	if err != nil {
		return 0
	}
	return min(measurePatterns(tree.Node).size, PatternsPerCondition)
}

// patternMeter adds up the sizes of a condition's patterns, until they pass the limit.
type patternMeter struct {
	size     int
	tooLarge ast.Node // the pattern that passed the limit, or nil
}

func measurePatterns(condition ast.Node) (meter patternMeter) {
	ast.Walk(&condition, &meter)
	return meter
}

// Visit measures the pattern of a matches operator.
func (m *patternMeter) Visit(node *ast.Node) {
	match, isBinary := (*node).(*ast.BinaryNode)
	if !isBinary || match.Operator != "matches" || m.tooLarge != nil {
		return
	}
	if pattern, isText := match.Right.(*ast.StringNode); isText {
		m.size += sizeOfPattern(pattern.Value)
	}
	if m.size > PatternsPerCondition {
		m.tooLarge = match.Right
	}
}

func (c *checker) checkPatternSizes(condition ast.Node) {
	if meter := measurePatterns(condition); meter.tooLarge != nil {
		c.report(start(meter.tooLarge), "Use * or + in place of a large repeat such as {0,1000}.",
			"the condition's patterns are too large: their size is at least %d, and the limit is %d",
			meter.size, PatternsPerCondition)
	}
}

// sizeOfPattern returns 0 for an invalid pattern, which the compiler then reports.
func sizeOfPattern(pattern string) int {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return 0
	}
	return programSize(tree)
}

// programSize cannot overflow, since the parser refuses nested repeats whose product is over 1,000.
func programSize(tree *syntax.Regexp) int {
	const boundsPerUnit = 32 // each use of a class such as \pL can get its own copy of several hundred ranges
	inner := 0
	for _, part := range tree.Sub {
		inner += programSize(part)
	}
	switch tree.Op {
	case syntax.OpLiteral:
		return len(tree.Rune)
	case syntax.OpCharClass:
		return 1 + len(tree.Rune)/boundsPerUnit
	case syntax.OpConcat:
		return inner
	case syntax.OpRepeat:
		if tree.Max < 0 {
			return max(tree.Min, 1)*inner + 1
		}
		return max(tree.Max*inner+tree.Max-tree.Min, 1)
	case syntax.OpCapture:
		return inner + 2
	default:
		return inner + max(len(tree.Sub), 1)
	}
}
