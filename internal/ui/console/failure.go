package console

import (
	"cmp"
	"errors"
	"io"
	"net/http"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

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
