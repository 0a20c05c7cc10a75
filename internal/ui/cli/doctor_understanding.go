package cli

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Before the first sync, doctor imports a shop of up to this size on trial, which takes a few seconds.
const largestTrial = 100_000

// checkUnderstanding shows how the shop is read: from Goodfaith's database if the import is done, or else from a trial
// import.
func (c *doctorCommand) checkUnderstanding(ctx context.Context, r *report, env *Environment) {
	shown, err := c.showUnderstandingOfState(ctx, r, env)
	if err == nil && !shown {
		err = c.showUnderstandingOnTrial(ctx, r, env)
	}
	r.failed("Reading", err)
}

func (c *doctorCommand) showUnderstandingOfState(ctx context.Context, r *report, env *Environment) (bool, error) {
	config := c.config()
	if !config.Exists() {
		return false, nil
	}
	state, err := config.Open(ctx)
	if err != nil {
		return false, err
	}
	defer state.Close()
	version, err := state.Version(ctx)
	if err != nil || version < store.LatestVersion() {
		return false, err
	}
	progress, err := state.View(ctx).Progress()
	if err != nil || !progress.Imported() || progress.Outdated() {
		return false, err
	}
	return true, showUnderstanding(r, state.View(ctx), env)
}

func (c *doctorCommand) showUnderstandingOnTrial(ctx context.Context, r *report, env *Environment) (err error) {
	shop, err := c.shopFlags.open()
	if err != nil {
		return err
	}
	defer shop.Close()
	reader, err := shop.Inspect(ctx)
	if err != nil {
		return err
	}
	orders, err := reader.CountOrders(ctx)
	if err != nil {
		return err
	}
	if orders > largestTrial {
		r.warn("Reading", "run doctor again after the first sync, to see how the shop's %d orders are understood",
			orders)
		return nil
	}
	dir, err := os.MkdirTemp("", "goodfaith-trial-")
	if err != nil {
		r.warn("Reading", "run doctor again after the first sync: there is no room for a trial import (%v)", err)
		return nil
	}
	defer os.RemoveAll(dir)
	config := app.Config{
		State: app.StateConfig{DataDir: dir}, Shop: shop, Clock: env.Clock, Log: slog.New(slog.DiscardHandler),
	}
	trial, err := app.Open(ctx, config)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, trial.Close()) }()
	if err := trial.Syncer.Sync(ctx, false); err != nil {
		return err
	}
	r.ok("Reading", "by a trial import under the default settings, which is not kept")
	return showUnderstanding(r, trial.Store.View(ctx), env)
}

const mostListed = 10

func showUnderstanding(r *report, view store.View, env *Environment) error {
	summary, err := advice.ReadUnderstanding(view, env.Clock.Now())
	if err != nil {
		return err
	}
	for _, status := range summary.Statuses {
		meaning := strings.ToLower(string(status.Meaning))
		switch {
		case status.Overruled:
			r.ok("Status "+printable(status.Status), "%d orders, read as %s by your setting", status.Orders, meaning)
		case status.Assumed:
			r.warn("Status "+printable(status.Status), "%d orders, read as %s. %s",
				status.Orders, meaning, status.Evidence)
		default:
			r.ok("Status "+printable(status.Status), "%d orders, read as %s", status.Orders, meaning)
		}
	}
	if summary.CompletesOrders {
		r.ok("Dispatch", "the shop marks the orders that it has sent. %s", summary.CompletionEvidence)
	} else {
		r.warn("Dispatch", "the shop does not complete its orders, so age makes one sent. %s",
			summary.CompletionEvidence)
	}
	for _, network := range summary.Networks {
		if !network.Overruled {
			r.ok("Network", "%s links nobody; %d orders came through it", network.Name, network.Orders)
		}
	}
	if summary.ImpossibleDates > 0 {
		r.warn("Dates", "%d orders have an impossible date of creation", summary.ImpossibleDates)
	}
	return showSharedDetails(r, view, summary)
}

func showSharedDetails(r *report, view store.View, summary *advice.Understanding) error {
	ids, err := summary.PlaceholderIDs(mostListed)
	if err != nil {
		return err
	}
	placeholders, err := view.Customers(ids)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if customer := placeholders[id]; customer != nil {
			r.warn("Placeholder", "%s is nobody's: many different people placed its %d orders",
				customer.Email, customer.Own.Stats.LiveOrders)
		}
	}
	count, err := summary.PickupPointCount()
	if err != nil || count == 0 {
		return err
	}
	r.ok("Pickup points", "%d addresses are taken as no home, and link nobody", count)
	pickups, err := summary.Pickups(mostListed)
	for _, pickup := range pickups {
		if !pickup.Overruled {
			r.ok("Pickup point", "%d orders of %d customers, such as order %s: %s",
				pickup.Orders, pickup.Customers, pickup.Latest.Number(), pickup.Evidence)
		}
	}
	return err
}
