package ingest

import (
	"context"
	"errors"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// WithRangesResolved prepares settings for a preview. Stored orders have no IP address to check against a new range, so
// the shop is asked for its addresses in that range, and those are added as shared values.
func (s *Syncer) WithRangesResolved(ctx context.Context, current, trial models.Settings) (models.Settings, error) {
	if slices.Equal(current.Understanding.SharedNetworks, trial.Understanding.SharedNetworks) {
		return trial, nil
	}
	reader, err := s.inspect(ctx)
	if err != nil {
		return trial, err
	}
	addresses, err := reader.FingerprintsIn(ctx, s.hasher, woo.SharedRanges(trial))
	shared := slices.Clone(trial.Understanding.SharedValues)
	for _, address := range addresses {
		shared = append(shared, address.String())
	}
	trial.Understanding.SharedValues = shared
	return trial, fromShop(err)
}

// OnePerCustomerCoupons reads from the shop the coupons that each customer may use once, with their uses.
func (s *Syncer) OnePerCustomerCoupons(ctx context.Context) (map[string]woo.Discounts, error) {
	reader, err := s.inspect(ctx)
	if err != nil {
		return nil, err
	}
	coupons, err := reader.OnePerCustomerCoupons(ctx)
	return coupons, fromShop(err)
}

// PostalAddresses reads an order's addresses from the shop, or gives nil if the order is no longer there.
func (s *Syncer) PostalAddresses(ctx context.Context, id int64) (*woo.PostalAddresses, error) {
	reader, err := s.inspect(ctx)
	if err != nil {
		return nil, err
	}
	addresses, err := reader.PostalAddresses(ctx, id)
	return addresses, fromShop(err)
}

// FindByTransaction gives the id of the order with one of some transaction ids, freshly read, or 0.
func (s *Syncer) FindByTransaction(ctx context.Context, transactionIDs []string) (int64, error) {
	progress, err := s.progress(ctx)
	if err != nil {
		return 0, err
	}
	if !progress.Imported() || progress.Outdated() {
		return 0, errors.New("the shop's orders are still being read")
	}
	reader, err := s.inspect(ctx)
	if err != nil {
		return 0, err
	}
	id, err := reader.FindByTransaction(ctx, transactionIDs)
	if err != nil || id == 0 {
		return 0, fromShop(err)
	}
	return id, s.refresh(ctx, reader, []int64{id}, 0)
}
