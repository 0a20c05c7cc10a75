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
func follow(g *kit.Instance, link string) (visitor, kit.Response) {
	g.T.Helper()
	v := visitor{Client: kit.Client{T: g.T, URL: g.URL}}
	answer := v.get(link)
	v.cookie, _, _ = strings.Cut(answer.Header.Get("Set-Cookie"), ";")
	return v, answer
}

func (v visitor) isSignedIn() bool { return v.get("/customers").Status == http.StatusOK }

func TestALinkSignsAPersonInOnceOnAnyReplica(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind, orders(1, kit.Order(pat)))
		other, p := kit.StartOn(t, g.Shop, g.State, g.Clock), newPlugin(g).pair()
		used, late := p.link("REVIEWER", "/customers?search=pat"), p.link("ADMIN", "/")
		_, token, _ := strings.Cut(used, "=")
		kit.Client{T: t, URL: g.URL, Key: token}.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "")

		g.Clock.Advance(59 * time.Second)
		manager, answer := follow(other, used)
		kit.Equal(t, answer.Header.Get("Location"), "/customers?search=pat")
		kit.Contains(t, manager.page("/customers"), "Sam &lt;img src=x&gt;", "Reviewer, from WordPress")
		kit.Equal(t, manager.get("/keys").Status, http.StatusForbidden)
		kit.Contains(t, manager.page("/downloads/customers.csv"), pat)
		manager.do("/customers", "action", "block", "id", g.ID(pat))
		kit.Equal(t, g.Customer(pat, "block { by }").Get("block.by").String(), staffName)
		log := g.Do(`{ auditLog(first: 2) { nodes { actor action } } }`).Get("auditLog.nodes")
		log.Is(t, fmt.Sprintf(`[{"actor": %q, "action": "CUSTOMER_BLOCKED"},
			{"actor": %[1]q, "action": "SIGNED_IN"}]`, staffName))

		refuses := func(link string) {
			t.Helper()
			stranger, answer := follow(g, link)
			kit.Contains(t, answer.Body, "used or has expired")
			kit.Equal(t, stranger.cookie, "")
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
	g := small(t, kit.SQLiteState)
	p := newPlugin(g).pair()
	p.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "", "Goodfaith-Person")
	kit.Equal(t, visitor{Client: p.Client}.post("/sign-in", "key", p.Key).Status, http.StatusForbidden)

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
	g := small(t, kit.SQLiteState)
	p := newPlugin(g).pair()
	person := func() visitor {
		v, _ := follow(g, p.link("VIEWER", "/"))
		kit.Equal(t, v.isSignedIn(), true)
		return v
	}
	admin, alsoAdmin, first, second := signIn(g.Client), signIn(g.Client), person(), person()
	admin.do("/sign-out") // a visitor keeps its cookie, as a thief would
	first.do("/sign-out")
	kit.Equal(t, []bool{admin.isSignedIn(), first.isSignedIn()}, []bool{false, false})
	kit.Equal(t, []bool{alsoAdmin.isSignedIn(), second.isSignedIn()}, []bool{true, true})

	p.call("/wordpress/api/sign-out", "VIEWER", map[string]int{"userId": 7})
	kit.Equal(t, second.isSignedIn(), false)

	third, unused := person(), p.link("ADMIN", "/")
	p.pair()
	late, _ := follow(g, unused)
	kit.Equal(t, []bool{third.isSignedIn(), late.isSignedIn(), alsoAdmin.isSignedIn()}, []bool{false, false, true})

	g.Clock.Advance(time.Second)
	for range 100 {
		admin = signIn(g.Client)
	}
	kit.Equal(t, []bool{alsoAdmin.isSignedIn(), admin.isSignedIn()}, []bool{false, true})
	_, err := g.Keys.EnsureAdmin(t.Context(), "another-admin-key-from-the-environment")
	kit.Must(t, err)
	kit.Equal(t, admin.isSignedIn(), false)
}
