package api

import (
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

// RuleProblem is the schema's RuleProblem.
type RuleProblem struct {
	Severity       RuleProblemSeverity
	Message, Field string
	Line, Column   *int
	Suggestion     *string
}

// RuleProblemSeverity is the schema's RuleProblemSeverity.
type RuleProblemSeverity string

func ruleProblems(severity RuleProblemSeverity, problems []automation.Problem) []*RuleProblem {
	return mapped(problems, func(p automation.Problem) *RuleProblem {
		return &RuleProblem{severity, p.Message, p.Field, optional(p.Line), optional(p.Column), optional(p.Suggestion)}
	})
}

func newProofreader(ctx context.Context, r *reading) *automation.Proofreader {
	known := func(kind rulelint.Kind) (rulelint.Known, error) { return r.app.KnownValues.Known(ctx, r.view, kind) }
	return automation.NewProofreader(known, r.view.Lists)
}

func (q Queries) ValidateRule(ctx context.Context, input RuleInput, includeWarnings *bool) ([]*RuleProblem, error) {
	r := read(ctx, q.App)
	problems, err := automation.Validate(r.view, input.definition())
	if err != nil {
		return nil, err
	}
	refusals := ruleProblems("ERROR", problems)
	badCondition := slices.ContainsFunc(problems, func(p automation.Problem) bool { return p.Field == "condition" })
	if badCondition || !or(includeWarnings, false) {
		return refusals, nil
	}
	warnings, err := r.proofreader().WarningsOn(input.Trigger, input.Condition)
	return append(refusals, ruleProblems("WARNING", warnings)...), err
}

func (r *Rule) Warnings() ([]*RuleProblem, error) {
	warnings, err := r.reading.proofreader().WarningsOn(r.Trigger, r.Condition)
	return ruleProblems("WARNING", warnings), err
}
