package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// plugin does over HTTP what the WordPress plugin does.
type plugin struct {
	kit.Client // with the staff key, once paired
	g          *kit.Instance
	shopURL    string
	restKey    string
	grant      kit.Value
}

func newPlugin(g *kit.Instance) *plugin {
	return &plugin{
		Client: kit.Client{T: g.T, URL: g.URL}, g: g,
		shopURL: g.Shop.ServeREST(g.T, g.Clock), restKey: mockshop.RESTKey,
	}
}

func staff(role string) string {
	return url.Values{"id": {"7"}, "login": {"sam"}, "name": {"Sam " + kit.Markup}, "role": {role}}.Encode()
}

const staffName = "Sam " + kit.Markup + " (sam)"

func (p *plugin) call(path, role string, body any, headers ...string) kit.Response {
	p.T.Helper()
	sent, err := json.Marshal(body)
	kit.Must(p.T, err)
	headers = append([]string{"Content-Type", "application/json", "Goodfaith-Person", staff(role)}, headers...)
	return p.HTTP(http.MethodPost, path, sent, headers...)
}

func (p *plugin) as(role, query string) kit.Value {
	p.T.Helper()
	return p.call("/graphql", role, map[string]string{"query": query}).JSON(p.T)
}

func newCode(g *kit.Instance) string {
	g.T.Helper()
	const create = `mutation($at: String) { createPairingCode(consoleAddress: $at) { code } }`
	return g.Do(create, "at", g.URL).Get("createPairingCode.code").String()
}

func (p *plugin) prove(code string) {
	p.g.Change(func(w *mockshop.Writer) {
		w.Exec("DELETE FROM {}options WHERE option_name = 'goodfaith_pairing_proof'")
		w.Exec("INSERT INTO {}options (option_name, option_value) VALUES ('goodfaith_pairing_proof', ?)",
			pairing.Proof(code, p.shopURL))
	})
}

func (p *plugin) offer(code, role string, headers ...string) kit.Response {
	p.T.Helper()
	offer := pairing.Offer{Code: code, ShopURL: p.shopURL, RESTKey: p.restKey, RESTSecret: mockshop.RESTSecret}
	return p.call("/wordpress/api/pair", role, offer, headers...)
}

func (p *plugin) pair() *plugin {
	p.T.Helper()
	code := newCode(p.g)
	p.prove(code)
	answer := p.offer(code, "ADMIN")
	kit.Equal(p.T, answer.Status, http.StatusOK)
	p.grant = answer.JSON(p.T)
	p.Key = p.grant.Get("staffKey").String()
	return p
}

func (p *plugin) with(key string) kit.Client {
	return kit.Client{T: p.T, URL: p.URL, Key: p.grant.Get(key).String()}
}

