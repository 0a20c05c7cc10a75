package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"mime"
	"net/http"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/models"
	"github.com/goodfaith-dev/goodfaith/wordpress"
)

const largestPluginRequest = 16 << 10

// pluginAPI is what the WordPress plugin calls where it has no API key to call with.
type pluginAPI struct{ *app.App }

func routeWordPress(mux *http.ServeMux, a *app.App) {
	api := pluginAPI{a}
	mux.HandleFunc("GET /wordpress/goodfaith.zip", servePlugin)
	mux.Handle("POST /wordpress/api/pair", pluginCall(a, api.pair))
	mux.Handle("POST /wordpress/api/unpair", pluginCall(a, api.unpair))
	mux.Handle("POST /wordpress/api/link", pluginCall(a, api.link))
	mux.Handle("POST /wordpress/api/sign-out", pluginCall(a, api.signOut))
}

var pluginZip = sync.OnceValues(wordpress.Zip)

// servePlugin needs no key, since the plugin's source holds no secret.
func servePlugin(w http.ResponseWriter, r *http.Request) {
	archive, err := pluginZip()
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/zip")
	w.Header().Set("Content-Disposition", `attachment; filename="goodfaith.zip"`)
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(archive))
}

func (p pluginAPI) pair(ctx context.Context, given auth.Credentials, offer pairing.Offer) (any, error) {
	person, err := auth.ParsePerson(given.Person)
	if err != nil {
		return nil, err
	}
	return p.Plugin.Exchange(ctx, offer, person)
}

// unpair may come with no person, as when the plugin is deleted from the command line.
func (p pluginAPI) unpair(ctx context.Context, given auth.Credentials, _ struct{}) (any, error) {
	if err := p.Keys.CheckStaffKey(ctx, given.Token); err != nil {
		return nil, err
	}
	by := models.Actor{Name: "WordPress"}
	if given.Person != "" {
		person, err := p.Keys.Identify(ctx, given)
		if err != nil {
			return nil, err
		}
		if person.Role != models.RoleAdmin {
			return nil, models.Errorf(models.CodeForbidden, "", "only an administrator may unpair")
		}
		by = auth.Actor(person)
	}
	_, err := p.Plugin.Unpair(ctx, by)
	return struct{}{}, err
}

func (p pluginAPI) link(ctx context.Context, given auth.Credentials, to struct{ Path string }) (any, error) {
	token, err := p.Keys.NewLink(ctx, given, to.Path)
	return map[string]string{"path": "/sign-in/wordpress?token=" + token}, err
}

func (p pluginAPI) signOut(ctx context.Context, given auth.Credentials, who struct{ UserID uint64 }) (any, error) {
	if err := p.Keys.CheckStaffKey(ctx, given.Token); err != nil {
		return nil, err
	}
	return struct{}{}, p.Keys.SignOutPerson(ctx, who.UserID)
}

// pluginCall answers with JSON. A refusal is an object with a message, under a fitting status.
func pluginCall[Body any](a *app.App, call func(context.Context, auth.Credentials, Body) (any, error)) http.Handler {
	return http.NewCrossOriginProtection().Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body Body
		var answer any
		err := readJSON(w, r, &body)
		if err == nil {
			answer, err = call(r.Context(), auth.CredentialsOf(r.Header), body)
		}
		status := http.StatusOK
		if err != nil {
			refusal, known := errors.AsType[*models.Error](err)
			if !known {
				a.Log.Error("a request of the plugin's failed", "route", r.Pattern, "error", err)
				refusal = &models.Error{Message: "internal error; the server's log has the cause"}
			}
			status = cmp.Or(statusOfCode[refusal.Code], http.StatusInternalServerError)
			answer = map[string]string{"message": refusal.Message}
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Cache-Control", "no-store")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(answer) // it fails only if the plugin has gone
	}))
}

func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	body := http.MaxBytesReader(w, r.Body, largestPluginRequest)
	if kind != "application/json" || json.NewDecoder(body).Decode(into) != nil {
		return models.Invalid("body", "must be a JSON object of at most %d bytes", largestPluginRequest)
	}
	return nil
}
