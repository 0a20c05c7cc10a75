// Package web puts Goodfaith's routes on one HTTP server.
package web

import (
	"context"
	"embed"
	"fmt"
	"net/http"
	"time"

	"github.com/goodfaith-dev/goodfaith/graph"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console"
)

//go:embed playground
var playground embed.FS

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// Handler serves all routes. Browsers on the given origins may call the API.
func Handler(a *app.App, origins Origins) http.Handler {
	metrics := newMetrics(a)
	mux := http.NewServeMux()
	mux.Handle("/graphql", origins.allow(metrics.timed(graph.NewHandler(a))))
	mux.Handle("/exports/{file}", origins.allow(exports(a)))
	mux.Handle("POST /webhooks/stripe", a.Stripe)
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) { ready(w, r, a) })
	mux.Handle("GET /metrics", metrics.handler())
	mux.Handle("GET /playground/", http.FileServerFS(playground))
	routeWordPress(mux, a)
	mux.Handle("/", console.New(console.Config{
		Site: mux, Sessions: a.Keys, CookieKey: a.Secret.Derive("console cookie"), Clock: a.Ledger.Clock, Log: a.Log,
	}))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		mux.ServeHTTP(w, r)
	})
}

func ready(w http.ResponseWriter, r *http.Request, a *app.App) {
	ctx, cancel := context.WithTimeout(r.Context(), 3*time.Second)
	defer cancel()
	switch progress, err := a.Store.View(ctx).Progress(); {
	case err != nil:
		http.Error(w, "the state cannot be read", http.StatusServiceUnavailable)
	case !progress.Imported():
		http.Error(w, fmt.Sprintf("importing: %.0f%%", ingest.ImportOf(progress).Percent), http.StatusServiceUnavailable)
	default:
		fmt.Fprintln(w, "ready")
	}
}