func TestPairingGivesEveryReplicaTheRESTKeyAtOnce(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind, kit.Orders(1, kit.Order(pat)))
		other := kit.StartOn(t, g.Shop, g.State, g.Clock)
		g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {}}]`)
		other.CheckHold(other.Place(kit.OrderIn("processing", pat)), "REVIEW_ONLY", "processing")

		p := newPlugin(g).pair()
		p.with("checkoutKey").Do(`{ hiddenGateways(email: "pat@example.com") }`)
		p.with("viewerKey").Do(`{ me { role } }`).Get("me.role").Is(t, `"VIEWER"`)
		other.Do(`mutation { checkPairing { problem checkedAt } }`).Get("checkPairing").
			Is(t, `{"problem": null, "checkedAt": "2026-12-01T00:00:00Z"}`)
		stored, err := g.Store.View(t.Context()).Pairing()
		kit.Must(t, err)
		secrets := string(stored.SealedRESTKey) + string(stored.SealedRESTSecret) + stored.StaffKeyHash
		kit.Lacks(t, secrets, mockshop.RESTKey, mockshop.RESTSecret, p.Key)

		held := other.Place(kit.OrderIn("processing", pat))
		other.CheckHold(held, "HELD", "on-hold")
		release := fmt.Sprintf(`mutation { releaseHold(id: %s) { decision { by } } }`, g.HoldOf(held, "id").Get("id"))
		p.as("VIEWER", release).Get("errors.0.extensions.code").Is(t, `"FORBIDDEN"`)
		kit.Equal(t, p.as("REVIEWER", release).Get("data.releaseHold.decision.by").String(), staffName)
		g.CheckHold(held, "RELEASED", "processing")
		entry := g.Do(`{ auditLog(first: 1) { nodes { actor keyId action } } }`).Get("auditLog.nodes.0")
		entry.Is(t, fmt.Sprintf(`{"actor": %q, "keyId": "wordpress:7", "action": "HOLD_RELEASED"}`, staffName))

		g.Do(`mutation { unpair { pluginTold } }`).Get("unpair.pluginTold").Is(t, `false`) // the stand-in has no plugin
		other.CheckHold(other.Place(kit.OrderIn("processing", pat)), "REVIEW_ONLY", "processing")
		p.with("checkoutKey").Fail(`{ __typename }`).Is(t, "UNAUTHENTICATED", "", "revoked")
		p.with("viewerKey").Fail(`{ __typename }`).Is(t, "UNAUTHENTICATED", "", "revoked")
		kit.Contains(t, p.as("ADMIN", `{ __typename }`).String(), "not paired")
		g.Fail(`mutation { unpair { pluginTold } }`).Is(t, "CONFLICT", "")
	})
}

func TestAPairingCodeIsGoodOnceBrieflyAndOnlyOnTheShopThatIsRead(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	p := newPlugin(g)
	refused := func(answer kit.Response, status int, says string) {
		t.Helper()
		kit.Equal(t, answer.Status, status)
		kit.Contains(t, answer.Body, says)
		g.Do(`{ pairing { by } apiKeys { name } }`).Is(t, `{"pairing": null, "apiKeys": [{"name": "admin"}]}`)
	}
	refused(p.offer("", "ADMIN"), http.StatusUnauthorized, "mistyped")
	replaced, expired := newCode(g), newCode(g)
	p.prove(replaced)
	refused(p.offer(replaced, "ADMIN"), http.StatusUnauthorized, "has been used")
	p.prove(expired)
	g.Clock.Advance(10 * time.Minute)
	refused(p.offer(expired, "ADMIN"), http.StatusUnauthorized, "has expired")

	code := newCode(g)
	refused(p.offer(code, "ADMIN"), http.StatusConflict, "not the shop whose database")
	p.prove(code)
	staging := newPlugin(g)
	refused(staging.offer(code, "ADMIN"), http.StatusConflict, "not the shop whose database")
	refused(p.offer(code, "REVIEWER"), http.StatusForbidden, "only an administrator")
	refused(p.offer(code, "ADMIN", "Sec-Fetch-Site", "cross-site"), http.StatusForbidden, "cross-origin")
	refused(p.offer(code, "ADMIN", "Content-Type", "text/plain"), http.StatusBadRequest, "JSON")
	refused(p.offer(strings.Repeat(code, 999), "ADMIN"), http.StatusBadRequest, "at most")

	g.Clock.Advance(10*time.Minute - time.Second)
	statuses := make(chan int)
	for range 2 {
		go func() { statuses <- p.offer(code, "ADMIN").Status }()
	}
	kit.Equal(t, kit.Receive(t, statuses)+kit.Receive(t, statuses), http.StatusOK+http.StatusUnauthorized)

	g.As("REVIEWER").Fail(`mutation { createPairingCode(address: "http://a") { code } }`).Is(t, "FORBIDDEN", "")
	g.Fail(`mutation { createPairingCode(address: "a.example") { code } }`).Is(t, "INVALID_INPUT", "address")
}

func TestPairingAgainEndsTheOldKeysAndThePluginCanUnpair(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	old, p := newPlugin(g).pair(), newPlugin(g)
	p.restKey = mockshop.RESTReadOnlyKey
	p.pair()
	old.with("checkoutKey").Fail(`{ __typename }`).Is(t, "UNAUTHENTICATED", "", "revoked")
	kit.Contains(t, g.Do(`mutation { checkPairing { problem } }`).String(), "refuses the REST key")
	kit.Contains(t, kit.SignIn(g.Client).Page("/wordpress"), "Orders cannot be held", "Sam &lt;img src=x&gt;")

	unpair := func(by *plugin, role string) int { return by.call("/wordpress/api/unpair", role, struct{}{}).Status }
	kit.Equal(t, []int{unpair(old, "ADMIN"), unpair(p, "REVIEWER"), unpair(p, "ADMIN")}, []int{401, 403, 200})
	g.Do(`{ pairing { by } }`).Get("pairing").Is(t, `null`)
}

func TestTheVariablesGoBeforeAPairing(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState)
	p := newPlugin(g)
	p.restKey = "ck_unknown"
	p.pair()
	g.Do(`mutation { checkPairing { problem restKeyOverridden } }`).Get("checkPairing").
		Is(t, `{"problem": null, "restKeyOverridden": true}`)

	p.restKey, p.shopURL = mockshop.RESTKey, g.URL+"/no-shop"
	p.pair()
	inside := g.Shop.ServeREST(t, g.Clock)
	for shopURL, works := range map[string]bool{"": false, inside: true} {
		other := kit.StartOn(t, g.Shop, g.State, g.Clock, func(c *app.Config) { c.Outside.ShopURL = shopURL })
		kit.Equal(t, other.Do(`mutation { checkPairing { problem } }`).Get("checkPairing.problem").IsNull(), works)
	}
}
