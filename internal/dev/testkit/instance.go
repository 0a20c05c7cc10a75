package testkit

import (
	"context"
	"log/slog"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/counters"
	"github.com/goodfaith-dev/goodfaith/internal/ui/web"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The secrets of every instance.
const (
	SecretKey = "a secret key that is only for tests"
	AdminKey  = "an-admin-key-that-is-only-for-tests"
)

// patience ends a wait for something that will never come. It measures nothing.
const patience = 2 * time.Minute

// StateKind is where an instance keeps its state.
type StateKind string

// The kinds of state.
const (
	SQLiteState StateKind = "SQLite"
	MySQLState  StateKind = "MySQL"
)

// NewState makes the place for a new state.
func NewState(t testing.TB, kind StateKind) app.StateConfig {
	t.Helper()
	config := app.StateConfig{DataDir: t.TempDir(), SecretKey: SecretKey}
	if kind == MySQLState {
		config.DSN = NewDatabase(t).DSN()
	}
	return config
}

// EachState runs a test on both kinds of state.
func EachState(t *testing.T, test func(*testing.T, StateKind)) {
	t.Helper()
	each(t, []StateKind{SQLiteState, MySQLState}, test)
}

// EachStorage runs a test on both of WooCommerce's layouts.
func EachStorage(t *testing.T, test func(*testing.T, models.Storage)) {
	t.Helper()
	each(t, Storages, test)
}

func each[V ~string](t *testing.T, values []V, test func(*testing.T, V)) {
	t.Helper()
	for _, value := range values {
		t.Run(string(value), func(t *testing.T) {
			t.Parallel()
			test(t, value)
		})
	}
}

// Instance is a Goodfaith that serves on loopback, under a clock that the test moves. It does no background work
// until RunJobs is called.
type Instance struct {
	*app.App
	Client // with the admin key
	Shop   *Shop
	State  app.StateConfig
	Clock  *clock.Manual
}

// Start starts an instance on a new state, at SampleTime. It has not read the shop yet.
func Start(t testing.TB, shop *Shop, kind StateKind, options ...func(*app.Config)) *Instance {
	t.Helper()
	return StartOn(t, shop, NewState(t, kind), clock.NewManual(SampleTime), options...)
}

// StartOn starts an instance on a state that may exist.
func StartOn(t testing.TB, shop *Shop, state app.StateConfig, now *clock.Manual, options ...func(*app.Config)) *Instance {
	t.Helper()
	skipMigrations(t, state)
	config := app.Config{State: state, Shop: shop.Open(t), Clock: now, Log: slog.New(slog.NewTextHandler(t.Output(), nil))}
	for _, option := range options {
		option(&config)
	}
	a, err := app.Open(t.Context(), config)
	Must(t, err)
	t.Cleanup(func() { Must(t, a.Close()) })
	a.Syncer.Patience = 0 // under a clock that stands still, nothing would ever settle
	_, err = a.Keys.EnsureAdmin(t.Context(), AdminKey)
	Must(t, err)
	server := httptest.NewServer(web.Handler(a, web.Origins{"https://admin.example.com"}))
	t.Cleanup(server.Close)
	return &Instance{App: a, Client: Client{t, server.URL, AdminKey}, Shop: shop, State: state, Clock: now}
}

// Change writes to the shop, at the instance's time.
func (i *Instance) Change(work func(*mockshop.Writer)) {
	i.T.Helper()
	i.Shop.Change(i.T, i.Clock.Now(), work)
}

// Sync writes to the shop, and waits until a poll has taken that in.
func (i *Instance) Sync(changes ...func(*mockshop.Writer)) {
	i.T.Helper()
	for _, change := range changes {
		i.Change(change)
	}
	i.Do(`mutation { sync { orders } }`)
}

// FullSync waits for a full comparison.
func (i *Instance) FullSync() {
	i.T.Helper()
	i.Do(`mutation { sync(full: true) { orders } }`)
}

// Deliver does the outbox's jobs that are due.
func (i *Instance) Deliver() {
	i.T.Helper()
	Must(i.T, i.Dispatcher.RunDue(i.T.Context()))
}

// ID is the id of the customer with an email.
func (i *Instance) ID(email string) string { return i.Hasher.CustomerID(email) }

// Customer asks for some fields of the customer with an email.
func (i *Instance) Customer(email, fields string) Value {
	i.T.Helper()
	return i.Do(`query($email: String) { customer(email: $email) { `+fields+` } }`, "email", email).Get("customer")
}

// RunJobs starts the background work, with an hourly comparison.
func (i *Instance) RunJobs(pollInterval time.Duration) {
	hourly, err := background.ParseSchedule("@every 1h")
	Must(i.T, err)
	ctx, stop := context.WithCancel(i.T.Context())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		background.Run(ctx, i.Log, i.Jobs(pollInterval, hourly)...)
	}()
	i.T.Cleanup(func() { stop(); <-stopped })
}

// Await looks after each of the instance's commits until something holds.
func (i *Instance) Await(what string, holds func() bool) {
	i.T.Helper()
	for giveUp := time.After(patience); ; {
		committed := i.Ledger.Committed.Next()
		if holds() {
			return
		}
		select {
		case <-committed:
		case <-giveUp:
			i.T.Fatalf("this never happened: %s", what)
		}
	}
}

// Receive waits for a value.
func Receive[V any](t testing.TB, from <-chan V) (value V) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(patience):
		t.Fatalf("no %T came", value)
	}
	return value
}

// JudgeWith has the instance's checkouts call a function after the merchant's rules.
func (i *Instance) JudgeWith(judge func(*checkout.Attempt)) {
	counts := counters.New(i.Store, i.Clock, i.Log)
	rules := extraJudge{i.Checkouts, judge}
	i.Gate = checkout.NewGate(i.Ledger, i.Hasher, counts, i.CardTesting, rules, background.NewTraffic(i.Clock), i.Log)
}

type extraJudge struct {
	checkout.Rules
	judge func(*checkout.Attempt)
}

func (j extraJudge) Judge(ctx context.Context, a *checkout.Attempt) error {
	defer j.judge(a)
	return j.Rules.Judge(ctx, a)
}
