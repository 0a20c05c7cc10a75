package api

import (
	"cmp"
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type WebhookEndpoint struct {
	*models.Endpoint
	reading *reading
}

type WebhookEndpointInput struct {
	URL    string
	Name   *string
	Format *models.EndpointFormat
	Events []models.EventKind
}

type CreatedWebhookEndpoint struct {
	Endpoint WebhookEndpoint
	Secret   string
}

func (e WebhookEndpoint) URL() (string, error) { return e.reading.app.Endpoints.ShownURL(e.Endpoint) }
func (e WebhookEndpoint) Enabled() bool        { return e.Disabled == nil }

func (e WebhookEndpoint) Deliveries(status *models.JobStatus, first *int, after *string) (*DeliveryConnection, error) {
	return e.reading.deliveryPage(store.JobFilter{Lane: new(store.EndpointLane(e.ID)), Status: status}, first, after)
}

func (q Queries) WebhookEndpoints(ctx context.Context) ([]*WebhookEndpoint, error) {
	r := read(ctx, q.App)
	endpoints, err := r.view.Endpoints()
	return mapped(endpoints,
		func(endpoint *models.Endpoint) *WebhookEndpoint { return &WebhookEndpoint{endpoint, r} }), err
}

func (m Mutations) CreateWebhookEndpoint(
	ctx context.Context, input WebhookEndpointInput,
) (*CreatedWebhookEndpoint, error) {
	created := &CreatedWebhookEndpoint{Endpoint: WebhookEndpoint{reading: read(ctx, m.App)}}
	return created, m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
		details := outbox.EndpointChange{URL: &input.URL, Name: input.Name, Events: input.Events}
		format := or(input.Format, models.FormatWebhook)
		created.Endpoint.Endpoint, created.Secret, err = m.Endpoints.Create(c, format, details, by)
		return err
	})
}

func (m Mutations) UpdateWebhookEndpoint(
	ctx context.Context, id string, input outbox.EndpointChange,
) (*WebhookEndpoint, error) {
	return changeByID(ctx, m, id, func(c *ledger.Change, id int64, by models.Actor) (*WebhookEndpoint, error) {
		endpoint, err := m.Endpoints.Update(c, id, input, by)
		return &WebhookEndpoint{endpoint, read(ctx, m.App)}, err
	})
}

func (m Mutations) RotateWebhookSecret(ctx context.Context, id string) (*CreatedWebhookEndpoint, error) {
	return changeByID(ctx, m, id, func(c *ledger.Change, id int64, by models.Actor) (*CreatedWebhookEndpoint, error) {
		endpoint, secret, err := m.Endpoints.Rotate(c, id, by)
		return &CreatedWebhookEndpoint{WebhookEndpoint{endpoint, read(ctx, m.App)}, secret}, err
	})
}

func (m Mutations) DeleteWebhookEndpoint(ctx context.Context, id string) (bool, error) {
	return changeByID(ctx, m, id, func(c *ledger.Change, id int64, by models.Actor) (bool, error) {
		return true, automation.DeleteEndpoint(c, id, by)
	})
}

type Delivery struct{ *models.Job }

func (d *Delivery) NextAttemptAt() *time.Time {
	if d.Status != models.JobPending {
		return nil
	}
	return &d.DueAt
}

func (r *reading) deliveryPage(filter store.JobFilter, first *int, after *string) (*DeliveryConnection, error) {
	fetch := func(below int64, limit int) ([]*Delivery, error) {
		jobs, err := r.view.Jobs(filter, below, limit)
		return mapped(jobs, func(job *models.Job) *Delivery { return &Delivery{job} }), err
	}
	count := func() (int, error) { return r.view.CountJobs(filter) }
	return pageByID("deliveries", first, after, func(d *Delivery) int64 { return d.ID }, fetch, count)
}

func (q Queries) Deliveries(
	ctx context.Context, endpointID *string, kind *models.JobKind, status *models.JobStatus, first *int, after *string,
) (*DeliveryConnection, error) {
	filter := store.JobFilter{Kind: kind, Status: status}
	if id, err := optionalNumber("endpointId", endpointID); err != nil {
		return nil, err
	} else if id != nil {
		filter.Lane = new(store.EndpointLane(*id))
	}
	return read(ctx, q.App).deliveryPage(filter, first, after)
}

// deliverNow queues a job, and waits a moment for its attempt.
func (m Mutations) deliverNow(ctx context.Context, id string, queue mutationOf[*models.Job]) (*Delivery, error) {
	queued, err := changeByID(ctx, m, id, queue)
	if err != nil {
		return nil, err
	}
	delivery := &Delivery{queued}
	return delivery, m.Dispatcher.Expedite(ctx, store.LaneOf(queued), func() (bool, error) {
		job, err := m.Store.View(ctx).Job(queued.ID)
		delivery.Job = cmp.Or(job, queued)
		return job == nil || (job.Started > queued.Started && !job.Running), err
	})
}

func (m Mutations) PingWebhookEndpoint(ctx context.Context, id string) (*Delivery, error) {
	return m.deliverNow(ctx, id, func(c *ledger.Change, id int64, _ models.Actor) (*models.Job, error) {
		endpoint, err := outbox.FindEndpoint(c.Tx.View, id)
		if err != nil {
			return nil, err
		}
		return m.Notifier.ToEndpoint(c, endpoint,
			notify.Message{Type: "ping", Headline: "Goodfaith can reach this endpoint."})
	})
}

func (m Mutations) ReplayDelivery(ctx context.Context, id string) (*Delivery, error) {
	return m.deliverNow(ctx, id, func(c *ledger.Change, id int64, _ models.Actor) (*models.Job, error) {
		job, err := outbox.Replay(c, id)
		// In the first release, a second erasure left a message empty but not marked as erased.
		if err == nil && job.Payload == "" && !store.LaneOf(job).IsOrder() {
			return nil, models.Errorf(models.CodeConflict, "id", "this delivery's payload was erased with its customer")
		}
		return job, err
	})
}
