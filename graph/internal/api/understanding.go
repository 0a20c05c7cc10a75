package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Understanding is the schema's Understanding.
type Understanding struct {
	*advice.Understanding
	reading *reading
}

type (
	// StatusReading is the schema's StatusReading.
	StatusReading = advice.Status
	// SharedNetwork is the schema's SharedNetwork.
	SharedNetwork = advice.Network
)

// PickupPoint is the schema's PickupPoint.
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
