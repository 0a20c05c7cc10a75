package api

import (
	"context"
	"errors"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	longestAddressRead = 10 * time.Second

	addressesErased = "The personal data of this order was erased, so its addresses are not shown."
)

// PostalAddress is the schema's PostalAddress.
type PostalAddress = woo.PostalAddress

// OrderAddresses is the schema's OrderAddresses.
type OrderAddresses struct {
	Billing, Shipping *PostalAddress
	Unavailable       *string
}

func noAddresses(why string) (*OrderAddresses, error) { return &OrderAddresses{Unavailable: &why}, nil }

func (q Queries) OrderAddresses(ctx context.Context, id string) (*OrderAddresses, error) {
	order, err := q.Order(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case order == nil:
		return nil, models.Errorf(models.CodeNotFound, "id", "no order has the id %s", id)
	case order.Anonymized: // the shop may still have what was erased here
		return noAddresses(addressesErased)
	}
	reading, cancel := context.WithTimeout(ctx, longestAddressRead)
	defer cancel()
	found, err := q.Syncer.PostalAddresses(reading, order.ID)
	switch {
	case errors.As(err, new(ingest.ShopError)):
		q.Log.Warn("an order's addresses could not be read", "order", order.ID, "error", err)
		return noAddresses("The shop's database cannot be read at the moment, and Goodfaith keeps no addresses. " +
			"Try again, or open the order in WooCommerce.")
	case err != nil:
		return nil, err
	case found == nil:
		return noAddresses("The order is no longer in the shop.")
	case found.Anonymized:
		return noAddresses(addressesErased)
	case found.Billing == nil && found.Shipping == nil:
		return noAddresses("The order has no address.")
	}
	err = Mutations(q).change(ctx, func(c *ledger.Change, by models.Actor) error {
		return c.Tx.Audit(c.Now, by, "ADDRESSES_READ", "order "+order.Number())
	})
	if err != nil {
		return nil, err
	}
	return &OrderAddresses{Billing: found.Billing, Shipping: found.Shipping}, nil
}
