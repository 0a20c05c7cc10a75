// Package language is the language of rule conditions. It defines the triggers and the fields, compiles a condition
// with expr, and finds the errors and the likely mistakes in it.
package language

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// expr has no timeout. With these bounds, no ranges or variables, and no loop inside a loop, a condition's time and
// memory are at most its length times that of its longest list.
const (
	longestCondition = 2000
	mostNodes        = 400
)

var builtins = []string{
	"abs", "all", "any", "ceil", "count", "floor", "hasPrefix", "hasSuffix", "len", "lower", "max", "min", "none",
	"round", "trim", "upper",
}

// Problem is something wrong with a rule.
type Problem struct {
	Field        string // of the rule's input
	Message      string
	Line, Column int // from 1, in the condition; 0 elsewhere
	Suggestion   string
}

func (p Problem) AsError() error {
	message := p.Message
	if p.Line > 0 {
		message = fmt.Sprintf("line %d, column %d: %s", p.Line, p.Column, message)
	}
	return models.Errorf(models.CodeInvalidInput, p.Field, "%s",
		strings.TrimSuffix(p.Field+": "+message+". "+p.Suggestion, " "))
}

type Condition struct {
	program *vm.Program
	clauses []clause
	Fields  map[string]bool // those that it refers to, such as customer.tags and lists.disposable
	Needs   Needs
	tree    ast.Node
}

// checker gathers the problems of one condition.
type checker struct {
	source   string
	trigger  Trigger
	lists    []string
	fields   map[string]bool
	problems []Problem
}

// report takes a position in runes, as expr gives them.
func (c *checker) report(at int, suggestion, format string, args ...any) {
	runes := []rune(c.source)
	before := string(runes[:min(max(at, 0), len(runes))])
	c.problems = append(c.problems, Problem{
		Field: "condition", Message: fmt.Sprintf(format, args...), Suggestion: suggestion,
		Line:   1 + strings.Count(before, "\n"),
		Column: 1 + utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:]),
	})
}

func (c *checker) reportError(err error, suggestion string) {
	if located, ok := errors.AsType[*file.Error](err); ok {
		c.report(located.From, suggestion, "%s", located.Message)
	} else {
		c.report(0, suggestion, "%s", err)
	}
}

func CompileCondition(source string, trigger Trigger, lists []string) (*Condition, []Problem) {
	c := &checker{source: source, trigger: trigger, lists: lists, fields: map[string]bool{}}
	switch length := utf8.RuneCountInString(source); {
	case strings.TrimSpace(source) == "":
		c.report(0, "Write true to match every event.", "the condition is empty")
	case length > longestCondition:
		c.report(0, "Put long lists of values in a named list.", "the condition has %d characters, and the limit is %d",
			length, longestCondition)
	}
	if c.problems != nil {
		return nil, c.problems
	}
	tree, err := parse(source)
	if err != nil {
		c.reportError(err, syntaxHint(source, err))
		return nil, c.problems
	}
	if c.checkNames(tree.Node, false); c.problems != nil {
		return nil, c.problems
	}
	if c.checkPatternSizes(tree.Node); c.problems != nil {
		return nil, c.problems
	}
	program, err := compileProgram(source)
	if err != nil {
		c.reportError(err, "Compare numbers with numbers and text with text in quotes, so that the whole is true or "+
			"false.")
		return nil, c.problems
	}
	if c.checkLogic(tree.Node); c.problems != nil {
		return nil, c.problems
	}
	return &Condition{program, splitClauses(tree.Node, false), c.fields, needsOf(c.fields), tree.Node}, nil
}

func parse(source string) (*parser.Tree, error) {
	config := conf.CreateNew()
	config.MaxNodes = mostNodes
	return parser.ParseWithConfig(source, config)
}

func compileProgram(source string) (*vm.Program, error) {
	options := []expr.Option{
		expr.Env(Env{}), expr.AsBool(), expr.WarnOnAny(), expr.DisableAllBuiltins(), expr.Patch(listLookups{}),
		hasPostcodeFunction,
	}
	for _, name := range builtins {
		options = append(options, expr.EnableBuiltin(name))
	}
	return expr.Compile(source, options...)
}

var lonelyOperator = regexp.MustCompile(`[^=!<>]=[^=]|[^&]&[^&]|\b(AND|OR|NOT)\b`)

func syntaxHint(source string, err error) string {
	switch {
	case strings.Contains(err.Error(), "maximum allowed nodes"):
		return "Put long lists of values in a named list, or split the rule."
	case strings.ContainsAny(source, "“”‘’"):
		return "Use straight quotes: \"RISK\"."
	case lonelyOperator.MatchString(source):
		return "Compare with ==, and join with &&, || and !."
	}
	return "Check that each bracket and quote is closed, and that each operator has a value on both sides."
}

// pathOf gives group.name for a node that is such a reference, and else "".
func pathOf(node ast.Node) string {
	if member, ok := node.(*ast.MemberNode); ok {
		group, isName := member.Node.(*ast.IdentifierNode)
		name, isText := member.Property.(*ast.StringNode)
		if isName && isText {
			return group.Value + "." + name.Value
		}
	}
	return ""
}

func run(program *vm.Program, e *Env) (bool, error) {
	result, err := expr.Run(program, e)
	if located, ok := errors.AsType[*file.Error](err); ok {
		return false, errors.New(located.Message)
	}
	return result == true, err
}

// Holds evaluates the condition.
func (c *Condition) Holds(e *Env) (bool, error) { return run(c.program, e) }
