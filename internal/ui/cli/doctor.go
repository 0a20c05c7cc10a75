package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

type doctorCommand struct {
	shopFlags
	stateFlags
	outsideFlags
}

// report prints findings, and counts the failures.
type report struct {
	out      io.Writer
	failures int
}

func (r *report) line(verdict, subject, format string, args ...any) {
	fmt.Fprintf(r.out, "%-5s %s: %s\n", verdict, subject, printable(fmt.Sprintf(format, args...)))
}

func (r *report) ok(subject, format string, args ...any)   { r.line("ok", subject, format, args...) }
func (r *report) warn(subject, format string, args ...any) { r.line("warn", subject, format, args...) }

// failed reports an error if there is one, and says whether there was.
func (r *report) failed(subject string, err error) bool {
	if err != nil {
		r.failures++
		r.line("FAIL", subject, "%v", err)
	}
	return err != nil
}

func (c *doctorCommand) Run(ctx context.Context, env *Environment) error {
	r := &report{out: env.Stdout}
	c.checkShop(ctx, r)
	c.checkState(ctx, r, env)
	if r.failures == 0 {
		c.checkUnderstanding(ctx, r, env)
	}
	c.checkOutside(ctx, r, env)
	if r.failures > 0 {
		return fmt.Errorf("%d of the checks failed", r.failures)
	}
	return nil
}

func (c *doctorCommand) checkShop(ctx context.Context, r *report) {
	shop, err := c.shopFlags.open()
	if r.failed("Shop", err) {
		return
	}
	defer shop.Close()
	reader, err := shop.Inspect(ctx)
	if r.failed("Shop", err) {
		return
	}
	info := reader.Options()
	r.ok("Shop", "%q, WooCommerce %s, in %s", info.Name, info.Version, shop)
	r.ok("Grants", "every table that is needed can be read, under the prefix %s", info.TablePrefix)
	if orders, err := reader.CountOrders(ctx); !r.failed("Storage", err) {
		r.ok("Storage",
			"%s, with %d live orders; currency %s, time zone %s", info.Storage, orders, info.Currency, info.TimeZone)
	}
	for _, warning := range ingest.LanguageWarnings(info) {
		r.warn("Language", "%s", warning)
	}
}

func (c *doctorCommand) checkOutside(ctx context.Context, r *report, env *Environment) {
	outside, err := c.outside("http://127.0.0.1")
	if r.failed("Settings", err) {
		return
	}
	rest := outside.REST
	if rest == nil {
		rest, err = c.pairedREST(ctx, r)
	}
	if !r.failed("Pairing", err) {
		c.checkREST(ctx, r, rest, env.Clock.Now())
	}
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	if outside.Mailer == nil {
		r.warn("Mail", "no server, so no email is sent; set GOODFAITH_SMTP_URL and GOODFAITH_MAIL_FROM")
	} else if !r.failed("Mail", outside.Mailer.Check(ctx)) {
		r.ok("Mail", "the server answers")
	}
}

func (c *doctorCommand) checkState(ctx context.Context, r *report, env *Environment) {
	config := c.config()
	if !config.Exists() {
		if !r.failed("State", config.CheckNew()) {
			r.ok("State", "none yet; the first sync or serve makes it in %s", c.DataDir)
		}
		return
	}
	state, err := config.Open(ctx)
	if r.failed("State", err) {
		return
	}
	defer state.Close()
	version, err := state.Version(ctx)
	switch {
	case r.failed("State", err):
		return
	case version == 0:
		r.ok("State", "%s is reachable; the first sync or serve makes its tables, which needs the CREATE grant", state)
		return
	}
	r.ok("State", "%s, in format %d of %d", state, version, store.LatestVersion())
	if _, err := config.CheckKey(ctx, state); !r.failed("Secret key", err) {
		r.ok("Secret key", "it is the state's")
	}
	if version < store.LatestVersion() {
		return
	}
	status, err := ingest.ReadStatus(state.View(ctx), env.Clock.Now())
	if r.failed("Import", err) {
		return
	}
	r.ok("Import", "%s, with %d orders of %d customers", status.Import.Phase, status.Orders, status.Customers)
	for _, warning := range status.Warnings {
		r.warn("Status", "%s", warning)
	}
}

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

// pairedREST returns nil if no plugin is paired, and also after a database fault, which checkState has reported.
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
