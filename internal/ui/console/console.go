// Package console serves the merchant's pages. It holds no data and no rights of its own: every page and action is a
// GraphQL operation in the visitor's session.
package console

import (
	"log/slog"
	"net/http"

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/static"
)

// Config is what the console needs.
type Config struct {
	Site      http.Handler // serves /graphql and /exports/, and is called in-process
	Sessions  Sessions
	CookieKey []byte // 32 bytes, the same on every replica
	Clock     clock.Clock
	Log       *slog.Logger
}

type console struct {
	Config
	cookies sessionCookies
}

// New gives the console's handler.
func New(config Config) http.Handler {
	c := &console{config, newSessionCookies(config.CookieKey)}
	mux := http.NewServeMux()
	mux.Handle("GET /static/", static.Handler())
	mux.Handle("GET /sign-in", c.open(showSignIn))
	mux.Handle("POST /sign-in", c.open(c.signIn))
	mux.Handle("GET /sign-in/wordpress", c.open(c.followLink))
	mux.Handle("POST /sign-out", c.open(c.signOut))
	for pattern, handle := range routes {
		mux.Handle(pattern, c.signedIn(handle))
	}
	mux.Handle("/", c.signedIn(func(*visit) error { return api.Missing("page") }))
	return http.NewCrossOriginProtection().Handler(mux)
}
