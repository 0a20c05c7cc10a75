package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// RuleImpact is the schema's RuleImpact.
type RuleImpact = automation.Impact

func (q Queries) RuleImpact(
	ctx context.Context, id *string, version *int, input *RuleInput, days *int,
) (*RuleImpact, error) {
	if err := within("days", or(days, 30), 1, 365); err != nil {
		return nil, err
	}
	view := q.Store.View(ctx)
	definition, err := chooseDefinition(view, id, version, input)
	if err != nil {
		return nil, err
	}
	if err := q.readyFor(ctx, definition); err != nil {
		return nil, err
	}
	return heavy(ctx, func() (*RuleImpact, error) {
		return automation.MeasureImpact(ctx, view, definition, or(days, 30), q.Ledger.Now())
	})
}

func chooseDefinition(
	view store.View, id *string, version *int, input *RuleInput,
) (none models.RuleDefinition, _ error) {
	switch {
	case (id == nil) == (input == nil):
		return none, models.Errorf(models.CodeInvalidInput, "id", "give either id or input")
	case input != nil && version != nil:
		return none, models.Invalid("version", "goes with id, not with input")
	case input != nil:
		return input.definition(), nil
	}
	number, err := parseNumber("id", *id)
	if err != nil {
		return none, err
	}
	rule, err := automation.FindRule(view, number)
	if err != nil {
		return none, err
	}
	versions, err := view.RuleVersions(number)
	if err != nil {
		return none, err
	}
	for _, saved := range versions {
		if saved.Version == or(version, rule.Version) {
			return saved.RuleDefinition, nil
		}
	}
	return none, models.Errorf(models.CodeNotFound, "version", "this rule has no version %d", or(version, rule.Version))
}
