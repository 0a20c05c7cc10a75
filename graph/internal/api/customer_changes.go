package api

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const largestBulk = 500

// changeCustomers runs work in a transaction, and returns the customers as it left them.
func (m Mutations) changeCustomers(ctx context.Context, ids []string, work mutation) ([]*Customer, error) {
	if err := atMost("ids", len(ids), largestBulk); err != nil {
		return nil, err
	}
	if err := m.change(ctx, work); err != nil {
		return nil, err
	}
	return read(ctx, m.App).customers(ids...)
}

func (m Mutations) setListed(
	ctx context.Context, ids []string, list ledger.Listing, listed bool, reason *string,
) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		return c.SetListed(ids, list, listed, by, or(reason, ""))
	})
}

func (m Mutations) BlockCustomers(
	ctx context.Context, ids []string, reason *string, also []models.BlockKind,
) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		return c.BlockCustomers(ids, also, by, or(reason, ""))
	})
}

func (m Mutations) UnblockCustomers(ctx context.Context, ids []string) ([]*Customer, error) {
	return m.setListed(ctx, ids, ledger.Blocklist, false, nil)
}

func (m Mutations) AllowlistCustomers(ctx context.Context, ids []string, reason *string) ([]*Customer, error) {
	return m.setListed(ctx, ids, ledger.Allowlist, true, reason)
}

func (m Mutations) RemoveCustomersFromAllowlist(ctx context.Context, ids []string) ([]*Customer, error) {
	return m.setListed(ctx, ids, ledger.Allowlist, false, nil)
}

func (m Mutations) AddNotes(ctx context.Context, ids []string, text string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids,
		func(c *ledger.Change, by models.Actor) error { return c.AddNote(ids, text, by) })
}

func (m Mutations) TagCustomers(ctx context.Context, ids, tags []string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		return c.SetTagged(ids, tags, true, by)
	})
}

func (m Mutations) UntagCustomers(ctx context.Context, ids, tags []string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		return c.SetTagged(ids, tags, false, by)
	})
}

func (m Mutations) RecalculateCustomers(ctx context.Context, ids []string) ([]*Customer, error) {
	_, err := m.changeCustomers(ctx, ids, func(c *ledger.Change, _ models.Actor) error {
		if _, err := c.Customers(ids); err != nil {
			return err
		}
		return c.Rescore(ids, models.CauseRecalculation)
	})
	if err != nil {
		return nil, err
	}
	// With the shop down, the stored orders are all there is, and the status says so.
	if err := m.Syncer.Reread(ctx, ids); err != nil && !errors.As(err, new(ingest.ShopError)) {
		return nil, err
	}
	return read(ctx, m.App).customers(ids...)
}

func (m Mutations) DeleteNote(ctx context.Context, id string) (*Customer, error) {
	number, err := parseNumber("id", id)
	if err != nil {
		return nil, err
	}
	ids := make([]string, 1)
	return one(m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) (err error) {
		ids[0], err = c.DeleteNote(number, by)
		return err
	}))
}

// The following mutations are the bulk mutations for one customer.

func (m Mutations) BlockCustomer(
	ctx context.Context, id string, reason *string, also []models.BlockKind,
) (*Customer, error) {
	return one(m.BlockCustomers(ctx, []string{id}, reason, also))
}

func (m Mutations) UnblockCustomer(ctx context.Context, id string) (*Customer, error) {
	return one(m.UnblockCustomers(ctx, []string{id}))
}

func (m Mutations) AllowlistCustomer(ctx context.Context, id string, reason *string) (*Customer, error) {
	return one(m.AllowlistCustomers(ctx, []string{id}, reason))
}

func (m Mutations) RemoveFromAllowlist(ctx context.Context, id string) (*Customer, error) {
	return one(m.RemoveCustomersFromAllowlist(ctx, []string{id}))
}

func (m Mutations) AddNote(ctx context.Context, id, text string) (*Customer, error) {
	return one(m.AddNotes(ctx, []string{id}, text))
}

func (m Mutations) TagCustomer(ctx context.Context, id string, tags []string) (*Customer, error) {
	return one(m.TagCustomers(ctx, []string{id}, tags))
}

func (m Mutations) UntagCustomer(ctx context.Context, id string, tags []string) (*Customer, error) {
	return one(m.UntagCustomers(ctx, []string{id}, tags))
}

func (m Mutations) RecalculateCustomer(ctx context.Context, id string) (*Customer, error) {
	customer, err := one(m.RecalculateCustomers(ctx, []string{id}))
	if err == nil && customer == nil {
		err = models.Errorf(models.CodeNotFound, "id",
			"this customer has no orders in the shop any more, and has been removed")
	}
	return customer, err
}

const (
	mostMatching = 20_000
	// customersPerStep keeps a transaction short, though each block rescores neighbours and runs rules.
	customersPerStep = 100
)

type BulkAction string

type BulkChangeInput struct {
	Action       BulkAction
	Reason, Text *string
	Also         []models.BlockKind
	Tags         []string
}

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
	// Applying the change to no customers validates the input, which would otherwise be refused once for each customer.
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

// matching lists the customers before anything changes, since an action can move customers into or out of its filter.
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
	return mapped(found, positionID), nil
}

// applyStep retries a refused batch one customer at a time, and skips those who, say, have too many tags or were just
// deleted.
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
