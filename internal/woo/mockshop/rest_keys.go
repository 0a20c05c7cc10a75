package mockshop

import (
	"net/http"
	"net/url"

	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

// The keys that the stand-in for the REST API knows.
const (
	RESTKey         = "ck_stand_in"
	RESTReadOnlyKey = "ck_stand_in_read_only"
	RESTSecret      = "cs_stand_in"
)

// home is the shop's own address, under the scheme that it was reached by.
func home(w *Writer, r *http.Request) *url.URL {
	address, err := url.Parse(w.Value("SELECT option_value FROM {}options WHERE option_name = 'home'"))
	if err != nil || address.Host == "" {
		address = &url.URL{Host: r.Host}
	}
	address.Scheme = "http"
	if r.TLS != nil {
		address.Scheme = "https"
	}
	return address
}

func (api *standIn) guarded(handle handler) handler {
	return func(w *Writer, id int64, r *http.Request) answer {
		_, _, basic := r.BasicAuth()
		if !r.URL.Query().Has("oauth_signature") && (!basic || r.TLS == nil) {
			return refusal(http.StatusUnauthorized, "woocommerce_rest_cannot_view",
				"Sorry, you cannot view this resource.")
		}
		if objection := api.objection(w, r); objection != "" {
			return refusal(http.StatusUnauthorized, "woocommerce_rest_authentication_error", objection)
		}
		return handle(w, id, r)
	}
}

func (api *standIn) objection(w *Writer, r *http.Request) string {
	key, password, _ := r.BasicAuth()
	proven := password == RESTSecret
	query := r.URL.Query()
	if signature := query.Get("oauth_signature"); signature != "" {
		if _, used := api.nonces.LoadOrStore(query.Get("oauth_nonce"), true); used {
			return "Invalid nonce - nonce has already been used."
		}
		query.Del("oauth_signature")
		key = query.Get("oauth_consumer_key")
		proven = signature == rest.OAuthSignature(r.Method, home(w, r).JoinPath(r.URL.Path), query, RESTSecret)
	}
	switch {
	case key != RESTKey && key != RESTReadOnlyKey:
		return "Consumer key is invalid."
	case !proven:
		return "Invalid signature - provided signature does not match."
	case key == RESTReadOnlyKey && r.Method != http.MethodGet:
		return "The API key provided does not have write permissions."
	}
	return ""
}
