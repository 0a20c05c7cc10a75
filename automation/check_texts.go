package automation

import (
	"fmt"

	"github.com/expr-lang/expr/ast"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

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
		compared := o
		if rulelint.IgnoresCase(pattern) {
			compared.forced = rulelint.LowerCase
		}
		r.reportSlip(o, fixed, r.speller(compared).CheckPattern(pattern))
	})
}

func (r *proofreading) reportSlip(o operand, fixed literal, slip *rulelint.Slip) {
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
