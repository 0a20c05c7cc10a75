// Package pairing connects Goodfaith to its WordPress plugin. One code, pasted into the plugin, exchanges all keys.
package pairing

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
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

// Unpair ends the plugin's keys and its users' sessions, and forgets the REST key. It returns the pairing that it
// ended.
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
	if err := tx.PutDocument(unpairedDocument, p.clock.Now()); err != nil {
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

const (
	readTimeout = 5 * time.Second
	tellTimeout = 10 * time.Second
)

// REST returns the client through which orders are changed, or nil if there is no key. It reads the pairing each time,
// so that every replica follows a change at once. If that fails, it returns the previous client.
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

const (
	checkTimeout     = 30 * time.Second
	checkWhileWell   = time.Hour
	checkWhileBroken = time.Minute
)

// Jobs try the REST key soon after pairing, and then from time to time.
func (p *Plugin) Jobs() []background.Job {
	return []background.Job{{Name: "try the paired REST key", Every: 3 * time.Second, Run: p.checkIfDue}}
}

func (p *Plugin) checkIfDue(ctx context.Context) error {
	pairing, err := p.store.View(ctx).Pairing()
	if err != nil || pairing == nil {
		return err
	}
	wait := checkWhileWell
	if pairing.Problem != "" || pairing.PluginMissing {
		wait = checkWhileBroken
	}
	if p.clock.Now().Sub(pairing.CheckedAt).Abs() < wait {
		return nil
	}
	return p.Check(ctx)
}

// Check finds out whether the database's orders can be changed through the REST API, and whether the
// plugin is active. It stores the findings.
func (p *Plugin) Check(ctx context.Context) error {
	checked, err := p.store.View(ctx).Pairing()
	if err != nil || checked == nil {
		return err
	}
	problem := ""
	if err := p.tryREST(ctx); err != nil {
		problem = p.explain(err)
	}
	missing := p.lacksPlugin(ctx)
	return p.store.Update(ctx, func(tx store.Tx) error {
		pairing, err := tx.Pairing()
		if err != nil || pairing == nil || pairing.StaffKeyHash != checked.StaffKeyHash {
			return err
		}
		pairing.CheckedAt, pairing.Problem, pairing.PluginMissing = p.clock.Now(), problem, missing
		return tx.PutPairing(pairing)
	})
}

func (p *Plugin) tryREST(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	client := p.REST()
	if err := client.Check(ctx); err != nil {
		return err
	}
	reader, err := p.shop.Inspect(ctx)
	if err != nil {
		return err
	}
	_, err = rest.Comparison{Client: client, Hasher: p.hasher, Now: p.clock.Now()}.Shops(ctx, reader)
	return err
}

func (p *Plugin) lacksPlugin(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, tellTimeout)
	defer cancel()
	return p.REST().LacksPlugin(ctx)
}

// explain words a failed check. It does not refer a merchant who has paired to variables that they never set.
func (p *Plugin) explain(err error) string {
	refusal, answered := errors.AsType[*rest.Error](err)
	if answered && refusal.Status == http.StatusUnauthorized && p.givenREST == nil {
		return "the shop refuses the REST key: it was revoked, or the user who paired has lost their rights. Pair again"
	}
	return err.Error()
}
