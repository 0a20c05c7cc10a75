package language

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostWarnings = 20

// Proofreader finds what is allowed in a condition and yet unlikely to do what was meant. It asks for each thing that
// it needs once, so make a new one for each request.
type Proofreader struct {
	known func(rulelint.Kind) (rulelint.Known, error)
	lists func() ([]*models.NamedList, error)

	mu       sync.Mutex
	spellers map[spellerKey]*rulelint.Checker
	verdicts map[string]listVerdict // by the list's name and the fields that are looked up in it

	patternSize int // of all patterns that have been compiled
}

type spellerKey struct {
	field  string
	forced rulelint.Case
}

// NewProofreader takes the sources of the shop's values and of the named lists.
func NewProofreader(
	known func(rulelint.Kind) (rulelint.Known, error),
	lists func() ([]*models.NamedList, error),
) *Proofreader {
	return &Proofreader{
		known: known, lists: sync.OnceValues(lists),
		spellers: map[spellerKey]*rulelint.Checker{}, verdicts: map[string]listVerdict{},
	}
}

// proofreading is the work on one condition.
type proofreading struct {
	*Proofreader
	checker checker
	each    ast.Node            // the list that # goes through
	lookups map[string][]lookup // by the name of the list
	err     error
}

// Warnings takes a condition that Validate accepts, and lists its slips from first to last.
func (p *Proofreader) Warnings(condition string) ([]Problem, error) {
	tree, err := parser.Parse(condition)
	if err != nil {
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	r := &proofreading{Proofreader: p, checker: checker{source: condition}, lookups: map[string][]lookup{}}
	r.walk(tree.Node)
	for _, name := range slices.Sorted(maps.Keys(r.lookups)) {
		r.checkList(name, r.lookups[name])
	}
	warnings := r.checker.problems
	slices.SortStableFunc(warnings, func(a, b Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	warnings = slices.Compact(warnings)
	return warnings[:min(len(warnings), mostWarnings)], r.err
}

var textUses = map[string]rulelint.Use{
	"startsWith": rulelint.Start, "hasPrefix": rulelint.Start, "endsWith": rulelint.End, "hasSuffix": rulelint.End,
	"contains": rulelint.Inside,
}

func (r *proofreading) walk(node ast.Node) {
	var children []ast.Node
	switch node := node.(type) {
	case *ast.UnaryNode:
		children = []ast.Node{node.Node}
	case *ast.BinaryNode:
		r.checkComparison(node.Operator, node.Left, node.Right)
		children = []ast.Node{node.Left, node.Right}
	case *ast.ConditionalNode:
		children = []ast.Node{node.Cond, node.Exp1, node.Exp2}
	case *ast.ArrayNode:
		children = node.Nodes
	case *ast.BuiltinNode:
		children = node.Arguments
		if len(children) != 2 {
			break
		}
		r.checkComparison(node.Name, children[0], children[1])
		if predicate, isLoop := children[1].(*ast.PredicateNode); isLoop {
			r.walk(children[0])
			outer := r.each
			r.each = children[0]
			r.walk(predicate.Node)
			r.each = outer
			return
		}
	}
	for _, child := range children {
		r.walk(child)
	}
}

func (r *proofreading) checkComparison(operator string, left, right ast.Node) {
	if len(r.checker.problems) >= mostWarnings {
		return
	}
	switch use, isPartial := textUses[operator]; {
	case isPartial:
		r.checkTexts(left, right, use)
		r.checkTexts(right, left, rulelint.Around)
		r.checkCases(left, right)
	case operator == "matches":
		r.checkPattern(left, right)
	case operator == "in" && strings.HasPrefix(pathOf(right), "lists."):
		r.noteLookup(left, right)
	case operator == "in" || operator == "==" || operator == "!=":
		r.checkTexts(left, right, rulelint.Whole)
		r.checkTexts(right, left, rulelint.Whole)
		r.checkCases(left, right)
		r.checkNumbers(left, right, "==")
		r.checkNumbers(right, left, "==")
	case mirrored[operator] != "":
		r.checkOrdering(left, right)
		r.checkOrdering(right, left)
		r.checkNumbers(left, right, operator)
		r.checkNumbers(right, left, mirrored[operator])
	}
}

func (r *proofreading) speller(o operand) *rulelint.Checker {
	key := spellerKey{o.Name, o.forced}
	if cached := r.spellers[key]; cached != nil {
		return cached
	}
	if o.Values != nil && !o.open {
		r.spellers[key] = rulelint.OneOf(o.Values, o.forced)
		return r.spellers[key]
	}
	kind := rulelint.Kind(o.spelling)
	known, err := r.known(kind)
	if err != nil {
		r.err = err
		return rulelint.New(kind, rulelint.Known{}, o.forced)
	}
	known.Values = slices.Concat(known.Values, o.Values)
	slices.Sort(known.Values)
	known.Values = slices.Compact(known.Values)
	r.spellers[key] = rulelint.New(kind, known, o.forced)
	return r.spellers[key]
}

// knownOncePaid are the fields that have the same value at every checkout.
var knownOncePaid = []string{
	"order.riskLevel", "order.avs", "order.cvv", "order.threeDSecure", "order.refundedPercent",
}

// WarningsOn is Warnings, after those that follow from the rule's trigger.
func (p *Proofreader) WarningsOn(trigger models.Trigger, condition string) ([]Problem, error) {
	warnings, err := p.Warnings(condition)
	if err != nil || trigger != models.TriggerCheckout {
		return warnings, err
	}
	tree, err := parser.Parse(condition)
	if err != nil {
		return nil, err
	}
	early := tooEarly{checker{source: condition}}
	ast.Walk(&tree.Node, &early)
	warnings = append(early.problems, warnings...)
	return warnings[:min(len(warnings), mostWarnings)], nil
}

type tooEarly struct{ checker }

// Visit reports a field that no checkout can know.
func (c *tooEarly) Visit(node *ast.Node) {
	if path := pathOf(*node); slices.Contains(knownOncePaid, path) {
		c.report(start(*node), "Use the trigger ORDER_ACCEPTED.", "%s is not known until the order is paid", path)
	}
}
