package api

import (
	"context"
	"errors"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// SettingsPreview is the schema's SettingsPreview.
type SettingsPreview struct {
	Changes []models.FieldChange
	preview *advice.Preview
	reading *reading
}

// SegmentShift is the schema's SegmentShift.
type SegmentShift struct {
	Segment       models.Segment
	Before, After int
}

// SegmentMove is the schema's SegmentMove.
type SegmentMove struct {
	models.Rating
	Customer *Customer
	Scored   bool
}

func (p *SettingsPreview) ScoresChanged() int { return p.preview.ScoresChanged }
func (p *SettingsPreview) MovedCount() int    { return len(p.preview.Moves) }

func (p *SettingsPreview) Segments() []SegmentShift {
	return mapped(models.Segments(), func(s models.Segment) SegmentShift { return SegmentShift{s, p.preview.Before[s], p.preview.After[s]} })
}

func (p *SettingsPreview) Moves(first *int) (moves []SegmentMove, err error) {
	shown := p.preview.Moves[:min(p.MovedCount(), or(first, DefaultPageSize))]
	set, err := p.reading.customerSet(mapped(shown, func(move advice.Move) string { return move.ID }))
	for _, move := range shown {
		if customer := set.customers[move.ID]; customer != nil {
			moves = append(moves, SegmentMove{move.To, customer, move.Scored})
		}
	}
	return moves, err
}

func (q Queries) PreviewSettings(ctx context.Context, input map[string]any) (*SettingsPreview, error) {
	r := read(ctx, q.App)
	current, _, err := r.view.Settings()
	if err != nil {
		return nil, err
	}
	settings, err := ledger.Patch(current, input)
	if err != nil {
		return nil, err
	}
	preview, err := heavy(ctx, func() (*advice.Preview, error) {
		resolved, err := q.Syncer.WithRangesResolved(ctx, current, settings)
		if shopErr, ok := errors.AsType[ingest.ShopError](err); ok {
			return nil, models.Errorf(models.CodeConflict, "input",
				"a preview of networks needs the shop's database: %v", shopErr)
		}
		if err != nil {
			return nil, err
		}
		return advice.PreviewSettings(ctx, r.view, resolved, q.Ledger.Now())
	})
	return &SettingsPreview{current.ChangesTo(settings), preview, r}, err
}

func (Queries) Presets(context.Context) ([]*advice.Preset, error) {
	return pointers(advice.Presets()), nil
}

func (q Queries) SuggestedSettings(ctx context.Context) (*advice.Suggestions, error) {
	return heavy(ctx, func() (*advice.Suggestions, error) {
		snapshot, err := q.Overviews.Recent(ctx)
		if err != nil {
			return nil, err
		}
		suggestions, err := advice.Suggest(ctx, q.Store.View(ctx), snapshot, q.Ledger.Now())
		if err != nil {
			return nil, err
		}
		return suggestions, q.suggestCoupons(ctx, suggestions)
	})
}
