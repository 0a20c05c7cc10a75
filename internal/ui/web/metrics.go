package web

import (
	"context"
	"net/http"
	"net/http/pprof"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
}

func newMetrics(a *app.App) metrics {
	m := metrics{prometheus.NewRegistry(), prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name: "goodfaith_graphql_request_seconds", Help: "How long GraphQL requests take.",
	}, []string{"code"})}
	m.registry.MustRegister(m.requests, stateCollector{a}, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		prometheus.NewCounterFunc(prometheus.CounterOpts{Name: "goodfaith_state_queries_total",
			Help: "SELECT statements run on the state."},
			func() float64 { return float64(a.Store.Queries()) }))
	return m
}

func (m metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
}

func (m metrics) timed(next http.Handler) http.Handler {
	return promhttp.InstrumentHandlerDuration(m.requests, next)
}

// stateCollector reads its figures from the database at each scrape, so that every replica reports the same.
type stateCollector struct{ app *app.App }

func (stateCollector) Describe(chan<- *prometheus.Desc) {}

func (c stateCollector) Collect(into chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	gauge := func(name, help string, value float64) {
		into <- prometheus.MustNewConstMetric(prometheus.NewDesc("goodfaith_"+name, help, nil, nil),
			prometheus.GaugeValue, value)
	}
	progress, err := c.app.Store.View(ctx).Progress()
	gauge("state_up", "Whether the state can be read.", flag(err == nil))
	gauge("ingesting", "Whether this replica is the one that reads the shop.", flag(c.app.Lease.Held()))
	if err != nil {
		return
	}
	gauge("shop_up", "Whether the last poll could read the shop.", flag(progress.Failure == ""))
	gauge("orders", "Live orders.", float64(progress.Orders))
	gauge("customers", "Customers.", float64(progress.Customers))
	view := c.app.Store.View(ctx)
	if queued, err := view.CountJobs(store.JobFilter{Status: new(models.JobPending)}); err == nil {
		gauge("queue_depth", "Deliveries and changes to orders that are still to be done.", float64(queued))
	}
	if open, err := view.CountHolds(store.HoldFilter{Open: new(true)}); err == nil {
		gauge("open_holds", "Holds in the review queue.", float64(open))
	}
	counter := func(name, help string, value int64) {
		description := prometheus.NewDesc("goodfaith_"+name+"_total", help, nil, nil)
		into <- prometheus.MustNewConstMetric(description, prometheus.CounterValue, float64(value))
	}
	if totals, err := view.Totals(); err == nil {
		counter("rule_firings", "Firings of live rules.", totals.Counts.Firings)
		counter("failed_attempts", "Attempts at a delivery that failed.", totals.Counts.FailedAttempts)
		counter("failed_deliveries", "Deliveries that were given up.", totals.Counts.FailedDeliveries)
	}
	if !progress.SyncedAt.IsZero() {
		gauge("sync_lag_seconds",
			"Time since the last successful poll began.", c.app.Ledger.Clock.Now().Sub(progress.SyncedAt).Seconds())
	}
}

func flag(set bool) float64 {
	if set {
		return 1
	}
	return 0
}

// Profiler serves Go's profiles under /debug/pprof/. It asks for no key, so it is not among the routes of Handler.
func Profiler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /debug/pprof/", pprof.Index)
	mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("GET /debug/pprof/trace", pprof.Trace)
	return mux
}
