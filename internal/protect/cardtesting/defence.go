// Package cardtesting defends the checkout against people who try out stolen cards. It locks out a device or an IP
// address that has too many attempts or declines, and it watches the whole shop for an attack that is spread over many
// of them. Both work from memory, and jobs write the results to the database.
package cardtesting

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/counters"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Defence is one replica's card-testing defence.
type Defence struct {
	ledger   *ledger.Ledger
	hasher   *identity.Hasher
	counters *counters.Set
	notifier notify.Notifier
	log      *slog.Logger

	counting sync.Mutex // makes checking for a lockout and counting an attempt one step
	monitor  monitor
	sweep    sweep
	// declined starts an early Sync, so that other replicas soon learn of a decline.
	declined background.Signal
	// attacked is notified when a lockout or an attack on the shop is ready to be reported.
	attacked background.Signal
}

// New returns a Defence. Run its Jobs, or nothing that it counts is stored or reported.
func New(
	l *ledger.Ledger, hasher *identity.Hasher, counts *counters.Set, notifier notify.Notifier, log *slog.Logger,
) *Defence {
	return &Defence{ledger: l, hasher: hasher, counters: counts, notifier: notifier, log: log}
}

// Jobs share the counts with other replicas, report attacks, and remove what has expired.
func (d *Defence) Jobs() []background.Job {
	return []background.Job{
		{Name: "share card-testing counts", Every: time.Second, On: &d.declined, Run: d.Sync},
		{Name: "report attacks", Every: 5 * time.Second, On: &d.attacked, Run: d.ReportAttacks},
		{Name: "expire flagged devices", Every: 10 * time.Minute, Run: d.ExpireTaints},
		{Name: "prune counters", Every: 10 * time.Second, Run: d.counters.Prune},
	}
}

// Sync writes what this replica has counted, and loads what other replicas have.
func (d *Defence) Sync(ctx context.Context) error {
	_, watchErr := d.syncWatch(ctx, nil)
	return errors.Join(watchErr, d.counters.Sync(ctx))
}

// Flush writes what this replica has counted, if anything.
func (d *Defence) Flush(ctx context.Context) (err error) {
	if len(d.monitor.pending.Items()) > 0 {
		_, err = d.syncWatch(ctx, nil)
	}
	return errors.Join(err, d.counters.Flush(ctx))
}

// ReportAttacks records new lockouts, and news of attacks on the whole shop.
func (d *Defence) ReportAttacks(ctx context.Context) error {
	if err := d.ReportShopAttacks(ctx); err != nil {
		return fmt.Errorf("report attacks on the shop: %w", err)
	}
	if err := d.reportLockouts(ctx); err != nil {
		return fmt.Errorf("report lockouts: %w", err)
	}
	return nil
}

// Attempt is one try at paying by card, or the report of its decline.
type Attempt struct {
	Now    time.Time
	Config *store.Snapshot
	// Order is the order that the attempt would become.
	Order                  *models.Order
	Email, IP, UserAgent   string
	Gateway, TypedCurrency string
	// Declined is set for the report of a decline.
	Declined bool
	// Preflight is set if the shop will ask about the same attempt again before it is paid.
	Preflight bool
	// Solved is set if the attempt comes with a good solution to a challenge.
	Solved bool
	// Typed is the billing email's customer. Account is the signed-in account's customer, and empty for a guest.
	Typed, Account    store.Buyer
	AccountCustomerID string
	AccountID         int64
}

// Assessment is the defence's answer to an attempt.
type Assessment struct {
	// LockedUntil is in the past unless the device or its IP address is locked out.
	LockedUntil time.Time

	attempt  Attempt
	trust    trust
	watched  bool // false for a device that staff have exempted
	sighting watch.Sighting
	verdict  watch.Verdict
}

// Assess counts an attempt or a decline, and finds out whether its device is locked out. After an error, the
// assessment is still good, but gives the shopper less trust than they may deserve.
func (d *Defence) Assess(ctx context.Context, attempt Attempt) (*Assessment, error) {
	trust, err := d.trustOf(&attempt)
	override := attempt.Config.Overrides[d.hasher.Device(attempt.IP, attempt.UserAgent)]
	a := &Assessment{
		attempt: attempt, trust: trust, watched: override == nil || !override.Exempt,
		sighting: d.sightingOf(&attempt, trust), verdict: d.currentVerdict(ctx, &attempt),
	}
	if a.watched && trust != bypass {
		a.LockedUntil = d.count(a, d.sourcesOf(&attempt, override))
	}
	return a, err
}

// Response is what the defence asks for during an attack on the whole shop.
type Response int

// The responses.
const (
	Allow Response = iota
	Challenge
	Block
)

// Respond blocks a stranger who has the signature of the attack on the shop, and challenges other strangers.
func (d *Defence) Respond(a *Assessment) Response {
	now := a.attempt.Now
	switch {
	case a.trust != stranger || !a.watched || !a.verdict.Wary(now):
		return Allow
	case !a.verdict.Blocks(a.sighting, now):
		return Challenge
	case a.verdict.TrialDue(now) && (a.attempt.Preflight || d.monitor.takeTrial(now)):
		return Allow // a trial gets no challenge, since an unanswered challenge would count as a payment
	}
	return Block
}

// Record tells the shop-wide watch how an attempt has ended.
func (d *Defence) Record(ctx context.Context, a *Assessment, outcome watch.Outcome) {
	if a.watched {
		seen := a.sighting
		seen.Solved, seen.Outcome = a.attempt.Solved, outcome
		d.monitor.edit(func(w *watch.Watch) { w.Note(seen) })
	}
	if outcome == watch.Declined {
		d.review(ctx, a.attempt.Config, a.attempt.Now, true)
		d.declined.Notify()
	}
}
