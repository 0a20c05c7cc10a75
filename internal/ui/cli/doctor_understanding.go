package cli

import (
	"context"
	"errors"
	"log/slog"
	"os"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// With no state yet, a shop of up to this size is imported on trial, which takes a few seconds.
const largestTrial = 100_000

// checkUnderstanding shows how the shop is read: by the state if that has imported it, and else by a trial import.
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
