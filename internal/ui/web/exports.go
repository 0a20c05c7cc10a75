package web

import (
	"cmp"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
	"github.com/goodfaith-dev/goodfaith/models"
)

var statusOfCode = map[models.ErrorCode]int{
	models.CodeUnauthenticated: http.StatusUnauthorized, models.CodeForbidden: http.StatusForbidden, models.CodeNotFound: http.StatusNotFound,
	models.CodeInvalidInput: http.StatusBadRequest, models.CodeLimitExceeded: http.StatusBadRequest,
	models.CodeConflict: http.StatusConflict,
}

// exports streams CSV to a key that may read the same through GraphQL.
func exports(a *app.App) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		query, name := r.URL.Query(), strings.TrimSuffix(r.PathValue("file"), ".csv")
		var write func(io.Writer) error
		key, err := a.Keys.Identify(r.Context(), auth.CredentialsOf(r.Header))
		if err == nil && !key.Role.Covers(models.RoleViewer) {
			err = models.Errorf(models.CodeForbidden, "", "an export needs the role VIEWER, and this key has the role %s", key.Role)
		}
		semicolons, notBool := strconv.ParseBool(cmp.Or(query.Get("semicolons"), "false"))
		if err == nil && notBool != nil {
			err = models.Invalid("semicolons", "must be true or false")
		}
		if err == nil {
			request := csv.Request{Name: name, Filter: query.Get("filter"), Month: query.Get("month"), Semicolons: semicolons}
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
