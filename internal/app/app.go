// Package app opens the state and puts Goodfaith's parts together.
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
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/protect/disputes"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/protect/screening"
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

// App is one running Goodfaith.
type App struct {
	Store  *store.Store
	Ledger *ledger.Ledger
	Hasher *identity.Hasher
	Keys   *auth.Keys
	Syncer *ingest.Syncer
	Lease  *lease.Lease
	Log    *slog.Logger
	Secret secret.Key

	Notifier    notify.Notifier
	Endpoints   *outbox.Endpoints
	Dispatcher  *outbox.Dispatcher
	Holds       *holds.Queue
	Rules       *automation.Engine
	Checkouts   *automation.Checkouts
	Gate        *checkout.Gate
	Overviews   *overview.Cache
	Catalogue   *ingest.Catalogue
	Forecasts   *training.Trainer
	KnownValues *knownvalues.Cache
	Reporter    *reports.Reporter
	Stripe      disputes.StripeWebhook
	Plugin      *pairing.Plugin
	HasMail     bool
	Failures    background.Failures
}

// Open opens the state, and sets it up or migrates it if need be.
func Open(ctx context.Context, config Config) (*App, error) {
	state, err := config.State.Open(ctx)
	if err != nil {
		return nil, err
	}
	key, err := config.State.prepare(ctx, state)
	if err != nil {
		return nil, errors.Join(err, state.Close())
	}
	a := &App{
		Store:  state,
		Ledger: &ledger.Ledger{Store: state, Clock: config.Clock},
		Hasher: identity.NewHasher(key),
		Keys:   auth.New(state, key, config.Clock),
		Lease:  lease.New(state, config.Clock, config.Log),
		Log:    config.Log,
		Secret: key,
	}
	a.Syncer = ingest.New(config.Shop, a.Ledger, a.Hasher, config.State.DataDir)
	a.connect(config.Shop, config.Outside)
	return a, nil
}

func (a *App) connect(shop *woo.Shop, outside Outside) {
	l := a.Ledger
	a.Notifier = notify.Notifier{PublicURL: outside.PublicURL}
	a.HasMail = outside.Mailer != nil
	a.Plugin = &pairing.Plugin{
		Store: a.Store, Keys: a.Keys, Secret: a.Secret, Shop: shop, Hasher: a.Hasher, Clock: l.Clock, Log: a.Log,
		GivenREST: outside.REST, GivenShopURL: outside.ShopURL,
	}
	a.Endpoints = outbox.NewEndpoints(l, a.Secret, outside.WebhookRanges)
	a.Holds = &holds.Queue{
		Ledger: l, Shop: shop, Hasher: a.Hasher, Notifier: a.Notifier,
		CurrentREST: a.Plugin.REST, Reread: a.Syncer.RereadOrders,
	}
	a.Rules = &automation.Engine{Ledger: l, Desk: a.Holds, Notifier: a.Notifier, Log: a.Log}
	a.Holds.Rules, a.Holds.Screening = a.Rules.Reconsider, screening.Reconsider
	a.Gate = &checkout.Gate{Ledger: l, Hasher: a.Hasher, Log: a.Log}
	a.Catalogue = ingest.NewCatalogue(a.Syncer)
	a.Checkouts = automation.NewCheckouts(a.Rules, a.Catalogue, a.Gate.Busy)
	a.Gate.Judges, a.Gate.OnDecline = append(a.Gate.Judges, a.Checkouts.Judge), a.Checkouts.NoteDecline
	a.Syncer.Busy = a.Gate.Busy
	a.Overviews = overview.NewCache(l, a.Gate.Busy)
	a.Forecasts = training.NewTrainer(l, a.Gate.Busy)
	a.KnownValues = knownvalues.NewCache(l.Clock)
	a.Reporter = &reports.Reporter{Ledger: l, Overview: a.Overviews, Notifier: a.Notifier}
	a.Stripe = disputes.StripeWebhook{Ledger: l, Log: a.Log, Secret: outside.StripeSecret, FindOrder: a.Syncer.FindByTransaction}

	handlers := a.Holds.Handlers()
	handlers[models.JobWebhook], handlers[models.JobSlack], handlers[models.JobEmail] = a.Endpoints.Deliver, a.Endpoints.Deliver, outside.Mailer.Deliver
	a.Dispatcher = &outbox.Dispatcher{Ledger: l, Log: a.Log, Handlers: handlers}
	l.Reactors = append(l.Reactors, a.Holds.React, screening.Screener{Holds: a.Holds, Notifier: a.Notifier}.React, a.Rules.React, a.Notifier.React)
}

// Jobs are the background work.
func (a *App) Jobs(pollInterval time.Duration, comparisons background.Schedule) []background.Job {
	readingTheShop := slices.Concat(a.Syncer.Jobs(pollInterval, comparisons), a.Holds.Jobs(), a.Plugin.Jobs())
	// These have no place of their own in the status.
	others := a.Failures.Watch(
		a.Checkouts.Job(),
		a.Overviews.Job(),
		a.Lease.Guard(a.Forecasts.Job())[0],
		background.Job{Name: "rescore", Every: 5 * time.Second, On: &a.Ledger.Committed, Run: a.Ledger.FinishRescore},
		background.Job{Name: "scheduled rules", Every: 5 * time.Second, Run: a.Rules.RunScheduled},
		background.Job{Name: "reports", Every: 15 * time.Second, Run: a.Reporter.RunDue},
		background.Job{Name: "retention", Every: 10 * time.Minute, Run: a.Ledger.Expire},
	)
	return slices.Concat(
		a.Lease.Guard(readingTheShop...),
		a.Failures.Watch(a.Dispatcher.Jobs()...),
		a.Failures.Watch(a.Gate.Jobs()...),
		[]background.Job{a.Lease.Job()},
		others,
	)
}

// Close closes the state.
func (a *App) Close() error { return a.Store.Close() }
