// Package web puts Goodfaith's routes on one HTTP server.
package web

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rs/cors"

	"github.com/goodfaith-dev/goodfaith/graph"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console"
	"github.com/goodfaith-dev/goodfaith/models"
)

//go:embed playground
var playground embed.FS

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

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
		http.Error(w, fmt.Sprintf("importing: %.0f%%", ingest.ImportOf(progress).Percent),
			http.StatusServiceUnavailable)
	default:
		fmt.Fprintln(w, "ready")
	}
}

const graceOnStop = 10 * time.Second

// Serve answers requests until ctx ends, and then gives those under way some seconds to finish.
func Serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		IdleTimeout:       2 * time.Minute,
		BaseContext: func(net.Listener) context.Context {
			return background.WithStopping(context.Background(), ctx.Done())
		},
		MaxHeaderBytes: 64 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), graceOnStop)
	defer cancel()
	if err := server.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}

// Origins are the web origins whose pages may call the API.
type Origins []string

// ParseOrigins writes each origin as a browser sends it.
func ParseOrigins(given []string) (origins Origins, err error) {
	for _, text := range given {
		text = strings.ToLower(strings.TrimSpace(text))
		if text == "" {
			continue
		}
		parsed, err := url.Parse(strings.TrimSuffix(text, "/"))
		if err != nil || parsed.Host == "" || parsed.String() != parsed.Scheme+"://"+parsed.Host ||
			strings.Contains(text, "*") {
			return nil, fmt.Errorf("GOODFAITH_CORS_ORIGINS holds %q: name each origin in full, "+
				"with no path or wildcard, such as https://admin.example.com", text)
		}
		defaultPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
		origins = append(origins, strings.TrimSuffix(parsed.String(), defaultPort))
	}
	return origins, nil
}

// allow uses a function, because the library takes an empty list to mean every origin.
func (o Origins) allow(next http.Handler) http.Handler {
	sockets := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Browsers do not apply CORS to WebSockets.
		origin := r.Header.Get("Origin")
		_, host, _ := strings.Cut(origin, "://")
		if r.Header.Get("Upgrade") != "" && origin != "" && host != r.Host && !slices.Contains(o, origin) {
			http.Error(w, "this origin is not in GOODFAITH_CORS_ORIGINS", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
	return cors.New(cors.Options{
		AllowOriginFunc: func(origin string) bool { return slices.Contains(o, origin) },
		AllowedMethods:  []string{http.MethodGet, http.MethodPost},
		AllowedHeaders:  []string{"*"},
		ExposedHeaders:  []string{"Content-Disposition"},
		MaxAge:          3600,
	}).Handler(sockets)
}

var statusOfCode = map[models.ErrorCode]int{
	models.CodeUnauthenticated: http.StatusUnauthorized, models.CodeForbidden: http.StatusForbidden,
	models.CodeNotFound: http.StatusNotFound, models.CodeConflict: http.StatusConflict,
	models.CodeInvalidInput: http.StatusBadRequest, models.CodeLimitExceeded: http.StatusBadRequest,
}

// exports streams CSV to a key that may read the same through GraphQL.
func exports(a *app.App) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		query, name := r.URL.Query(), strings.TrimSuffix(r.PathValue("file"), ".csv")
		var write func(io.Writer) error
		key, err := a.Keys.Identify(r.Context(), auth.CredentialsOf(r.Header))
		if err == nil && !key.Role.Covers(models.RoleViewer) {
			err = models.Errorf(models.CodeForbidden, "",
				"an export needs the role VIEWER, and this key has the role %s", key.Role)
		}
		semicolons, notBool := strconv.ParseBool(cmp.Or(query.Get("semicolons"), "false"))
		if err == nil && notBool != nil {
			err = models.Invalid("semicolons", "must be true or false")
		}
		if err == nil {
			request := csv.Request{
				Name: name, Filter: query.Get("filter"), Month: query.Get("month"), Semicolons: semicolons,
			}
			write, err = csv.Prepare(a.Store.View(r.Context()), request, a.Ledger.Now())
		}
		if refusal, ok := errors.AsType[*models.Error](err); ok {
			http.Error(w, refusal.Message, cmp.Or(statusOfCode[refusal.Code], http.StatusInternalServerError))
			return
		}
		if err == nil {
			w.Header().Set("Content-Type", "text/csv; charset=utf-8")
			w.Header().Set("Cache-Control", "no-store")
			w.Header().Set("Content-Disposition", `attachment; filename="goodfaith-`+name+`.csv"`)
			err = write(w)
		}
		if err != nil && r.Context().Err() == nil {
			// Breaking the connection keeps a part of the file from being taken for the whole.
			a.Log.Error("an export failed", "error", err)
			panic(http.ErrAbortHandler)
		}
	})
}
