package api

import (
	"context"
	"errors"

	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const largestBulk = 500

// changeCustomers runs work in a transaction, and gives the customers as it left them.
func (m Mutations) changeCustomers(ctx context.Context, ids []string, work func(*ledger.Change, models.Actor) error) ([]*Customer, error) {
	if err := atMost("ids", len(ids), largestBulk); err != nil {
		return nil, err
	}
	if err := m.change(ctx, work); err != nil {
		return nil, err
	}
	return read(ctx, m.App).customers(ids...)
}

func (m Mutations) setListed(ctx context.Context, ids []string, list ledger.Listing, listed bool, reason *string) ([]*Customer, error) {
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
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error { return c.AddNote(ids, text, by) })
}

func (m Mutations) TagCustomers(ctx context.Context, ids, tags []string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error { return c.SetTagged(ids, tags, true, by) })
}

func (m Mutations) UntagCustomers(ctx context.Context, ids, tags []string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error { return c.SetTagged(ids, tags, false, by) })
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
