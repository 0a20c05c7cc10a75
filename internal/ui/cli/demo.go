package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/ui/demo"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// demoCommand takes no flags for a shop or a database, so that variables set for a real shop cannot affect that shop.
type demoCommand struct {
	serverFlags
	notifyFlags
}

func (c *demoCommand) Run(ctx context.Context, env *Environment) error {
	server, err := c.prepare(ctx)
	if err != nil {
		return err
	}
	defer server.listener.Close()
	dir, err := os.MkdirTemp("", "goodfaith-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	fmt.Fprintln(env.Stdout, "Making up a shop with a year of orders…")
	path := filepath.Join(dir, "shop.db")
	made, err := demo.Create(ctx, path, env.Clock.Now())
	if err != nil {
		return fmt.Errorf("create the demo shop: %w", err)
	}
	defer made.DB.Close()
	shop, err := woo.OpenSQLite(path)
	if err != nil {
		return err
	}
	defer shop.Close()
	outside, err := outsideFlags{notifyFlags: c.notifyFlags}.outside(server.url())
	if err != nil {
		return err
	}
	if outside.REST, err = made.ServeREST(ctx, env.Clock); err != nil {
		return err
	}
	a, err := stateFlags{DataDir: dir}.open(ctx, env, shop, outside)
	if err != nil {
		return err
	}
	defer a.Close()
	if err := a.Syncer.Sync(ctx, true); err != nil {
		return err
	}
	if err := made.Review(ctx, a); err != nil {
		return fmt.Errorf("set up the demo's rules and blocks: %w", err)
	}

	key, err := a.Keys.EnsureAdmin(ctx, c.AdminKey)
	if err != nil {
		return err
	}
	progress, err := a.Store.View(ctx).Progress()
	if err != nil {
		return err
	}
	key = cmp.Or(key, c.AdminKey)
	fmt.Fprintf(env.Stdout, demoBanner, progress.Orders, progress.Customers, server.url(), key,
		url.QueryEscape(key), strings.ReplaceAll(key, "'", `'\''`))
	return server.run(ctx, a, made.Trade(env.Clock), announceFirings(a, env.Stdout))
}

// announceFirings prints each firing of a rule, so that a newcomer sees one without looking for it.
func announceFirings(a *app.App, out io.Writer) background.Job {
	var last int64
	announce := func(ctx context.Context) error {
		events, err := a.Store.View(ctx).EventsAfter(models.EventRuleFired, last, 20)
		for _, event := range events {
			last = event.ID
			fmt.Fprintf(out, "Rule fired: %s, for %s/customers/%s\n",
				event.Detail, a.Notifier.PublicURL, event.CustomerID)
		}
		return err
	}
	return background.Job{Name: "announce firings", Every: time.Minute, On: &a.Ledger.Committed, Run: announce}
}

const demoBanner = `Scored %d orders of %d made-up customers. Nothing is kept when you stop with Ctrl+C.
New orders and refunds keep coming. Holds go to a stand-in for WooCommerce's REST API, not to a real shop.

  Console     %[3]s/sign-in#key=%[5]s
  Playground  %[3]s/playground/#key=%[5]s
  GraphQL     %[3]s/graphql
  Admin key   %[4]s

The three lowest scores, with their reasons:

  curl -s %[3]s/graphql -H 'Authorization: Bearer %[6]s' -H 'Content-Type: application/json' -d '{"query":"{ customers(first: 3) { nodes { email score segment signals { points reason } } } }"}'

`
