package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func (p *plugin) link(role, path string) string {
	p.T.Helper()
	return p.call("/wordpress/api/link", role, map[string]string{"path": path}).JSON(p.T).Get("path").String()
}

// follow opens a sign-in link in a new browser.
func follow(g *kit.Instance, link string) (kit.Visitor, kit.Response) {
	g.T.Helper()
	v := kit.Visitor{Client: kit.Client{T: g.T, URL: g.URL}}
	answer := v.Get(link)
	v.Cookie, _, _ = strings.Cut(answer.Header.Get("Set-Cookie"), ";")
	return v, answer
}

func isSignedIn(v kit.Visitor) bool { return v.Get("/customers").Status == http.StatusOK }

func TestALinkSignsAPersonInOnceOnAnyReplica(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind, kit.Orders(1, kit.Order(pat)))
		other, p := kit.StartOn(t, g.Shop, g.State, g.Clock), newPlugin(g).pair()
		used, late := p.link("REVIEWER", "/customers?search=pat"), p.link("ADMIN", "/")
		_, token, _ := strings.Cut(used, "=")
		kit.Client{T: t, URL: g.URL, Key: token}.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "")

		g.Clock.Advance(59 * time.Second)
		manager, answer := follow(other, used)
		kit.Equal(t, answer.Header.Get("Location"), "/customers?search=pat")
		kit.Contains(t, manager.Page("/customers"), "Sam &lt;img src=x&gt;", "Reviewer, from WordPress")
		kit.Equal(t, manager.Get("/keys").Status, http.StatusForbidden)
		kit.Contains(t, manager.Page("/downloads/customers.csv"), pat)
		manager.Submit("/customers", "action", "block", "id", g.ID(pat))
		kit.Equal(t, g.Customer(pat, "block { by }").Get("block.by").String(), staffName)
		log := g.Do(`{ auditLog(first: 2) { nodes { actor action } } }`).Get("auditLog.nodes")
		log.Is(t, fmt.Sprintf(`[{"actor": %q, "action": "CUSTOMER_BLOCKED"},
			{"actor": %[1]q, "action": "SIGNED_IN"}]`, staffName))

		refuses := func(link string) {
			t.Helper()
			stranger, answer := follow(g, link)
			kit.Contains(t, answer.Body, "used or has expired")
			kit.Equal(t, stranger.Cookie, "")
		}
		refuses(used)
		refuses("/sign-in/wordpress")
		g.Clock.Advance(time.Second)
		refuses(late)

		_, answer = follow(g, p.link("VIEWER", "//example.com"))
		kit.Equal(t, answer.Header.Get("Location"), "/")
	})
}

func TestOnlyTheStaffKeyActsForAPerson(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	p := newPlugin(g).pair()
	p.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "", "Goodfaith-Person")
	kit.Equal(t, kit.Visitor{Client: p.Client}.Post("/sign-in", "key", p.Key).Status, http.StatusForbidden)

	for _, key := range []string{"checkoutKey", "viewerKey"} {
		impostor := &plugin{Client: p.with(key)}
		impostor.as("ADMIN", `{ apiKeys { id } }`).Get("errors.0.extensions.code").Is(t, `"FORBIDDEN"`)
		for _, route := range []string{"link", "unpair", "sign-out"} {
			answer := impostor.call("/wordpress/api/"+route, "ADMIN", map[string]string{"path": "/"})
			kit.Equal(t, answer.Status, http.StatusUnauthorized)
		}
	}
}

func TestSessionsEndOnTheServer(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	p := newPlugin(g).pair()
	person := func() kit.Visitor {
		v, _ := follow(g, p.link("VIEWER", "/"))
		kit.Equal(t, isSignedIn(v), true)
		return v
	}
	admin, alsoAdmin, first, second := kit.SignIn(g.Client), kit.SignIn(g.Client), person(), person()
	admin.Submit("/sign-out") // a visitor keeps its cookie, as a thief would
	first.Submit("/sign-out")
	kit.Equal(t, []bool{isSignedIn(admin), isSignedIn(first)}, []bool{false, false})
	kit.Equal(t, []bool{isSignedIn(alsoAdmin), isSignedIn(second)}, []bool{true, true})

	p.call("/wordpress/api/sign-out", "VIEWER", map[string]int{"userId": 7})
	kit.Equal(t, isSignedIn(second), false)

	third, unused := person(), p.link("ADMIN", "/")
	p.pair()
	late, _ := follow(g, unused)
	kit.Equal(t, []bool{isSignedIn(third), isSignedIn(late), isSignedIn(alsoAdmin)}, []bool{false, false, true})

	g.Clock.Advance(time.Second)
	for range 100 {
		admin = kit.SignIn(g.Client)
	}
	kit.Equal(t, []bool{isSignedIn(alsoAdmin), isSignedIn(admin)}, []bool{false, true})
	_, err := g.Keys.EnsureAdmin(t.Context(), "another-admin-key-from-the-environment")
	kit.Must(t, err)
	kit.Equal(t, isSignedIn(admin), false)
}

func TestConsoleSessionWorksOnEveryReplicaUntilItEnds(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.MySQLState, kit.Orders(1, kit.Order(pat)))
	viewer := g.As("VIEWER")
	admin, revoked := kit.SignIn(g.Client), kit.SignIn(viewer)
	admin.URL = kit.StartOn(t, g.Shop, g.State, g.Clock).URL
	kit.Contains(t, admin.Page("/customers"), pat)
	kit.Contains(t, revoked.Page("/customers"), pat)

	admin.Submit("/keys/" + viewer.Do(`{ me { id } }`).Get("me.id").String() + "/revoke")
	kit.Equal(t, revoked.Get("/").Header.Get("Location"), "/sign-in")

	damaged := admin
	damaged.Cookie = admin.Cookie[:len(admin.Cookie)-4]
	kit.Equal(t, damaged.Get("/").Header.Get("Location"), "/sign-in")

	g.Clock.Advance(12*time.Hour - time.Second)
	kit.Contains(t, admin.Page("/customers"), pat)
	g.Clock.Advance(time.Second)
	kit.Equal(t, admin.Get("/").Header.Get("Location"), "/sign-in")
}
