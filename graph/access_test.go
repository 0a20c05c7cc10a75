package graph_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/99designs/gqlgen/graphql/introspection"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestRoles(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	operations := []string{
		`{ customers { nodes { email } } }`,
		fmt.Sprintf(`mutation { tagCustomer(id: %q, tags: ["x"]) { id } }`, g.ID(pat)),
		`mutation { updateSettings(input: {}) { minimumOrders } }`,
		`{ ... on Query { ...Keys } } fragment Keys on Query { harmless: apiKeys { name } }`,
		`{ __schema { types { name } } }`,
	}
	for role, allowed := range map[string][]bool{
		"ADMIN": {true, true, true, true, true}, "REVIEWER": {true, true, false, false, true},
		"VIEWER": {true, false, false, false, true}, "CHECKOUT": {false, false, false, false, false},
	} {
		client := g.As(role)
		for i, operation := range operations {
			if allowed[i] {
				client.Do(operation)
			} else {
				client.Fail(operation).Is(t, "FORBIDDEN", "", "this key has the role "+role)
			}
		}
	}

	g.As("REVIEWER").Fail(`mutation($id: ID!) { blockCustomer(id: $id) { id } updateSettings(input: {}) { minimumOrders } }`, "id", g.ID(pat)).Is(t, "FORBIDDEN", "")
	g.Customer(pat, "blocked").Is(t, `{"blocked": false}`)
}

func TestKeys(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind)
		for _, key := range []string{"", "wrong"} {
			stranger := kit.Client{T: t, URL: g.URL, Key: key}
			stranger.Fail(`{ __typename }`).Is(t, "UNAUTHENTICATED", "")
			kit.Equal(t, stranger.HTTP("POST", "/graphql", nil).Status, http.StatusUnauthorized)
		}
		const revoke = `mutation($id: ID!) { revokeApiKey(id: $id) { revokedAt } }`
		viewer := g.As("VIEWER")
		g.Do(revoke, "id", viewer.Do(`{ me { id } }`).Get("me.id").Raw).Get("revokeApiKey.revokedAt").Is(t, `"2026-12-01T00:00:00Z"`)
		viewer.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "", "revoked")
		g.Fail(revoke, "id", g.Do(`{ me { id } }`).Get("me.id").Raw).Is(t, "CONFLICT", "id", "last admin key")
		g.Do(`{ auditLog { nodes { action } } }`).Get("auditLog.nodes.action").Is(t, `["KEY_REVOKED", "KEY_CREATED", "KEY_CREATED"]`)

		_, err := g.Keys.EnsureAdmin(t.Context(), "another-admin-key-from-the-environment")
		kit.Must(t, err)
		g.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "", "not known")
	})
}

func TestCORS(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	browser := kit.Client{T: t, URL: g.URL}
	for origin, want := range map[string]string{"https://admin.example.com": "https://admin.example.com", "https://admin.example.com.example.net": "", "null": ""} {
		preflight := browser.HTTP("OPTIONS", "/graphql", nil, "Origin", origin, "Access-Control-Request-Method", "POST", "Access-Control-Request-Headers", "authorization,content-type")
		kit.Equal(t, preflight.Header.Get("Access-Control-Allow-Origin"), want)
		kit.Equal(t, browser.HTTP("POST", "/graphql", nil, "Origin", origin).Header.Get("Access-Control-Allow-Origin"), want)
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) {
		for i := range 30 {
			w.Place(kit.LivingAt(fmt.Sprintf("p%d@example.com", i), "1 Elm St"))
		}
	})
	nested := func(levels int) string {
		return strings.Repeat("linkedAccounts { customer { ", levels) + "id" + strings.Repeat(" } }", levels)
	}
	doubling := func(root, on, leaf string) string {
		query := `{ ` + root + ` { ...F0 } } fragment F60 on ` + on + ` { ` + leaf + ` }`
		for i := range 60 {
			query += fmt.Sprintf(" fragment F%d on %s { ...F%d ...F%[3]d }", i, on, i+1)
		}
		return query
	}
	g.Do(introspection.Query)
	g.Do(`{ customers(first: 200) { nodes { ` + kit.SampleFields + ` ` + nested(1) + ` } } }`)
	g.Fail(`{ customers(first: 201) { totalCount } }`).Is(t, "LIMIT_EXCEEDED", "first", "200")
	g.Fail(`query($n: Int) { orders(first: $n) { totalCount } }`, "n", -1).Is(t, "INVALID_INPUT", "first")
	g.Fail(`query($n: Int) { orders(first: $n) { totalCount } }`, "n", 1.5).Is(t, "INVALID_INPUT", "n")
	g.Fail(`{ customer(id: "a") { `+nested(6)+` } }`).Is(t, "LIMIT_EXCEEDED", "", "14 levels deep", "12")
	g.Fail(`{ customers(first: 200) { nodes { orders(first: 200) { nodes { lines { id } } } } } }`).Is(t, "LIMIT_EXCEEDED", "", "complexity")
	g.Fail(doubling(`customer(id: "a")`, "Customer", "id")).Is(t, "LIMIT_EXCEEDED", "", "complexity")
	g.Fail(doubling(`__schema`, "__Schema", "description")).Is(t, "LIMIT_EXCEEDED", "", "complexity")
	g.Fail(`{ `+strings.Repeat("__typename ", 3000)+`}`).Is(t, "LIMIT_EXCEEDED", "", "2500 tokens")
	g.Fail(`{ customers(first: 30) { nodes { `+nested(4)+` } } }`).Is(t, "LIMIT_EXCEEDED", "", "500000 values")
	g.Fail(`{ __typename } # `+strings.Repeat("x", 1<<20)).Is(t, "LIMIT_EXCEEDED", "", "body", "1048576")
}

