package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (q Queries) Status(ctx context.Context) (*ingest.Status, error) {
	view, now := q.Store.View(ctx), q.Ledger.Now()
	status, err := ingest.ReadStatus(view, now)
	if err != nil {
		return nil, err
	}
	rules, err := view.Rules()
	status.Warnings = append(status.Warnings, ingest.RuleFailureWarnings(rules, now)...)
	status.Warnings = append(status.Warnings, q.Failures.Warnings()...)
	return status, err
}

func (m Mutations) Sync(ctx context.Context, full *bool) (*ingest.Status, error) {
	if err := m.Syncer.Sync(ctx, or(full, false)); err != nil {
		return nil, err
	}
	if err := m.CardTesting.ReportShopAttacks(ctx); err != nil {
		return nil, err
	}
	return Queries(m).Status(ctx)
}

func (q Queries) Settings(ctx context.Context) (*models.Settings, error) {
	settings, _, err := q.Store.View(ctx).Settings()
	return &settings, err
}

func (Queries) DefaultSettings(context.Context) (*models.Settings, error) {
	return new(models.DefaultSettings()), nil
}

func (m Mutations) UpdateSettings(ctx context.Context, input map[string]any) (*models.Settings, error) {
	var settings models.Settings
	return &settings, m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
		settings, err = c.UpdateSettings(input, by)
		return err
	})
}
