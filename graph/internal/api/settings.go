package api

import (
	"context"
	"errors"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (q Queries) Status(ctx context.Context) (*ingest.Status, error) { return q.App.Status(ctx) }

func (m Mutations) Sync(ctx context.Context, full *bool) (*ingest.Status, error) {
	if err := m.Syncer.Sync(ctx, or(full, false)); err != nil {
		return nil, err
	}
	if err := m.CardTesting.ReportShopAttacks(ctx); err != nil {
		return nil, err
	}
	return Queries(m).Status(ctx)
}

func (m Mutations) ResolveMassEdit(ctx context.Context, runRules bool) (*ingest.Status, error) {
	if err := m.Syncer.ResolveMassEdit(ctx, runRules, auth.ActorOf(ctx)); err != nil {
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

type SettingsPreview struct {
	Changes []models.FieldChange
	preview *advice.Preview
	reading *reading
}

type SegmentShift struct {
	Segment       models.Segment
	Before, After int
}

type SegmentMove struct {
	models.Rating
	Customer *Customer
	Scored   bool
}

func (p *SettingsPreview) ScoresChanged() int { return p.preview.ScoresChanged }
func (p *SettingsPreview) MovedCount() int    { return len(p.preview.Moves) }

func (p *SettingsPreview) Segments() []SegmentShift {
	return mapped(models.Segments(), func(s models.Segment) SegmentShift {
		return SegmentShift{s, p.preview.Before[s], p.preview.After[s]}
	})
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
	preview, err := exclusively(ctx, func() (*advice.Preview, error) {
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
	return exclusively(ctx, func() (*advice.Suggestions, error) {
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

func (q Queries) CouponReuse(ctx context.Context) ([]*CouponReuse, error) {
	coupons, err := exclusively(ctx, func() ([]*CouponReuse, error) { return q.couponReuse(ctx) })
	if shopErr, ok := errors.AsType[ingest.ShopError](err); ok {
		return nil, models.Errorf(models.CodeConflict, "", "the coupons are read from the shop's database: %v", shopErr)
	}
	return coupons, err
}

func (q Queries) couponReuse(ctx context.Context) ([]*CouponReuse, error) {
	coupons, err := q.Syncer.OnePerCustomerCoupons(ctx)
	if err != nil {
		return nil, err
	}
	return advice.CouponReuses(q.Store.View(ctx), coupons)
}

func (q Queries) suggestCoupons(ctx context.Context, suggestions *advice.Suggestions) error {
	coupons, err := q.couponReuse(ctx)
	if errors.As(err, new(ingest.ShopError)) {
		suggestions.Summary += " The shop's coupons could not be read."
		return nil
	}
	if err != nil {
		return err
	}
	scorer, err := read(ctx, q.App).scorer()
	if err != nil {
		return err
	}
	return suggestions.AddCoupons(scorer, coupons)
}

type Understanding struct {
	*advice.Understanding
	reading *reading
}

type PickupPoint struct {
	advice.Pickup
	LatestOrder *Order
}

func (q Queries) Understanding(ctx context.Context) (*Understanding, error) {
	r := read(ctx, q.App)
	summary, err := advice.ReadUnderstanding(r.view, q.Ledger.Now())
	return &Understanding{summary, r}, err
}

func (u *Understanding) Placeholders(first *int) ([]*Customer, error) {
	return u.customers(u.PlaceholderIDs(or(first, DefaultPageSize)))
}

func (u *Understanding) BlocksToReview(first *int) ([]*Customer, error) {
	return u.customers(u.OutdatedBlockIDs(or(first, DefaultPageSize)))
}

func (u *Understanding) customers(ids []string, err error) ([]*Customer, error) {
	if err != nil {
		return nil, err
	}
	return u.reading.customers(ids...)
}

func (u *Understanding) PickupPoints(first *int) ([]PickupPoint, error) {
	pickups, err := u.Pickups(or(first, DefaultPageSize))
	if err != nil {
		return nil, err
	}
	stored := mapped(pickups, func(p advice.Pickup) *models.Order { return p.Latest })
	orders, err := u.reading.orders(stored, nil)
	latest := byID(orders)
	return mapped(pickups, func(p advice.Pickup) PickupPoint { return PickupPoint{p, latest[p.Latest.ID]} }), err
}

func (m Mutations) MarkShared(ctx context.Context, fingerprint string) (*Understanding, error) {
	return m.setShared(ctx, fingerprint, true)
}

func (m Mutations) UnmarkShared(ctx context.Context, fingerprint string) (*Understanding, error) {
	return m.setShared(ctx, fingerprint, false)
}

func (m Mutations) setShared(ctx context.Context, fingerprint string, shared bool) (*Understanding, error) {
	value, valid := models.ParseFingerprint(fingerprint)
	if !valid {
		return nil, models.Invalid("fingerprint", "must be the 16 hexadecimal digits of a link's evidence")
	}
	err := m.change(ctx, func(c *ledger.Change, by models.Actor) error { return c.SetShared(value, shared, by) })
	if err != nil {
		return nil, err
	}
	return Queries(m).Understanding(ctx)
}

type SharedMark struct {
	Fingerprint string
	Kinds       []models.FingerprintKind
	Order       *Order
	Decision    *models.Decision
}

func (u *Understanding) SharedMarks() ([]SharedMark, error) {
	described, err := u.reading.view.SharedIdentifiers()
	if err != nil {
		return nil, err
	}
	var ids []int64
	for _, identifier := range described {
		ids = append(ids, identifier.OrderID)
	}
	examples, err := u.reading.ordersByID(ids)
	return mapped(u.SharedValues, func(fingerprint string) SharedMark {
		identifier, known := described[fingerprint]
		if !known {
			return SharedMark{Fingerprint: fingerprint}
		}
		decision := &models.Decision{At: identifier.At, By: identifier.By}
		return SharedMark{fingerprint, identifier.Kinds.Names(), examples[identifier.OrderID], decision}
	}), err
}
