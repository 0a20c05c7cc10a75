// Package console serves the merchant's pages. It holds no data and no rights of its own: every page and action is a
// GraphQL operation in the visitor's session.
package console

import (
	"cmp"
	"errors"
	"io"
	"log/slog"
	"net/http"

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/static"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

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

var statusOfCode = map[api.Code]int{
	api.Unauthenticated: http.StatusUnauthorized,
	api.Forbidden:       http.StatusForbidden,
	api.InvalidInput:    http.StatusBadRequest,
	api.NotFound:        http.StatusNotFound,
	api.Conflict:        http.StatusConflict,
	api.LimitExceeded:   http.StatusBadRequest,
}

func (c *console) fail(v *visit, err error) {
	problem, known := errors.AsType[*api.Error](err)
	if !known {
		if v.Context().Err() == nil {
			c.Log.Error("a console page failed", "route", v.Pattern, "error", err)
		}
		problem = &api.Error{Code: api.Internal, Message: "internal error; the server's log has the cause"}
	}
	// The script shows the message beside the form. It comes with 200, since a mistyped value is no fault of the page.
	if v.scripted() {
		v.w.Header().Set(problemHeader, cmp.Or(problem.Field, "form"))
		v.w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		_, _ = io.WriteString(v.w, view.Sentence(problem.Message))
		return
	}
	status := cmp.Or(statusOfCode[problem.Code], http.StatusInternalServerError)
	if v.render(status, view.Problem(problem, v.previousPage())) != nil {
		http.Error(v.w, problem.Message, status)
	}
}
