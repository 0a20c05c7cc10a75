package outbox_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// withEndpoints has a queue deliver its jobs to endpoints, which may be on loopback.
func (q *queue) withEndpoints() *outbox.Endpoints {
	loopback := kit.Checked(outbox.ParseRanges([]string{"127.0.0.0/8"}))(q.t)
	endpoints := outbox.NewEndpoints(q.ledger, secret.Generate(), loopback)
	q.handler = endpoints.Deliver
	return endpoints
}

func (q *queue) create(endpoints *outbox.Endpoints, change outbox.EndpointChange) (signing string, err error) {
	err = q.try(func(c *ledger.Change) (err error) {
		_, signing, err = endpoints.Create(c, models.FormatWebhook, change, models.Actor{})
		return err
	})
	return signing, err
}

// signature follows the Standard Webhooks specification, without the library that the outbox uses.
func signature(t *testing.T, signing, id string, at time.Time, body string) string {
	t.Helper()
	key := kit.Checked(base64.StdEncoding.DecodeString(strings.TrimPrefix(signing, "whsec_")))(t)
	mac := hmac.New(sha256.New, key)
	fmt.Fprintf(mac, "%s.%d.%s", id, at.Unix(), body)
	return "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

func TestEachAttemptIsSignedAtItsOwnTimeWithTheSecretsInForce(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	hook := kit.NewReceiver(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	endpoints := q.withEndpoints()
	old, fresh := kit.Checked(q.create(endpoints, outbox.EndpointChange{URL: &hook.URL}))(t), ""
	job := q.job(q.add(models.Job{Kind: models.JobWebhook, EndpointID: 1, Payload: `{"name": "Zoë"}`}))
	expectSigned := func(wait time.Duration, secrets ...string) {
		t.Helper()
		q.clock.Advance(wait)
		kit.Equal(t, q.replay(job.ID), "OK")
		q.runAfter(0, job.ID)
		var want []string
		for _, signing := range secrets {
			want = append(want, signature(t, signing, job.MessageID, q.clock.Now(), job.Payload))
		}
		sent := hook.All()[len(hook.All())-1]
		kit.Equal(t, strings.Fields(sent.Header.Get("Webhook-Signature")), want)
		kit.Equal(t, []string{sent.Header.Get("Webhook-Id"), sent.Header.Get("Webhook-Timestamp"), sent.Body},
			[]string{job.MessageID, fmt.Sprint(q.clock.Now().Unix()), job.Payload})
	}
	expectSigned(time.Minute, old)
	kit.Must(t, q.try(func(c *ledger.Change) (err error) {
		_, fresh, err = endpoints.Rotate(c, 1, models.Actor{})
		return err
	}))
	expectSigned(day-time.Second, fresh, old)
	expectSigned(time.Second, fresh)
}

func TestOnlyAStatusFrom200To299IsADelivery(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	var status atomic.Int32
	hook := kit.NewReceiver(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "soon")
		w.WriteHeader(int(status.Load()))
		fmt.Fprint(w, pat)
	})
	kit.Checked(q.create(q.withEndpoints(), outbox.EndpointChange{URL: &hook.URL}))(t)
	for code, want := range map[int]models.JobStatus{
		200: models.JobDelivered, 299: models.JobDelivered, 300: models.JobPending, 404: models.JobPending,
		500: models.JobPending,
	} {
		status.Store(int32(code))
		job := q.runAfter(0, q.add(webhook))
		kit.Equal(t, []any{job.Status, job.Attempts[0].HTTPStatus}, []any{want, code})
		kit.Lacks(t, job.Attempts[0].Detail, pat)
		if want == models.JobPending {
			kit.Equal(t, job.DueAt, kit.SampleTime.Add(2*time.Second))
		}
	}
}

func TestNothingIsSentToADisabledEndpointOrWithoutAPayload(t *testing.T) {
	t.Parallel()
	q, hook := newQueue(t, kit.SQLiteState), kit.NewReceiver(t, nil)
	endpoints := q.withEndpoints()
	kit.Checked(q.create(endpoints, outbox.EndpointChange{URL: &hook.URL, Enabled: new(false)}))(t)
	id := q.add(webhook)
	kit.Equal(t, q.runAfter(0, id).Status, models.JobFailed)

	kit.Must(t, q.try(func(c *ledger.Change) error {
		_, err := endpoints.Update(c, 1, outbox.EndpointChange{Enabled: new(true)}, models.Actor{})
		return err
	}))
	kit.Equal(t, q.runAfter(0, q.add(models.Job{Kind: models.JobWebhook, EndpointID: 1})).Status, models.JobFailed)
	kit.Equal(t, len(hook.All()), 0)
	kit.Equal(t, q.replay(id), "OK")
	kit.Equal(t, q.runAfter(0, id).Status, models.JobDelivered)
}

func TestTheLimitsOnEndpoints(t *testing.T) {
	t.Parallel()
	q, address := newQueue(t, kit.SQLiteState), kit.NewReceiver(t, nil).URL
	endpoints := q.withEndpoints()
	create := func(address, name string) error {
		_, err := q.create(endpoints, outbox.EndpointChange{URL: &address, Name: &name})
		return err
	}
	kit.Limit(t, "an address", 2000, models.CodeInvalidInput, func(size int) error {
		return create(address+strings.Repeat("x", size-len(address)), "")
	})
	kit.Limit(t, "a name", 100, models.CodeInvalidInput, func(size int) error {
		return create(address, strings.Repeat("é", size))
	})
	for range 97 {
		kit.Must(t, create(address, ""))
	}
	kit.Limit(t, "endpoints", 100, models.CodeLimitExceeded, func(int) error { return create(address, "") })
}

func TestAShownAddressHasNoSecret(t *testing.T) {
	t.Parallel()
	key := secret.Generate()
	endpoints := outbox.NewEndpoints(nil, key, nil)
	for format, want := range map[models.EndpointFormat]string{
		models.FormatWebhook: "https://robin:xxxxx@example.com/T0/B0", models.FormatSlack: "https://example.com/…",
	} {
		endpoint := &models.Endpoint{Format: format, URL: key.Seal("https://robin:hunter2@example.com/T0/B0")}
		kit.Equal(t, kit.Checked(endpoints.ShownURL(endpoint))(t), want)
	}
}