func TestGraphQLOverHTTP(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	const plain, strict = "application/json", "application/graphql-response+json"
	for _, c := range []struct {
		method, path, body, contentType, accept string
		status                                  int
		says                                    string
	}{
		{"POST", "", `{"query": "{ nope }"}`, plain, plain, 200, "INVALID_INPUT"},
		{"POST", "", `{"query": "{ nope }"}`, plain, strict, 400, "INVALID_INPUT"},
		{"POST", "", `{"query": "{"}`, plain, "*/*", 200, "INVALID_INPUT"},
		{"POST", "", "\uFEFF" + `{"query": "{ __typename }"}`, plain + "; charset=utf-8", strict, 200, `{"data":{"__typename":"Query"}}`},
		{"POST", "", `{"query": `, plain, plain, 400, "not UTF-8 JSON"},
		{"POST", "", "{\"query\": \"{ customer(email: \\\"z\xe9@example.com\\\") { id } }\"}", plain, plain, 400, "another encoding"},
		{"POST", "", `{}`, plain, plain, 400, "no query"},
		{"POST", "", `{"query": "{ __typename }"}`, "text/plain", plain, 415, "Content-Type"},
		{"GET", "?query=%7B__typename%7D", "", "", plain, 200, `"Query"`},
		{"GET", "?query=mutation%7Bsync%7Borders%7D%7D", "", "", plain, 405, "POST"},
	} {
		response := g.HTTP(c.method, "/graphql"+c.path, []byte(c.body), "Content-Type", c.contentType, "Accept", c.accept)
		kit.Equal(t, response.Status, c.status)
		kit.Contains(t, response.Body, c.says)
	}
	kit.Contains(t, g.HTTP("GET", "/metrics", nil).Body, "goodfaith_sync_lag_seconds 0", `goodfaith_graphql_request_seconds_count{code="415"} 1`)
}

func TestOnlyAnAdminLearnsAnEndpointsAddressFromTheLog(t *testing.T) {
	t.Parallel()
	g, gone := kit.StartWithREST(t, kit.SQLiteState), httptest.NewServer(http.NotFoundHandler())
	endpoint, _ := g.AddEndpoint(gone.URL, "")
	g.AddRule("ORDER_PLACED", "true", `actions: [{webhook: {endpointId: `+endpoint+`}}]`)
	g.Place(kit.Order(pat))
	gone.Close()
	g.Deliver()
	const query = `{ evaluations { nodes { reason actions { detail } } } status { warnings } }`
	kit.Contains(t, g.Do(query).String(), "127.0.0.1")
	for _, role := range []string{"VIEWER", "REVIEWER"} {
		seen := g.As(role).Do(query).String()
		kit.Contains(t, seen, "did not get through")
		kit.Lacks(t, seen, "127.0.0.1")
	}
}
