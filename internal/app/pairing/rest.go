package pairing

import (
	"cmp"
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

const (
	readTimeout = 5 * time.Second
	tellTimeout = 10 * time.Second
)

// REST gives the client through which orders are changed, or nil if there is no key. It reads the state each time, so
// that every replica follows a pairing at once. If that fails, it gives what it gave last.
func (p *Plugin) REST() *rest.Client {
	if p.givenREST != nil {
		return p.givenREST
	}
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	pairing, err := p.store.View(ctx).Pairing()

	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case err != nil:
	case pairing == nil:
		p.client, p.clientFor = nil, ""
	case pairing.StaffKeyHash != p.clientFor:
		p.client, err = RESTOf(pairing, p.secret, p.givenShopURL)
		p.clientFor = pairing.StaffKeyHash
	}
	if err != nil {
		p.log.Error("cannot read the shop's REST key", "error", err)
	}
	return p.client
}

// RESTOf makes a client with a pairing's key. It goes to the given address if there is one.
func RESTOf(pairing *store.Pairing, key secret.Key, givenShopURL string) (*rest.Client, error) {
	restKey, err := key.Unseal(pairing.SealedRESTKey)
	if err != nil {
		return nil, err
	}
	restSecret, err := key.Unseal(pairing.SealedRESTSecret)
	if err != nil {
		return nil, err
	}
	return rest.New(cmp.Or(givenShopURL, pairing.ShopURL), restKey, restSecret)
}

// TellUnpaired asks the plugin of an ended pairing to delete its keys, and reports whether it has.
func (p *Plugin) TellUnpaired(ctx context.Context, ended *store.Pairing) bool {
	ctx, cancel := context.WithTimeout(ctx, tellTimeout)
	defer cancel()
	client, err := RESTOf(ended, p.secret, p.givenShopURL)
	if err == nil {
		err = client.Unpair(ctx)
	}
	if err != nil {
		p.log.Warn("the plugin could not be told that it is unpaired", "error", err)
	}
	return err == nil
}
