package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestRealClients(t *testing.T) {
	if os.Getenv("GOODFAITH_TEST_CLIENTS") != "1" {
		t.Skip("set GOODFAITH_TEST_CLIENTS=1 to install the npm packages in clients/ and run them")
	}
	inClients(t, nil, "npm", "install")

	t.Run("graphql-http", func(t *testing.T) {
		passed, all := map[string]int{}, map[string]int{}
		for _, audit := range clientScript(t, kit.StartSmall(t, kit.SQLiteState), "audit.js").List() {
			level, _, _ := strings.Cut(audit.Get("name").String(), " ")
			switch all[level]++; {
			case audit.Get("status").String() == "ok":
				passed[level]++
			case level == "MAY":
				t.Log(audit)
			default:
				t.Error(audit)
			}
		}
		if t.Logf("passed %v of %v", passed, all); passed["MUST"] == 0 || passed["SHOULD"] == 0 {
			t.Error("the audit did not run")
		}
	})

	t.Run("Apollo Client", func(t *testing.T) {
		clientScript(t, kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.Order(pat))), "apollo.js", pat).Is(t, `{
			"queried": {"segment": "CRITICAL", "blocked": false}, "blockedInCache": true,
			"heard": {"email": "pat@example.com", "cause": "ALLOWLIST"}}`)
	})

	t.Run("graphql-sse", func(t *testing.T) {
		g := kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.Order(pat)))
		clientScript(t, g, "sse.js", g.ID(pat)).Is(t, `{
			"mutation": {"data": {"allowlistCustomer": {"score": 100}}},
			"event": {"data": {"scoreChanged": {"customer": {"email": "pat@example.com"}, "scoreChange": {"score": 100, "cause": "ALLOWLIST"}}}}}`)
	})

	t.Run("GraphQL Code Generator", func(t *testing.T) {
		g := kit.StartSmall(t, kit.SQLiteState)
		g.Client = g.As("VIEWER")
		kit.Contains(t, clientScript(t, g, "codegen.js").String(),
			"export type Customer = {", "export enum Segment {", "export type ActionInput =", "export type MutationCheckCheckoutArgs", "scoreChanged: Event;")
	})

	t.Run("standardwebhooks", verifyWithStandardWebhooks)
}

func verifyWithStandardWebhooks(t *testing.T) {
	// The library refuses a timestamp that is far from the real time, so the clock must end there.
	now, receiver := clock.NewManual(time.Now().Add(-day-time.Minute)), kit.NewReceiver(t, nil)
	g := kit.StartOn(t, kit.SQLiteShop(t, models.StorageHPOS), kit.NewState(t, kit.SQLiteState), now, kit.Loopback)
	g.Sync(kit.Orders(1, kit.Order(pat)))
	made := g.Do(`mutation($url: String!) { createWebhookEndpoint(input: {url: $url, events: [BLOCKED, UNBLOCKED]}) { secret endpoint { id } } }`,
		"url", receiver.URL).Get("createWebhookEndpoint")
	rotate := func() string {
		return g.Do(`mutation($id: ID!) { rotateWebhookSecret(id: $id) { secret } }`, "id", made.Get("endpoint.id").String()).Get("rotateWebhookSecret.secret").String()
	}
	verify := func(delivery kit.Response, secrets ...string) kit.Value {
		headers := map[string]string{}
		for name := range delivery.Header {
			headers[name] = delivery.Header.Get(name)
		}
		asJSON, err := json.Marshal(headers)
		kit.Must(t, err)
		return clientScript(t, g, "webhook.js", append([]string{string(asJSON), delivery.Body}, secrets...)...)
	}
	const refused = "No matching signature found"

	expired, current := made.Get("secret").String(), rotate()
	now.Advance(day + time.Minute)
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id, reason: "Zoë <said> “no” & 退货") { id } }`, "id", g.ID(pat))
	g.Deliver()
	delivery := receiver.Await(t, 1)[0]
	kit.Equal(t, verify(delivery, expired, current).Strings(), []string{refused, "customer.blocked"})
	delivery.Body = strings.ReplaceAll(delivery.Body, pat, sam)
	kit.Equal(t, verify(delivery, current).Strings(), []string{refused})

	next := rotate()
	g.Do(`mutation($id: ID!) { unblockCustomer(id: $id) { id } }`, "id", g.ID(pat))
	g.Deliver()
	kit.Equal(t, verify(receiver.Await(t, 2)[1], expired, current, next).Strings(), []string{refused, "customer.unblocked", "customer.unblocked"})
}

// clientScript runs a script in clients/ against an instance, and gives what it reports.
func clientScript(t *testing.T, g *kit.Instance, script string, args ...string) kit.Value {
	t.Helper()
	environment := []string{"GOODFAITH_URL=" + g.URL, "GOODFAITH_KEY=" + g.Key}
	return kit.Response{Body: inClients(t, environment, "node", append([]string{script}, args...)...)}.JSON(t)
}

func inClients(t *testing.T, environment []string, program string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute) // ends a wait for an event that will never come
	defer cancel()
	var complaints strings.Builder
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.Env, command.Stderr = kit.Path("clients"), append(os.Environ(), environment...), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatal(fmt.Sprintln(program, args[0], err), string(output), &complaints)
	}
	return string(output)
}
