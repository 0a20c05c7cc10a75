package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
)

type syncCommand struct {
	shopFlags
	stateFlags
	listenFlag
	outsideFlags
}

func (c *syncCommand) Run(ctx context.Context, env *Environment) error {
	start := time.Now()
	shop, err := c.shopFlags.open()
	if err != nil {
		return err
	}
	defer shop.Close()
	outside, err := c.outside("http://" + reachable(c.Listen))
	if err != nil {
		return err
	}
	if _, err := shop.Inspect(ctx); err != nil {
		return err
	}
	a, err := c.stateFlags.open(ctx, env, shop, outside)
	if err != nil {
		return err
	}
	defer a.Close()

	watching, stop := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() { showProgress(watching, a, env.Stderr) })
	err = a.Syncer.Sync(ctx, true)
	stop()
	watcher.Wait()
	if err != nil {
		return err
	}

	// Rules may have fired, and there may be no server to carry out their actions.
	if err := a.Dispatcher.RunDue(ctx); err != nil {
		return fmt.Errorf("carry out the queued actions: %w", err)
	}

	status, err := ingest.ReadStatus(a.Store.View(ctx), a.Ledger.Now())
	if err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "%d orders of %d customers are scored, after %s.\n", status.Orders,
		status.Customers, time.Since(start).Round(10*time.Millisecond))
	for _, warning := range status.Warnings {
		fmt.Fprintln(env.Stdout, "Warning:", printable(warning))
	}
	return nil
}

// showProgress draws a bar on a terminal, and elsewhere writes a line for each tenth of the import.
func showProgress(ctx context.Context, a *app.App, out io.Writer) {
	tenths := -1
	show := func(text string, percent int) {
		if percent/10 > tenths {
			tenths = percent / 10
			fmt.Fprintf(out, "%3d%% %s\n", percent, text)
		}
	}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar := progressbar.NewOptions(100, progressbar.OptionSetWriter(out), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetWidth(30))
		defer bar.Finish() //nolint:errcheck // nothing can be done about a terminal that has gone
		show = func(text string, percent int) {
			bar.Describe(text)
			_ = bar.Set(percent)
		}
	}
	for ctx.Err() == nil {
		committed := a.Ledger.Committed.Next()
		stored, _ := a.Store.View(ctx).Progress()
		switch progress := ingest.ImportOf(stored); progress.Phase {
		case ingest.PhaseReading:
			show(fmt.Sprintf("reading orders: %d of %d", progress.OrdersRead, progress.OrdersTotal),
				int(progress.Percent))
		case ingest.PhaseScoring:
			show(fmt.Sprintf("scoring customers: %d so far", stored.Customers), int(progress.Percent))
		}
		select {
		case <-committed:
		case <-ctx.Done():
		}
	}
}
