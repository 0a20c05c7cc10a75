package woo

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// login is one way to present the key. The zero value presents none.
type login struct {
	basic bool
	// signedFor is the address that an OAuth signature names. WooCommerce checks it against its own home, under the
	// scheme that it believes it was reached by.
	signedFor string
}

func (r *REST) login() login {
	if found := r.found.Load(); found != nil {
		return *found
	}
	return r.usualLogin()
}

func (r *REST) usualLogin() login {
	if r.base.Scheme == "https" {
		return login{basic: true}
	}
	return login{signedFor: r.base.String()}
}

func (r *REST) authorize(outgoing *http.Request, as login, path string) {
	if as.basic {
		outgoing.SetBasicAuth(r.key, r.secret)
	}
	if home, err := url.Parse(as.signedFor); err == nil && home.Host != "" {
		query := outgoing.URL.Query()
		SignOAuth(outgoing.Method, home.JoinPath("wp-json", path), query, r.key, r.secret, time.Now())
		outgoing.URL.RawQuery = query.Encode()
	}
}

// findLogin looks for a way in after a refusal, and gives that refusal back if the key itself is at fault. A host may
// strip the Authorization header, a proxy may hide HTTPS from WordPress, and a container is reached by another name.
func (r *REST) findLogin(ctx context.Context, refused error) (login, error) {
	probe := request{path: "wc/v3/orders", fields: "id", query: url.Values{"per_page": {"1"}}}
	for _, way := range r.logins(ctx) {
		err := r.send(ctx, way, probe, new(any))
		if _, answered := errors.AsType[*RESTError](err); err != nil && !answered {
			return login{}, err
		}
		if !isUnauthorized(err) {
			return way, nil
		}
	}
	return login{}, refused
}

// logins never has Basic on plain HTTP, which would show the secret to the network.
func (r *REST) logins(ctx context.Context) []login {
	var index struct{ Home string }
	_ = r.send(ctx, login{}, request{fields: "home"}, &index) // a shop may hide its index, and then its address must do
	ways := []login{r.usualLogin()}
	for _, address := range []string{index.Home, r.base.String()} {
		_, place, isAddress := strings.Cut(address, "://")
		for _, scheme := range []string{"https://", "http://"} {
			if way := (login{signedFor: scheme + place}); isAddress && !slices.Contains(ways, way) {
				ways = append(ways, way)
			}
		}
	}
	return ways
}

func isUnauthorized(err error) bool {
	refusal, ok := errors.AsType[*RESTError](err)
	return ok && refusal.Status == http.StatusUnauthorized
}
