package automation

import (
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Trigger describes what can have a rule evaluated: its Trigger, a Description, and whether it HasCustomer and
// HasOrder.
type Trigger language.Trigger

// Triggers lists all triggers.
func Triggers() []Trigger {
	return converted(language.Triggers(), func(t language.Trigger) Trigger { return Trigger(t) })
}

// Field is something that a condition can refer to. It has a Name such as customer.score, a Type, a Description, and
// for text the usual Values.
type Field language.Field

// Fields lists what a condition on this trigger can refer to, apart from the named lists.
func (t Trigger) Fields() []Field {
	return converted(language.Trigger(t).Fields(), func(f language.Field) Field { return Field(f) })
}

// Problem is something wrong with a rule. It has the Field of the rule's input, a Message and a Suggestion. In the
// condition it also has a Line and a Column, counted from 1.
type Problem language.Problem

func problemsOf(problems []language.Problem) []Problem {
	return converted(problems, func(p language.Problem) Problem { return Problem(p) })
}

// Proofreader finds what is allowed in a condition and yet unlikely to do what was meant. It reads each of its sources
// once, so make a new one for each request.
type Proofreader language.Proofreader

// NewProofreader takes the sources of the shop's values and of the named lists.
func NewProofreader(
	known func(rulelint.Kind) (rulelint.Known, error), lists func() ([]*models.NamedList, error),
) *Proofreader {
	return (*Proofreader)(language.NewProofreader(known, lists))
}

// Warnings takes a condition that Validate accepts, and lists its likely mistakes from first to last.
func (p *Proofreader) Warnings(condition string) ([]Problem, error) {
	problems, err := (*language.Proofreader)(p).Warnings(condition)
	return problemsOf(problems), err
}

// WarningsOn is Warnings, and adds the mistakes that depend on the trigger.
func (p *Proofreader) WarningsOn(trigger models.Trigger, condition string) ([]Problem, error) {
	problems, err := (*language.Proofreader)(p).WarningsOn(trigger, condition)
	return problemsOf(problems), err
}

// PatternsPerRequest is the limit on the sum of PatternSize over the conditions of one request.
const PatternsPerRequest = language.PatternsPerRequest

// PatternSize estimates the size of a condition's compiled regular expressions, and compiles none of them.
func PatternSize(condition string) int { return language.PatternSize(condition) }

// DescribeClause returns a line such as "customer.score < 30 is false: 42".
func DescribeClause(clause models.Clause) string { return language.DescribeClause(clause) }

func converted[From, To any](values []From, convert func(From) To) (all []To) {
	for _, value := range values {
		all = append(all, convert(value))
	}
	return all
}
