package language

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// clause is one comparison of a condition. expr keeps no trace of values, so each is compiled and run by itself.
type clause struct {
	source  string
	program *vm.Program
	fields  []Field
	negated bool
}

// splitClauses lists the comparisons from left to right. negated is set inside a negated group, as in !(a && b).
func splitClauses(node ast.Node, negated bool) []clause {
	inner, _ := negation(node)
	if _, _, negatesSeveral := joined(inner); negatesSeveral {
		return splitClauses(inner, !negated)
	}
	if left, right, isJoin := joined(node); isJoin {
		return append(splitClauses(left, negated), splitClauses(right, negated)...)
	}
	c := clause{source: node.String(), negated: negated}
	if lookup, isBinary := inner.(*ast.BinaryNode); isBinary && lookup.Operator == "in" {
		c.source = fmt.Sprintf("%s not in %s", lookup.Left, lookup.Right)
	}
	c.program, _ = compileProgram(node.String())
	ast.Walk(&node, &c)
	return []clause{c}
}

// Visit gathers the fields that the clause refers to.
func (c *clause) Visit(node *ast.Node) {
	field, isField := fieldNamed(pathOf(*node))
	if isField && !slices.ContainsFunc(c.fields, func(other Field) bool { return other.Name == field.Name }) {
		c.fields = append(c.fields, field)
	}
}

// Explain runs every clause, also those that the whole condition did not need.
func (c *Condition) Explain(e *Env) []models.Clause {
	explained := make([]models.Clause, len(c.clauses))
	for i, clause := range c.clauses {
		explained[i].Source, explained[i].Negated = clause.source, clause.negated
		if clause.program != nil {
			if holds, err := run(clause.program, e); err == nil {
				explained[i].Holds = &holds
			}
		}
		for _, field := range clause.fields {
			text, _ := json.Marshal(reflect.ValueOf(e).Elem().FieldByIndex(field.index).Interface())
			if string(text) == "null" {
				text = []byte("[]")
			}
			explained[i].Values = append(explained[i].Values,
				models.ClauseValue{Field: field.Name, Value: fmt.Sprintf("%.500s", text)})
		}
	}
	return explained
}

// DescribeClause gives a line such as "customer.score < 30 is false: 42".
func DescribeClause(clause models.Clause) string {
	text := clause.Source + " cannot be evaluated"
	if clause.Holds != nil {
		text = fmt.Sprintf("%s is %t", clause.Source, *clause.Holds)
	}
	var values []string
	for _, seen := range clause.Values {
		if len(clause.Values) > 1 {
			seen.Value = seen.Field + " is " + seen.Value
		}
		values = append(values, seen.Value)
	}
	if len(values) == 0 || clause.Source == clause.Values[0].Field {
		return text
	}
	return text + ": " + strings.Join(values, ", ")
}

// truth is a value of three-valued logic, in which and is the lesser of two and or is the greater.
type truth int

const (
	isFalse truth = iota - 1
	isOpen
	isTrue
)

// RestsOn names a blank field without which a condition that holds might not, or gives "".
func (c *Condition) RestsOn(blanks []string, e *Env) string {
	if !slices.ContainsFunc(blanks, func(name string) bool { return c.Fields[name] }) {
		return ""
	}
	w := weighing{clauses: c.clauses, blanks: blanks, env: e}
	if w.weigh(c.tree) == isTrue {
		return ""
	}
	return w.firstBlank
}

type weighing struct {
	clauses    []clause // those still to come
	blanks     []string
	env        *Env
	firstBlank string
}

// weigh goes through the tree as splitClauses did.
func (w *weighing) weigh(node ast.Node) truth {
	inner, _ := negation(node)
	if _, _, negatesSeveral := joined(inner); negatesSeveral {
		return -w.weigh(inner)
	}
	if both, isBinary := node.(*ast.BinaryNode); isBinary {
		switch both.Operator {
		case "&&", "and":
			return min(w.weigh(both.Left), w.weigh(both.Right))
		case "||", "or":
			return max(w.weigh(both.Left), w.weigh(both.Right))
		}
	}
	return w.weighClause()
}

func (w *weighing) weighClause() truth {
	next := w.clauses[0]
	w.clauses = w.clauses[1:]
	for _, field := range next.fields {
		if slices.Contains(w.blanks, field.Name) {
			if w.firstBlank == "" {
				w.firstBlank = field.Name
			}
			return isOpen
		}
	}
	holds, err := run(next.program, w.env)
	switch {
	case err != nil:
		return isOpen
	case holds:
		return isTrue
	}
	return isFalse
}
