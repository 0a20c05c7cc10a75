package outbox_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func ping(g *kit.Instance, endpoint string) kit.Value {
	g.T.Helper()
	return g.Do(`mutation { d: pingWebhookEndpoint(id: ` + endpoint + `) { id status nextAttemptAt attempts { httpStatus detail } } }`).Get("d")
}

func TestADeliveryIsTriedForOverADayUnderOneID(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		var status atomic.Int32
		status.Store(http.StatusInternalServerError)
		g, hook := kit.StartWithREST(t, kind), kit.NewReceiver(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(int(status.Load())) })
		endpoint, secret := g.AddEndpoint(hook.URL, "")
		delivery := ping(g, endpoint)
		for delivery.Get("status").String() == "PENDING" {
			next, err := time.Parse(time.RFC3339, delivery.Get("nextAttemptAt").String())
			kit.Must(t, err)
			g.Clock.Advance(next.Sub(g.Clock.Now()))
			g.Deliver()
			delivery = g.Do(`{ deliveries { nodes { id status nextAttemptAt } } }`).Get("deliveries.nodes.0")
		}
		if tried := g.Clock.Now().Sub(kit.SampleTime); tried < day || len(hook.All()) != 12 {
			t.Errorf("%d attempts in %s", len(hook.All()), tried)
		}
		kit.Contains(t, g.HTTP("GET", "/metrics", nil).Body, "goodfaith_failed_deliveries_total 1\n", "goodfaith_failed_attempts_total 12\n", "goodfaith_queue_depth 0\n")

		status.Store(http.StatusNoContent)
		g.Do(`mutation { replayDelivery(id: `+delivery.Get("id").String()+`) { status } }`).Get("replayDelivery.status").Is(t, `"DELIVERED"`)
		for _, attempt := range hook.All() {
			kit.Equal(t, []any{attempt.Header.Get("Webhook-Id"), verifies(secret, attempt)}, []any{hook.All()[0].Header.Get("Webhook-Id"), true})
		}
	})
}

func TestWhatAReceiverCanSay(t *testing.T) {
	t.Parallel()
	g, elsewhere := kit.StartWithREST(t, kit.SQLiteState), kit.NewReceiver(t, nil)
	answering := func(status int, header, value string) string {
		id, _ := g.AddEndpoint(kit.NewReceiver(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set(header, value)
			w.WriteHeader(status)
		}).URL, "")
		return id
	}
	ping(g, answering(429, "Retry-After", "600")).Get("nextAttemptAt").Is(t, `"2026-12-01T00:10:00Z"`)
	ping(g, answering(503, "Retry-After", "Tue, 01 Dec 2026 02:00:00 GMT")).Get("nextAttemptAt").Is(t, `"2026-12-01T02:00:00Z"`)
	kit.Contains(t, ping(g, answering(307, "Location", elsewhere.URL)).String(), "redirects are not followed")
	kit.Equal(t, len(elsewhere.All()), 0)
	ping(g, answering(410, "X-Why", "gone")).Get("status").Is(t, `"FAILED"`)
	g.Do(`{ webhookEndpoints { enabled } }`).Get("webhookEndpoints.enabled").Is(t, `[true, true, true, false]`)
}

func TestAPrivateAddressIsRefusedWhenDialled(t *testing.T) {
	t.Parallel()
	g, hook := kit.StartSmall(t, kit.SQLiteState), kit.NewReceiver(t, nil)
	for _, url := range []string{hook.URL, strings.Replace(hook.URL, "127.0.0.1", "localhost", 1)} {
		id, _ := g.AddEndpoint(url, "")
		kit.Contains(t, ping(g, id).String(), "GOODFAITH_WEBHOOK_ALLOW_CIDRS")
	}
	kit.Equal(t, len(hook.All()), 0)
	g.Fail(`mutation { createWebhookEndpoint(input: {url: "file:///x"}) { secret } }`).Is(t, "INVALID_INPUT", "url")
}

func TestRotationKeepsTheOldSecretForADay(t *testing.T) {
	t.Parallel()
	g, hook := kit.StartWithREST(t, kit.SQLiteState), kit.NewReceiver(t, nil)
	id, old := g.AddEndpoint(hook.URL, "")
	fresh := g.Do(`mutation { rotateWebhookSecret(id: ` + id + `) { secret } }`).Get("rotateWebhookSecret.secret").String()
	ping(g, id)
	g.Clock.Advance(day)
	ping(g, id)
	sent := hook.All()
	kit.Equal(t, []bool{verifies(old, sent[0]), verifies(fresh, sent[0]), verifies(old, sent[1]), verifies(fresh, sent[1])}, []bool{true, true, false, true})
	kit.Must(t, g.Store.Scrub(t.Context()))
	kit.Lacks(t, g.StateText(), fresh[len("whsec_"):], hook.URL, kit.AdminKey)
}

func TestADeadEndpointDelaysNoOther(t *testing.T) {
	t.Parallel()
	g, release := kit.StartWithREST(t, kit.SQLiteState), make(chan struct{})
	hanging, alive := kit.NewReceiver(t, func(http.ResponseWriter, *http.Request) { <-release }), kit.NewReceiver(t, nil)
	defer close(release)
	g.AddEndpoint(hanging.URL, "events: [ORDER_PLACED]")
	g.AddEndpoint(alive.URL, "events: [ORDER_PLACED]")
	g.RunJobs(time.Hour)
	g.Sync(kit.Orders(20, kit.Order(pat)))
	alive.Await(t, 20)[0].JSON(t).Get("type").Is(t, `"order.placed"`)
	if stuck := len(hanging.Await(t, 1)); stuck > 8 {
		t.Errorf("%d requests hang at once", stuck)
	}
}

func verifies(secret string, delivery kit.Response) bool {
	verifier, err := standardwebhooks.NewWebhook(secret)
	return err == nil && verifier.VerifyIgnoringTimestamp([]byte(delivery.Body), delivery.Header) == nil
}
