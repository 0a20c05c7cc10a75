package automation

import (
	"slices"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/goodfaith-dev/goodfaith/models"
)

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
