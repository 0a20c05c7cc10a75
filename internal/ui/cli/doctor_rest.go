package cli

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

// checkREST finds out whether the key may change orders, and whether they are the database's.
func (c *doctorCommand) checkREST(ctx context.Context, r *report, client *rest.Client, now time.Time) {
	if client == nil {
		r.warn("REST key", "none, so a hold only queues an order for review; "+
			"pair the plugin under WordPress in the console, "+
			"or set GOODFAITH_SHOP_URL, GOODFAITH_SHOP_KEY and GOODFAITH_SHOP_SECRET")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	if r.failed("REST key", client.Check(ctx)) {
		return
	}
	compared, err := c.compareShops(ctx, client, now)
	switch {
	case r.failed("REST key", err):
	case compared == 0:
		r.ok("REST key", "it may change orders; there are none yet by which to tell that it is this database's shop")
	default:
		r.ok("REST key", "it may change orders, and the newest are the database's (%d compared)", compared)
	}
}

func (c *doctorCommand) compareShops(ctx context.Context, client *rest.Client, now time.Time) (int, error) {
	shop, err := c.shopFlags.open()
	if err != nil {
		return 0, err
	}
	defer shop.Close()
	reader, err := shop.Inspect(ctx)
	if err != nil {
		return 0, err
	}
	// Nothing is stored, so any key will do for the hashes.
	return rest.Comparison{Client: client, Hasher: identity.NewHasher(secret.Key{}), Now: now}.Shops(ctx, reader)
}

// pairedREST gives nil if no plugin is paired, and also for a state whose fault checkState has reported.
func (c *doctorCommand) pairedREST(ctx context.Context, r *report) (*rest.Client, error) {
	config := c.config()
	if !config.Exists() {
		return nil, nil
	}
	state, err := config.Open(ctx)
	if err != nil {
		return nil, nil //nolint:nilerr // see above
	}
	defer state.Close()
	key, badKey := config.CheckKey(ctx, state)
	paired, unreadable := state.View(ctx).Pairing()
	if badKey != nil || unreadable != nil || paired == nil {
		return nil, nil //nolint:nilerr // see above
	}
	r.ok("Pairing", "with %s, by %s", paired.ShopURL, paired.By)
	return pairing.RESTOf(paired, *key, c.ShopURL)
}
