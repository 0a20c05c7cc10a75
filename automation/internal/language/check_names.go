package language

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

// start is where a node's text begins. expr places an operation at its operator.
func start(node ast.Node) int {
	switch node := node.(type) {
	case *ast.BinaryNode:
		return start(node.Left)
	case *ast.MemberNode:
		return start(node.Node)
	case *ast.UnaryNode:
		return min(node.Location().From, start(node.Node))
	}
	return node.Location().From
}

// checkNames allows only the constructs that are listed here, and only names that the trigger has.
func (c *checker) checkNames(node ast.Node, inLoop bool) {
	var children []ast.Node
	switch node := node.(type) {
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.StringNode, *ast.PointerNode:
	case *ast.IdentifierNode:
		c.unknownName(node)
	case *ast.MemberNode:
		if path := pathOf(node); path != "" {
			c.checkField(node, path)
		} else {
			children = []ast.Node{node.Node, node.Property}
		}
	case *ast.UnaryNode:
		children = []ast.Node{node.Node}
	case *ast.BinaryNode:
		children = c.checkOperation(node)
	case *ast.ArrayNode:
		children = node.Nodes
	case *ast.ConditionalNode:
		children = []ast.Node{node.Cond, node.Exp1, node.Exp2}
	case *ast.PredicateNode:
		if inLoop {
			c.report(start(node.Node), "Use `in` for the inner one.",
				"one any, all, none or count cannot be inside another")
		}
		children, inLoop = []ast.Node{node.Node}, true
	case *ast.BuiltinNode:
		if children = node.Arguments; !slices.Contains(builtins, node.Name) {
			c.unknownFunction(node, node.Name)
		}
	case *ast.CallNode:
		c.unknownFunction(node.Callee, node.Callee.String())
	default:
		c.report(start(node), "Compare fields with values, and join the comparisons with && and ||.",
			"%.60s is not allowed in a rule", node.String())
	}
	for _, child := range children {
		c.checkNames(child, inLoop)
	}
}

func (c *checker) checkOperation(node *ast.BinaryNode) (children []ast.Node) {
	_, literalPattern := node.Right.(*ast.StringNode)
	switch list, isList := strings.CutPrefix(pathOf(node.Right), "lists."); {
	case node.Operator == "..":
		c.report(node.Location().From, "Write it as x >= 1 && x <= 5.", "ranges are not allowed in a rule")
	case node.Operator == "matches" && !literalPattern:
		c.report(start(node.Right), "Write the pattern in quotes.", "matches needs a fixed pattern")
	case node.Operator == "in" && isList:
		if c.fields["lists."+list] = true; !slices.Contains(c.lists, list) {
			c.report(start(node.Right), didYouMean("lists.", closest(list, c.lists), "Create the list first."),
				"there is no list named %s", list)
		}
		if field, known := fieldNamed(pathOf(node.Left)); known && field.Type != "string" {
			c.report(start(node.Left), "For a list of strings, write any("+field.Name+", # in lists."+list+").",
				"only text can be looked up in a list, and %s is of the type %s", field.Name, field.Type)
		}
		return []ast.Node{node.Left}
	case node.Operator == "in" || node.Operator == "==" || node.Operator == "!=":
		c.checkValues(node.Left, node.Right)
		c.checkValues(node.Right, node.Left)
	}
	return []ast.Node{node.Left, node.Right}
}

func didYouMean(prefix, match, otherwise string) string {
	if match == "" {
		return otherwise
	}
	return "Did you mean " + prefix + match + "?"
}

func (c *checker) fieldNames() (names []string) {
	for _, field := range c.trigger.Fields() {
		names = append(names, field.Name)
	}
	return names
}

func (c *checker) checkField(node ast.Node, path string) {
	group, name, _ := strings.Cut(path, ".")
	field, exists := fieldNamed(path)
	switch c.fields[path] = true; {
	case exists && c.trigger.has(field):
	case group == "lists":
		c.report(start(node), "Write it as customer.emailDomain in "+path+".", "a list can only stand after `in`")
	case slices.Contains([]string{"order", "address", "phone", "ip"}, group) && !c.trigger.HasOrder:
		c.report(start(node), "Use a trigger about an order, such as ORDER_PLACED.", "the trigger %s has no order",
			c.trigger.Trigger)
	case group == "customer" && !c.trigger.HasCustomer:
		c.report(start(node), "Use the fields of event.", "the trigger %s has no customer", c.trigger.Trigger)
	case exists:
		c.report(start(node), "It is there on "+strings.Join(field.on, " and ")+".", "the trigger %s has no %s",
			c.trigger.Trigger, path)
	default:
		c.report(start(node), didYouMean("", c.closestField(group, name), "Choose one of the trigger's fields."),
			"there is no field %s", path)
	}
}

// closestField prefers a slip in the name to one in the group.
func (c *checker) closestField(group, name string) string {
	var siblings []string
	for _, path := range c.fieldNames() {
		if sibling, isOne := strings.CutPrefix(path, group+"."); isOne {
			siblings = append(siblings, sibling)
		}
	}
	if match := closest(name, siblings); match != "" {
		return group + "." + match
	}
	for _, path := range c.fieldNames() {
		if strings.HasSuffix(strings.ToLower(path), "."+strings.ToLower(name)) {
			return path
		}
	}
	return ""
}

func (c *checker) unknownName(node *ast.IdentifierNode) {
	suggestion := didYouMean("", c.closestField("customer", node.Value),
		"Write a field such as customer.score, or put text in quotes.")
	if node.Value == strings.ToUpper(node.Value) {
		suggestion = fmt.Sprintf("Put it in quotes: %q.", node.Value)
	}
	c.report(start(node), suggestion, "%s is not a value here", node.Value)
}

func (c *checker) unknownFunction(node ast.Node, name string) {
	c.report(start(node), "The functions are "+strings.Join(builtins, ", ")+".",
		"%.60s is not a function that rules may use", name)
}

// checkValues holds the strings that a field is compared with to the values that it can have.
func (c *checker) checkValues(reference, compared ast.Node) {
	field, _ := fieldNamed(pathOf(reference))
	literals := []ast.Node{compared}
	if list, isList := compared.(*ast.ArrayNode); isList {
		literals = list.Nodes
	}
	for _, literal := range literals {
		text, isText := literal.(*ast.StringNode)
		if !isText || field.Values == nil || slices.Contains(field.Values, text.Value) {
			continue
		}
		match := closest(strings.TrimPrefix(text.Value, "wc-"), field.Values)
		if !field.open || (match != "" && cannotBeCustom(text.Value, field.Values)) {
			suggestion := "It can be " + strings.Join(field.Values, ", ") + "."
			if match != "" {
				suggestion = fmt.Sprintf("Did you mean %q?", match)
			}
			c.report(start(text), suggestion, "%s is never %q", field.Name, text.Value)
		}
	}
}

// cannotBeCustom tells "Completed" and "wc-complete" from "complete", which a plugin may have added.
func cannotBeCustom(status string, builtIn []string) bool {
	return slices.Contains(builtIn, rulelint.StatusSlug(status)) || strings.HasPrefix(status, "wc-")
}
