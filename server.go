// Goodfaith scores the trust of a WooCommerce shop's customers, serves the scores over GraphQL, and runs the
// merchant's rules when they change.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	_ "time/tzdata" // a shop's time zone must be known in a bare container too

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/systemd"
	"github.com/goodfaith-dev/goodfaith/internal/ui/cli"
)

// ballast is never touched, so it takes no memory. The collector counts it as live, and so runs less often.
var ballast []byte //nolint:unused // see above

func main() {
	// The live heap is small, so by default the collector would run all the time, and each run delays checkouts.
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(200)
		ballast = make([]byte, 40<<20)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal has asked for a clean stop, a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], cli.Environment{
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Clock: clock.System{}, UnitDirs: systemd.UnitDirs,
	}))
}
