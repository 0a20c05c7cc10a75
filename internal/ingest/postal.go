package ingest

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// PostalAddresses reads an order's addresses from the shop, or gives nil if the order is no longer there.
func (s *Syncer) PostalAddresses(ctx context.Context, id int64) (*woo.PostalAddresses, error) {
	reader, err := s.inspect(ctx)
	if err != nil {
		return nil, err
	}
	addresses, err := reader.PostalAddresses(ctx, id)
	return addresses, fromShop(err)
}
