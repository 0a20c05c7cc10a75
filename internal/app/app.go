// Package app opens the database and puts Goodfaith's parts together.
package app

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/knownvalues"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/reports"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/protect/disputes"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/protect/screening"
	"github.com/goodfaith-dev/goodfaith/internal/state/counters"
	"github.com/goodfaith-dev/goodfaith/internal/state/lease"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Config is what it takes to open an App.
type Config struct {
	State   StateConfig
	Shop    *woo.Shop // nil for a command that only needs the state; the caller closes it
	Clock   clock.Clock
	Outside Outside
	Log     *slog.Logger
}

// Outside is how Goodfaith reaches, and is reached by, other systems. All of it is optional.
type Outside struct {
	PublicURL     string
	REST          *rest.Client // nil leaves it to pairing
	ShopURL       string       // where to use a paired REST key, if not at the shop's own address
	Mailer        *outbox.Mailer
	WebhookRanges outbox.AllowedRanges
	StripeSecret  string
}

// App is one running Goodfaith. Open builds every part with its constructor, and nothing is changed afterwards.
type App struct {
	Log      *slog.Logger
	Secret   secret.Key
	Hasher   *identity.Hasher
	Store    *store.Store
	Ledger   *ledger.Ledger
	Lease    *lease.Lease
	Failures background.Failures

	Keys    *auth.Keys
	Plugin  *pairing.Plugin
	Monitor *pairing.Monitor
	Syncer  *ingest.Syncer

	Overviews   *overview.Cache
	Forecasts   *training.Trainer
	KnownValues *knownvalues.Cache

	Notifier   notify.Notifier
	Endpoints  *outbox.Endpoints
	Dispatcher *outbox.Dispatcher
	Reporter   *reports.Reporter
	HasMail    bool

	Holds       *holds.Queue
	Stripe      disputes.StripeWebhook
	CardTesting *cardtesting.Defence
	Gate        *checkout.Gate

	Catalogue *ingest.Catalogue
	Rules     *automation.Engine
	Checkouts *automation.Checkouts
}

// Open opens Goodfaith's database, and sets it up or migrates it if need be.
func Open(ctx context.Context, config Config) (*App, error) {
	state, err := config.State.Open(ctx)
	if err != nil {
		return nil, err
	}
	key, err := config.State.prepare(ctx, state)
	if err != nil {
		return nil, errors.Join(err, state.Close())
	}
	return assemble(config, state, key), nil
}

func assemble(config Config, state *store.Store, key secret.Key) *App {
	shop, now, outside, log := config.Shop, config.Clock, config.Outside, config.Log
	a := &App{Log: log, Secret: key, Hasher: identity.NewHasher(key), Store: state, HasMail: outside.Mailer != nil}
	a.Ledger = ledger.New(state, now, a.react)
	a.Lease = lease.New(state, now, log)
	l, traffic := a.Ledger, background.NewTraffic(now)

	a.Keys = auth.New(state, key, now)
	a.Plugin = pairing.New(state, a.Keys, key, shop, a.Hasher, now, log, outside.REST, outside.ShopURL)
	a.Monitor = pairing.NewMonitor(state, traffic)
	a.Syncer = ingest.New(shop, l, a.Hasher, config.State.DataDir, traffic.Busy)

	a.Overviews = overview.NewCache(l, traffic.Busy)
	a.Forecasts = training.NewTrainer(l, traffic.Busy)
	a.KnownValues = knownvalues.NewCache(now)

	a.Notifier = notify.Notifier{PublicURL: outside.PublicURL}
	a.Endpoints = outbox.NewEndpoints(l, key, outside.WebhookRanges)
	a.Reporter = reports.NewReporter(l, a.Overviews, a.Notifier)
	a.Stripe = disputes.NewStripeWebhook(l, outside.StripeSecret, a.Syncer.FindByTransaction, log)
	a.Holds = holds.NewQueue(l, shop, a.Hasher, a.Notifier, a.Plugin.REST, a.Syncer.RereadOrders,
		a.reconsider, screening.Reconsider)

	handlers := a.Holds.Handlers()
	handlers[models.JobWebhook] = a.Endpoints.Deliver
	handlers[models.JobSlack] = a.Endpoints.Deliver
	handlers[models.JobEmail] = outside.Mailer.Deliver
	a.Dispatcher = outbox.NewDispatcher(l, handlers, log)

	a.Catalogue = ingest.NewCatalogue(a.Syncer)
	a.Rules = automation.NewEngine(l, a.Holds, a.Notifier, log)
	a.Checkouts = automation.NewCheckouts(a.Rules, a.Catalogue, nil)

	counts := counters.New(state, now, log)
	a.CardTesting = cardtesting.New(l, a.Hasher, counts, a.Notifier, log)
	a.Gate = checkout.NewGate(l, a.Hasher, counts, a.CardTesting, a.Checkouts, traffic, log)
	return a
}

// react and reconsider are the only two calls from a lower layer to a part that is built after it.

func (a *App) react(c *ledger.Change, occurrences []ledger.Occurrence) error {
	screener := screening.New(a.Holds, a.Notifier)
	return ledger.InTurn(a.Holds.React, screener.React, a.Rules.React, a.Notifier.React)(c, occurrences)
}

func (a *App) reconsider(change holds.QueuedChange) (string, error) {
	return a.Rules.Reconsider(change)
}

// Jobs are the background work.
func (a *App) Jobs(pollInterval time.Duration, comparisons background.Schedule) []background.Job {
	readingTheShop := slices.Concat(a.Syncer.Jobs(pollInterval, comparisons), a.Holds.Jobs(), a.Plugin.Jobs())
	// These jobs have no place of their own in the status, so their failures become warnings.
	others := slices.Concat(a.Dispatcher.Jobs(), a.CardTesting.Jobs(), a.Lease.Guard(a.Forecasts.Job()),
		[]background.Job{
			a.Store.SnapshotJob(a.Ledger.Clock),
			a.Gate.Job(),
			a.Monitor.Job(),
			a.Checkouts.Job(),
			a.Overviews.Job(),
			{Name: "rescore", Every: 5 * time.Second, On: &a.Ledger.Committed, Run: a.Ledger.FinishRescore},
			{Name: "scheduled rules", Every: 5 * time.Second, Run: a.Rules.RunScheduled},
			{Name: "reports", Every: 15 * time.Second, Run: a.Reporter.RunDue},
			{Name: "retention", Every: 10 * time.Minute, Run: a.Ledger.Expire},
		})
	return slices.Concat(a.Lease.Guard(readingTheShop...), []background.Job{a.Lease.Job()}, a.Failures.Watch(others...))
}

// Flush writes what checkouts have left in memory: counts, refusals and the rules' log.
func (a *App) Flush(ctx context.Context) error {
	return errors.Join(a.Checkouts.Flush(ctx), a.Gate.WriteRefusals(ctx), a.CardTesting.Flush(ctx))
}

// Close writes what is left in memory, and closes the database.
func (a *App) Close() error {
	const longestFlush = 5 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), longestFlush)
	defer cancel()
	if err := errors.Join(a.Flush(ctx), a.Monitor.Flush(ctx)); err != nil {
		a.Log.Error("the records of the latest checkouts are lost", "error", err)
	}
	return a.Store.Close()
}
