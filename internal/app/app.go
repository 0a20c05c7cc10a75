// Package app opens the state and puts Goodfaith's parts together.
package app

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/auth"
	"github.com/goodfaith-dev/goodfaith/internal/clock"
	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/schedule"
	"github.com/goodfaith-dev/goodfaith/internal/secret"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// Config is what it takes to open an App.
type Config struct {
	State StateConfig
	Shop  *woo.Shop // nil for a command that only needs the state; the caller closes it
	Clock clock.Clock
	Log   *slog.Logger
}

// App is one running Goodfaith.
type App struct {
	Store  *store.Store
	Ledger *ledger.Ledger
	Hasher *identity.Hasher
	Keys   *auth.Keys
	Syncer *ingest.Syncer
	Log    *slog.Logger
	Secret secret.Key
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
		Log:    config.Log,
		Secret: key,
	}
	a.Syncer = ingest.New(config.Shop, a.Ledger, a.Hasher, config.State.DataDir)
	return a, nil
}

// Jobs are the background work.
func (a *App) Jobs(pollInterval time.Duration, comparisons schedule.Spec) []schedule.Job {
	return a.Syncer.Jobs(pollInterval, comparisons)
}

// Close closes the state.
func (a *App) Close() error { return a.Store.Close() }
