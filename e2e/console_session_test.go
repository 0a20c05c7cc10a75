package e2e

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// visitor uses the console over plain HTTP, as a browser without scripts would.
type visitor struct {
	kit.Client
	cookie string
}

// signIn gives a visitor who has signed in with a client's key.
func signIn(c kit.Client) visitor {
	c.T.Helper()
	v := visitor{Client: kit.Client{T: c.T, URL: c.URL}}
	answer := v.post("/sign-in", "key", c.Key)
	kit.Equal(c.T, answer.Status, http.StatusSeeOther)
	v.cookie, _, _ = strings.Cut(answer.Header.Get("Set-Cookie"), ";")
	return v
}

func (v visitor) get(path string) kit.Response {
	v.T.Helper()
	return v.HTTP(http.MethodGet, path, nil, "Cookie", v.cookie)
}

// page gives the HTML of a page that must be there.
func (v visitor) page(path string) string {
	v.T.Helper()
	answer := v.get(path)
	if answer.Status != http.StatusOK {
		v.T.Fatalf("%s gave %d:\n%s", path, answer.Status, mainOf(answer.Body))
	}
	return answer.Body
}

// post sends a form. Its inputs are given as name, value, name, value.
func (v visitor) post(path string, inputs ...string) kit.Response {
	v.T.Helper()
	form := url.Values{}
	for i := 0; i < len(inputs); i += 2 {
		form.Add(inputs[i], inputs[i+1])
	}
	return v.HTTP(http.MethodPost, path, []byte(form.Encode()), "Cookie", v.cookie, "Content-Type", "application/x-www-form-urlencoded")
}

// do sends a form that must succeed, and gives the address that it leads to.
func (v visitor) do(path string, inputs ...string) string {
	v.T.Helper()
	answer := v.post(path, inputs...)
	if answer.Status != http.StatusSeeOther {
		v.T.Fatalf("%s gave %d:\n%s", path, answer.Status, mainOf(answer.Body))
	}
	return answer.Header.Get("Location")
}

func mainOf(page string) string {
	_, content, _ := strings.Cut(page, "<main")
	content, _, _ = strings.Cut(content, "</main>")
	return content
}

func TestConsoleSignIn(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, orders(1, kit.Order(pat)))
	stranger := visitor{Client: kit.Client{T: t, URL: g.URL}}

	kit.Equal(t, stranger.get("/customers?search=pat").Header.Get("Location"), "/sign-in?next=%2Fcustomers%3Fsearch%3Dpat")
	for key, message := range map[string]string{"": "not known", "wrong": "not known", g.As("CHECKOUT").Key: "checkout key"} {
		refused := stranger.post("/sign-in", "key", key)
		kit.Equal(t, refused.Header.Get("Set-Cookie"), "")
		kit.Contains(t, refused.Body, message)
	}
	for next, want := range map[string]string{"/rings?minSize=3": "/rings?minSize=3", "https://example.com": "/", "//example.com": "/", `/\example.com`: "/", "/\t/example.com": "/"} {
		kit.Equal(t, stranger.do("/sign-in", "key", g.Key, "next", next), want)
	}

	cookie := stranger.post("/sign-in", "key", " "+g.Key+"\n").Header.Get("Set-Cookie")
	kit.Contains(t, cookie, "HttpOnly", "SameSite=Lax")
	kit.Lacks(t, cookie, g.Key, "Secure")
	behindTLS := stranger.HTTP(http.MethodPost, "/sign-in", []byte("key="+g.Key), "Content-Type", "application/x-www-form-urlencoded", "X-Forwarded-Proto", "https")
	kit.Contains(t, behindTLS.Header.Get("Set-Cookie"), "Secure")
	kit.Contains(t, signIn(g.Client).post("/sign-out").Header.Get("Set-Cookie"), "goodfaith_session=;", "Max-Age=0")
}

func TestConsoleSessionWorksOnEveryReplicaUntilItEnds(t *testing.T) {
	t.Parallel()
	g := small(t, kit.MySQLState, orders(1, kit.Order(pat)))
	viewer := g.As("VIEWER")
	admin, revoked := signIn(g.Client), signIn(viewer)
	admin.URL = kit.StartOn(t, g.Shop, g.State, g.Clock).URL
	kit.Contains(t, admin.page("/customers"), pat)
	kit.Contains(t, revoked.page("/customers"), pat)

	admin.do("/keys/" + viewer.Do(`{ me { id } }`).Get("me.id").String() + "/revoke")
	kit.Equal(t, revoked.get("/").Header.Get("Location"), "/sign-in")

	damaged := admin
	damaged.cookie = admin.cookie[:len(admin.cookie)-4]
	kit.Equal(t, damaged.get("/").Header.Get("Location"), "/sign-in")

	g.Clock.Advance(12*time.Hour - time.Second)
	kit.Contains(t, admin.page("/customers"), pat)
	g.Clock.Advance(time.Second)
	kit.Equal(t, admin.get("/").Header.Get("Location"), "/sign-in")
}

func TestConsoleRefusesFormsFromOtherSites(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, orders(1, kit.Order(pat)))
	admin := signIn(g.Client)
	block := func(header, value string) int {
		return admin.HTTP(http.MethodPost, "/customers", []byte("action=block&id="+g.ID(pat)),
			"Cookie", admin.cookie, "Content-Type", "application/x-www-form-urlencoded", header, value).Status
	}
	kit.Equal(t, block("Sec-Fetch-Site", "cross-site"), http.StatusForbidden)
	kit.Equal(t, block("Sec-Fetch-Site", "same-site"), http.StatusForbidden)
	kit.Equal(t, block("Origin", "https://admin.example.com"), http.StatusForbidden)
	kit.Equal(t, admin.HTTP(http.MethodGet, "/graphql?query={me{id}}", nil, "Cookie", admin.cookie).Status, http.StatusUnauthorized)
	g.Customer(pat, "blocked").Is(t, `{"blocked": false}`)

	kit.Equal(t, block("Sec-Fetch-Site", "same-origin"), http.StatusSeeOther)
	g.Customer(pat, "blocked").Is(t, `{"blocked": true}`)
}
