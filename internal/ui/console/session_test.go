package console_test

import (
	"net/http"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestConsoleSignIn(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	stranger := kit.Visitor{Client: kit.Client{T: t, URL: g.URL}}

	kit.Equal(t, stranger.Get("/customers?search=pat").Header.Get("Location"), "/sign-in?next=%2Fcustomers%3Fsearch%3Dpat")
	for key, message := range map[string]string{"": "not known", "wrong": "not known", g.As("CHECKOUT").Key: "checkout key"} {
		refused := stranger.Post("/sign-in", "key", key)
		kit.Equal(t, refused.Header.Get("Set-Cookie"), "")
		kit.Contains(t, refused.Body, message)
	}
	for next, want := range map[string]string{"/rings?minSize=3": "/rings?minSize=3", "https://example.com": "/", "//example.com": "/", `/\example.com`: "/", "/\t/example.com": "/"} {
		kit.Equal(t, stranger.Submit("/sign-in", "key", g.Key, "next", next), want)
	}

	cookie := stranger.Post("/sign-in", "key", " "+g.Key+"\n").Header.Get("Set-Cookie")
	kit.Contains(t, cookie, "HttpOnly", "SameSite=Lax")
	kit.Lacks(t, cookie, g.Key, "Secure")
	behindTLS := stranger.HTTP(http.MethodPost, "/sign-in", []byte("key="+g.Key), "Content-Type", "application/x-www-form-urlencoded", "X-Forwarded-Proto", "https")
	kit.Contains(t, behindTLS.Header.Get("Set-Cookie"), "Secure")
	kit.Contains(t, kit.SignIn(g.Client).Post("/sign-out").Header.Get("Set-Cookie"), "goodfaith_session=;", "Max-Age=0")
}

func TestConsoleRefusesFormsFromOtherSites(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	admin := kit.SignIn(g.Client)
	block := func(header, value string) int {
		return admin.HTTP(http.MethodPost, "/customers", []byte("action=block&id="+g.ID(pat)),
			"Cookie", admin.Cookie, "Content-Type", "application/x-www-form-urlencoded", header, value).Status
	}
	kit.Equal(t, block("Sec-Fetch-Site", "cross-site"), http.StatusForbidden)
	kit.Equal(t, block("Sec-Fetch-Site", "same-site"), http.StatusForbidden)
	kit.Equal(t, block("Origin", "https://admin.example.com"), http.StatusForbidden)
	kit.Equal(t, admin.HTTP(http.MethodGet, "/graphql?query={me{id}}", nil, "Cookie", admin.Cookie).Status, http.StatusUnauthorized)
	g.Customer(pat, "blocked").Is(t, `{"blocked": false}`)

	kit.Equal(t, block("Sec-Fetch-Site", "same-origin"), http.StatusSeeOther)
	g.Customer(pat, "blocked").Is(t, `{"blocked": true}`)
}
