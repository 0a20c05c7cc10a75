package api

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostMatching = 20_000
	// customersPerStep keeps a transaction short, though each block rescores neighbours and runs rules.
	customersPerStep = 100
)

// BulkAction is the schema's BulkAction.
type BulkAction string

// BulkChangeInput is the schema's BulkChangeInput.
type BulkChangeInput struct {
	Action       BulkAction
	Reason, Text *string
	Also         []models.BlockKind
	Tags         []string
}

// BulkResult is the schema's BulkResult.
type BulkResult struct {
	Done, Skipped int
	Problem       *string
}

func (m Mutations) ChangeMatchingCustomers(
	ctx context.Context, filter store.CustomerFilter, expectedCount int, change BulkChangeInput,
) (*BulkResult, error) {
	if (change.Action == "TAG" || change.Action == "UNTAG") && len(change.Tags) == 0 {
		return nil, models.Invalid("tags", "is empty")
	}
	// A change to nobody finds what is wrong with the input, which would otherwise pass over everybody.
	if _, err := m.apply(ctx, change, nil); err != nil {
		return nil, err
	}
	ids, err := matching(m.Store.View(ctx), filter, expectedCount)
	if err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx) // a proxy that gives up must not leave it half done
	err = m.change(ctx, func(c *ledger.Change, by models.Actor) error {
		return c.Tx.Audit(c.Now, by, "BULK_"+string(change.Action), fmt.Sprintf("all %d of a filter", len(ids)))
	})
	if err != nil {
		return nil, err
	}
	result := &BulkResult{}
	for step := range slices.Chunk(ids, customersPerStep) {
		if err := m.applyStep(ctx, change, step, result); err != nil {
			m.Log.Error("a bulk action stopped", "action", change.Action, "done", result.Done, "error", err)
			return nil, models.Errorf(models.CodeInternal, "",
				"it stopped after %d of %d customers; the server's log has the cause", result.Done, len(ids))
		}
	}
	return result, nil
}

// matching fixes who is meant before anything changes, since an action can move customers into or out of its filter.
func matching(view store.View, filter store.CustomerFilter, expectedCount int) ([]string, error) {
	filter, err := ledger.CheckFilter(filter)
	if err != nil {
		return nil, err
	}
	found, err := view.SearchCustomers(filter, "SCORE_ASC", nil, mostMatching+1)
	switch {
	case err != nil:
		return nil, err
	case len(found) > mostMatching || expectedCount > mostMatching:
		return nil, models.Errorf(models.CodeLimitExceeded, "filter",
			"a bulk action covers at most %d customers: narrow the filter", mostMatching)
	case len(found) != expectedCount:
		return nil, models.Errorf(models.CodeConflict, "expectedCount",
			"the filter now picks %d, not %d, so nothing was changed", len(found), expectedCount)
	}
	return mapped(found, func(at store.Position[string]) string { return at.ID }), nil
}

// applyStep goes one by one through a step that is refused, as for a customer who has too many tags or has just gone.
func (m Mutations) applyStep(ctx context.Context, change BulkChangeInput, ids []string, result *BulkResult) error {
	_, err := m.apply(ctx, change, ids)
	refusal, refused := errors.AsType[*models.Error](err)
	switch {
	case err == nil:
		result.Done += len(ids)
	case !refused:
		return err
	case len(ids) == 1:
		result.Skipped++
		if result.Problem == nil {
			result.Problem = &refusal.Message
		}
	default:
		for single := range slices.Chunk(ids, 1) {
			if err := m.applyStep(ctx, change, single, result); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m Mutations) apply(ctx context.Context, change BulkChangeInput, ids []string) ([]*Customer, error) {
	switch change.Action {
	case "BLOCK":
		return m.BlockCustomers(ctx, ids, change.Reason, change.Also)
	case "UNBLOCK":
		return m.UnblockCustomers(ctx, ids)
	case "ALLOWLIST":
		return m.AllowlistCustomers(ctx, ids, change.Reason)
	case "REMOVE_FROM_ALLOWLIST":
		return m.RemoveCustomersFromAllowlist(ctx, ids)
	case "FLAG":
		return m.FlagCustomers(ctx, ids, change.Reason)
	case "UNFLAG":
		return m.UnflagCustomers(ctx, ids, change.Reason)
	case "TAG":
		return m.TagCustomers(ctx, ids, change.Tags)
	case "UNTAG":
		return m.UntagCustomers(ctx, ids, change.Tags)
	case "ADD_NOTE":
		return m.AddNotes(ctx, ids, or(change.Text, ""))
	case "RECALCULATE":
		return m.RecalculateCustomers(ctx, ids)
	}
	return nil, models.Invalid("action", "is not known")
}
