package api

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/protect/overrides"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type RuleImpact struct {
	*automation.Impact
	Warnings []string
}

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
	means, err := q.Means(view)
	if err != nil {
		return nil, err
	}
	impact, err := exclusively(ctx, func() (*automation.Impact, error) {
		return automation.MeasureImpact(ctx, view, definition, or(days, 30), q.Ledger.Now())
	})
	return &RuleImpact{impact, means.Lacking(definition)}, err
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

type RuleUndo struct {
	overrides.UndoRequest
	entries []overrides.UndoEntry
	reading *reading
}

type UndoEntry struct {
	overrides.UndoEntry
	refs  *references
	place place
}

func (e *UndoEntry) Customer() (*Customer, error) { return e.refs.customer(e.CustomerID) }
func (e *UndoEntry) Hold() (*Hold, error)         { return e.refs.hold(e.HoldID) }

func (u *RuleUndo) Rule() (*Rule, error) { return lookUp(u.reading.rules, u.RuleID) }

func (u *RuleUndo) Count(outcome UndoOutcome, kind *models.ActionKind) int {
	ofKind := slices.DeleteFunc(slices.Clone(u.entries),
		func(e overrides.UndoEntry) bool { return e.Kind != or(kind, e.Kind) })
	return overrides.CountUndo(ofKind, outcome)
}

func (u *RuleUndo) Entries(outcome *UndoOutcome, first *int, after *string) (*UndoEntryConnection, error) {
	page, err := newPager("undo", 3, first, after)
	if err != nil {
		return nil, err
	}
	refs := u.reading.references()
	var entries []*UndoEntry
	for _, entry := range u.entries {
		if entry.Outcome == or(outcome, entry.Outcome) {
			at := ranked(entry.At.Unix(), entry.OrderID, entry.HoldID)
			at.ID = entry.CustomerID + " " + string(entry.Kind) + " " + entry.Tag
			entries = append(entries, &UndoEntry{entry, refs, at})
		}
	}
	placeOf := func(e *UndoEntry) place { return e.place }
	connection := cut(page, sortByPlace(entries, placeOf), placeOf)
	for _, entry := range connection.Nodes {
		refs.note(entry.CustomerID, 0, entry.HoldID)
	}
	return connection, nil
}

func (q Queries) undoRequest(
	id string, from time.Time, to *time.Time, kinds []models.ActionKind,
) (overrides.UndoRequest, error) {
	number, err := parseNumber("id", id)
	from = from.Truncate(time.Second)
	return overrides.UndoRequest{RuleID: number, From: from, To: or(to, q.Ledger.Now()), Kinds: kinds}, err
}

func (q Queries) PreviewRuleUndo(
	ctx context.Context, id string, from time.Time, to *time.Time, kinds []models.ActionKind,
) (*RuleUndo, error) {
	request, err := q.undoRequest(id, from, to, kinds)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	entries, err := overrides.PreviewUndo(r.view, request)
	return &RuleUndo{request, entries, r}, err
}

func (m Mutations) UndoRule(
	ctx context.Context, id string, from time.Time, to *time.Time, kinds []models.ActionKind,
) (*RuleUndo, error) {
	request, err := Queries(m).undoRequest(id, from, to, kinds)
	if err != nil {
		return nil, err
	}
	entries, err := overrides.Undo(ctx, m.Ledger, m.Holds, request, auth.ActorOf(ctx))
	return &RuleUndo{request, entries, read(ctx, m.App)}, err
}

func (q Queries) DeletedRules(ctx context.Context) ([]*Rule, error) {
	r := read(ctx, q.App)
	rules, err := r.view.Rules()
	rules = slices.DeleteFunc(rules, func(rule *models.Rule) bool { return !rule.Deleted })
	return r.wrapRules(rules), err
}
