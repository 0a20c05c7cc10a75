package cli

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/internal/platform/systemd"
	"github.com/goodfaith-dev/goodfaith/internal/ui/web"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

const shortestPollInterval = 50 * time.Millisecond

type listenFlag struct {
	Listen string `group:"Server" default:"127.0.0.1:8080" help:"The address to listen on."`
}

type serverFlags struct {
	listenFlag
	AdminKey        string        `group:"Server" placeholder:"KEY" help:"An admin key of 24+ characters. Without it, one is made and printed once."`
	CORSOrigins     []string      `group:"Server" name:"cors-origins" placeholder:"ORIGIN" help:"The origins whose pages may call the API."`
	ProfileListen   string        `group:"Server" placeholder:"ADDRESS" help:"An address for Go's profiler, such as 127.0.0.1:6060. It needs no key, so keep it private."`
	PollInterval    time.Duration `group:"Shop" default:"2s" help:"How often to look for changes in the shop."`
	CompareSchedule string        `group:"Shop" default:"@every 1h" help:"When to compare every order: cron fields in the shop's time zone, or @every with a duration."`
}

// server is a checked set of flags, with its port already taken.
type server struct {
	serverFlags
	listener    net.Listener
	origins     web.Origins
	comparisons background.Schedule
}

func (f serverFlags) prepare(ctx context.Context) (*server, error) {
	s := &server{serverFlags: f}
	var err error
	if s.comparisons, err = background.ParseSchedule(f.CompareSchedule); err != nil {
		return nil, fmt.Errorf("GOODFAITH_COMPARE_SCHEDULE: %w", err)
	}
	if f.PollInterval < shortestPollInterval {
		return nil, fmt.Errorf("GOODFAITH_POLL_INTERVAL is %s, and must be %s or more",
			f.PollInterval, shortestPollInterval)
	}
	s.origins, err = web.ParseOrigins(f.CORSOrigins)
	if err != nil {
		return nil, err
	}
	if err := auth.CheckAdminKey(f.AdminKey); err != nil {
		return nil, err
	}
	if s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", f.Listen); err != nil {
		return nil, fmt.Errorf("cannot listen on %s (%w): choose another host:port with GOODFAITH_LISTEN or --listen",
			f.Listen, err)
	}
	return s, nil
}

func (s *server) url() string { return "http://" + reachable(s.listener.Addr().String()) }

// run serves and does the background work until ctx ends.
func (s *server) run(ctx context.Context, a *app.App, more ...background.Job) error {
	ctx, stop := context.WithCancel(ctx)
	var jobs sync.WaitGroup
	defer jobs.Wait()
	defer stop()
	if s.ProfileListen != "" {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", s.ProfileListen)
		if err != nil {
			return fmt.Errorf("cannot listen on %s (%w): change GOODFAITH_PROFILE_LISTEN", s.ProfileListen, err)
		}
		jobs.Go(func() {
			if err := web.Serve(ctx, listener, web.Profiler()); err != nil {
				a.Log.Error("the profiler has stopped", "error", err)
			}
		})
	}
	jobs.Go(func() { background.Run(ctx, a.Log, append(a.Jobs(s.PollInterval, s.comparisons), more...)...) })
	if err := systemd.NotifyReady(); err != nil {
		a.Log.Warn("systemd may report that the start failed", "error", err)
	}
	return web.Serve(ctx, s.listener, web.Handler(a, s.origins))
}

type serveCommand struct {
	shopFlags
	stateFlags
	serverFlags
	outsideFlags
}

func (c *serveCommand) Run(ctx context.Context, env *Environment) error {
	shop, err := c.shopFlags.open()
	if err != nil {
		return err
	}
	defer shop.Close()
	server, err := c.prepare(ctx)
	if err != nil {
		return err
	}
	defer server.listener.Close()
	outside, err := c.outside(server.url())
	if err != nil {
		return err
	}
	if err := c.checkShop(ctx, shop); err != nil {
		return err
	}
	a, err := c.stateFlags.open(ctx, env, shop, outside)
	if err != nil {
		return err
	}
	defer a.Close()
	made, err := a.Keys.EnsureAdmin(ctx, c.AdminKey)
	if err != nil {
		return err
	}
	if made != "" {
		fmt.Fprintf(env.Stdout, "Admin key: %s\nKeep it: it is shown only this once.\n", made)
	}
	a.Log.Info("serving", "address", server.url(), "shop", shop.String(), "state", a.Store.String())
	return server.run(ctx, a, logImport(a))
}

// checkShop lets the server start while the shop's database is down, but only if there is something to serve.
func (c *serveCommand) checkShop(ctx context.Context, shop *woo.Shop) error {
	_, shopErr := shop.Inspect(ctx)
	if shopErr == nil || !mysqlconn.Unreachable(shopErr) || !c.config().Exists() {
		return shopErr
	}
	state, err := c.config().Open(ctx)
	if err != nil {
		return err
	}
	defer state.Close()
	if progress, err := state.View(ctx).Progress(); err != nil || progress.Cursor.Storage == "" {
		return shopErr
	}
	return nil
}

func logImport(a *app.App) background.Job {
	var last ingest.Import
	return background.Job{Name: "log the import", Every: 3 * time.Second, Run: func(ctx context.Context) error {
		if last.Phase == ingest.PhaseDone {
			return nil
		}
		progress, err := a.Store.View(ctx).Progress()
		switch now := ingest.ImportOf(progress); {
		case err != nil || now == last:
		case now.Phase == ingest.PhaseDone:
			a.Log.Info("ready", "orders", progress.Orders, "customers", progress.Customers)
		case now.Phase != ingest.PhaseWaiting:
			a.Log.Info("importing", "phase", now.Phase, "percent", int(now.Percent),
				"orders", now.OrdersRead, "of", now.OrdersTotal)
		}
		last = ingest.ImportOf(progress)
		return err
	}}
}

type healthcheckCommand struct {
	listenFlag
	Ready bool `env:"GOODFAITH_HEALTHCHECK_READY" help:"Also require the first import to be done."`
}

func (c *healthcheckCommand) Run(ctx context.Context, env *Environment) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	url := "http://" + reachable(c.Listen) + "/healthz"
	if c.Ready {
		url = "http://" + reachable(c.Listen) + "/readyz"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return fmt.Errorf("GOODFAITH_LISTEN is not a host:port: %w", err)
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return fmt.Errorf("%s does not answer (%w): check that `goodfaith serve` is running, and GOODFAITH_LISTEN",
			url, err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(response.Body, 200))
	answer := printable(strings.TrimSpace(string(body)))
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s: %s", url, response.Status, answer)
	}
	fmt.Fprintln(env.Stdout, answer)
	return nil
}

// reachable turns an address that stands for every interface into one that can be dialled.
func reachable(address string) string {
	if host, port, err := net.SplitHostPort(address); err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return address
}
