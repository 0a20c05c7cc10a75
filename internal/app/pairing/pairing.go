// Package pairing ties Goodfaith to its WordPress plugin: one code, pasted there, exchanges all keys.
package pairing

import (
	"context"
	"log/slog"
	"net/url"
	"strings"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Plugin is the WordPress plugin, paired or not.
type Plugin struct {
	store        *store.Store
	keys         *auth.Keys
	secret       secret.Key
	shop         *woo.Shop
	hasher       *identity.Hasher
	clock        clock.Clock
	log          *slog.Logger
	givenREST    *rest.Client
	givenShopURL string

	mu        sync.Mutex
	client    *rest.Client // kept, since it remembers how to log in to the shop
	clientFor string       // the pairing's StaffKeyHash
}

// New returns the Plugin. givenREST and givenShopURL come from the variables. They are optional, and take precedence
// over what pairing has stored.
func New(
	state *store.Store, keys *auth.Keys, key secret.Key, shop *woo.Shop, hasher *identity.Hasher, now clock.Clock,
	log *slog.Logger, givenREST *rest.Client, givenShopURL string,
) *Plugin {
	return &Plugin{
		store: state, keys: keys, secret: key, shop: shop, hasher: hasher, clock: now, log: log,
		givenREST: givenREST, givenShopURL: givenShopURL,
	}
}

// RESTKeyOverridden reports whether the variables give a REST key, so that the paired key is not used.
func (p *Plugin) RESTKeyOverridden() bool { return p.givenREST != nil }

// Unpair ends the plugin's keys and its users' sessions, and forgets the REST key. It gives the pairing that it ended.
func (p *Plugin) Unpair(ctx context.Context, by models.Actor) (ended *store.Pairing, err error) {
	err = p.store.Update(ctx, func(tx store.Tx) error {
		ended, err = p.end(tx, by)
		if err == nil && ended == nil {
			return models.Errorf(models.CodeConflict, "", "no plugin is paired")
		}
		return err
	})
	return ended, err
}

func (p *Plugin) end(tx store.Tx, by models.Actor) (*store.Pairing, error) {
	pairing, err := tx.Pairing()
	if err != nil || pairing == nil {
		return nil, err
	}
	for _, id := range pairing.KeyIDs {
		if err := tx.RevokeAPIKey(id, p.clock.Now()); err != nil {
			return nil, err
		}
	}
	if err := tx.PutPairing(nil); err != nil {
		return nil, err
	}
	return pairing, tx.Audit(p.clock.Now(), by, "PLUGIN_UNPAIRED", pairing.ShopURL)
}

const longestAddress = 500

// plainAddress checks an address to which paths will be added, and takes the last slash off.
func plainAddress(field, text string) (string, error) {
	text = strings.TrimRight(strings.TrimSpace(text), "/")
	parsed, err := url.Parse(text)
	isWeb := err == nil && parsed.Hostname() != "" && (parsed.Scheme == "http" || parsed.Scheme == "https")
	if !isWeb || len(text) > longestAddress || strings.ContainsAny(text, "@?#<>\"\\ ") {
		return "", models.Invalid(field, "must be a plain http or https address, such as https://example.com")
	}
	return text, nil
}
