package ingest

import (
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// inspect gives a reader of the shop as it is set up now, under the settings in force.
func (s *Syncer) inspect(ctx context.Context) (*woo.Reader, error) {
	settings, _, err := s.ledger.Store.View(ctx).Settings()
	if err != nil {
		return nil, err
	}
	reader, err := s.shop.Inspect(ctx)
	if err != nil {
		return nil, fromShop(err)
	}
	reader.Now = s.ledger.Now()
	reader.SharedRanges = woo.SharedRanges(settings)
	return reader, nil
}

// WithRangesResolved gives settings for a preview. Stored orders have no IP address to hold against a range that is
// not in force yet, so the shop is asked for the addresses in it, and these are taken as shared values.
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
