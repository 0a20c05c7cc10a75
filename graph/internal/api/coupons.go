package api

import (
	"context"
	"errors"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// CouponReuse is the schema's CouponReuse.
type CouponReuse = advice.CouponReuse

func (q Queries) CouponReuse(ctx context.Context) ([]*CouponReuse, error) {
	coupons, err := heavy(ctx, func() ([]*CouponReuse, error) { return q.couponReuse(ctx) })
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
