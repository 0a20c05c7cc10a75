// Package checkout decides whether a checkout may go ahead, and defends against card testing.
package checkout

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/wake"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Another replica's change of settings or freeze takes at most this long to apply here.
const policyLifetime = time.Second

// Gate answers the shop's questions.
type Gate struct {
	Ledger *ledger.Ledger
	Hasher *identity.Hasher
	Log    *slog.Logger

	policy       atomic.Pointer[policy]
	lastDecision atomic.Int64 // in Unix milliseconds
	lockedOut    wake.Signal
}

// Shopper is who is checking out. Any of it may be blank or nonsense, which never stops a sale by itself.
type Shopper struct {
	Email, AccountEmail string
	IP, UserAgent       string
	SignedIn            bool
	Gateway             string
}

// Refusal is why a checkout is stopped.
type Refusal string

// The refusals.
const (
	Blocked       Refusal = "BLOCKED"
	LockedOut     Refusal = "LOCKED_OUT"
	Frozen        Refusal = "FROZEN"
	GatewayHidden Refusal = "GATEWAY_HIDDEN"
)

// Decision is the answer. While enforcement is off, a checkout is allowed and still has its Refusal.
type Decision struct {
	Allowed    bool
	Refusal    Refusal
	RetryAfter time.Duration
}

// policy is all that a decision needs that is the same for every shopper.
type policy struct {
	settings  models.Settings
	freeze    *models.Freeze
	overrides map[models.Fingerprint]*models.DeviceOverride
	loadedAt  time.Time
	outdated  <-chan struct{}
}

func (g *Gate) currentPolicy(view store.View, now time.Time) (*policy, error) {
	if p := g.policy.Load(); p != nil && now.Sub(p.loadedAt) < policyLifetime {
		select {
		case <-p.outdated:
		default:
			return p, nil
		}
	}
	p := &policy{loadedAt: now, outdated: g.Ledger.Committed.Next(), overrides: map[models.Fingerprint]*models.DeviceOverride{}}
	progress, progressErr := view.Progress()
	overrides, overridesErr := view.DeviceOverrides()
	settings, _, err := view.Settings()
	if err := cmp.Or(progressErr, overridesErr, err); err != nil {
		return nil, err
	}
	p.settings, p.freeze = settings, progress.Freeze
	for _, override := range overrides {
		p.overrides[override.Device] = override
	}
	g.policy.Store(p)
	return p, nil
}

// Check counts an attempt to pay, and decides on it.
func (g *Gate) Check(ctx context.Context, shopper Shopper) (Decision, error) {
	return g.decide(ctx, shopper, false)
}

// Decline counts a declined payment, and says whether the shopper may try again.
func (g *Gate) Decline(ctx context.Context, shopper Shopper) (Decision, error) {
	return g.decide(ctx, shopper, true)
}

func (g *Gate) decide(ctx context.Context, shopper Shopper, declined bool) (d Decision, err error) {
	view, now := g.Ledger.Store.View(ctx), g.Ledger.Clock.Now()
	g.lastDecision.Store(now.UnixMilli())
	p, err := g.currentPolicy(view, now)
	if err != nil {
		return d, err
	}
	who, err := g.recognise(view, shopper, p.settings)
	if err != nil {
		return d, err
	}
	var lockedUntil time.Time
	if !who.bypass {
		if lockedUntil, err = g.count(ctx, shopper, p, now, declined); err != nil {
			return d, err
		}
	}
	switch {
	case who.blocked:
		d.Refusal = Blocked
	case p.freeze != nil && now.Before(p.freeze.Until):
		d.Refusal, d.RetryAfter = Frozen, max(p.freeze.Until.Sub(now), lockedUntil.Sub(now))
	case now.Before(lockedUntil):
		d.Refusal, d.RetryAfter = LockedOut, lockedUntil.Sub(now)
	case slices.Contains(hiddenFrom(who.segment, p.settings), shopper.Gateway):
		d.Refusal = GatewayHidden
	}
	if d.Allowed = d.Refusal == "" || !p.settings.Checkout.Enforce; d.Allowed && d.Refusal != "" {
		d.RetryAfter = 0
		g.Log.Info("a checkout would have been refused, but checkout.enforce is off", "reason", d.Refusal, "customer", g.Hasher.CustomerID(shopper.Email))
	}
	return d, nil
}

// Busy reports whether a checkout was decided within the last second.
func (g *Gate) Busy() bool { return g.Ledger.Clock.Now().UnixMilli()-g.lastDecision.Load() < 1000 }

type standing struct {
	blocked, bypass bool
	segment         models.Segment
}

func (g *Gate) recognise(view store.View, shopper Shopper, settings models.Settings) (who standing, err error) {
	var buyer store.Buyer
	for _, email := range slices.Compact([]string{identity.Email(shopper.Email), identity.Email(cmp.Or(shopper.AccountEmail, shopper.Email))}) {
		if buyer, err = view.Buyer(g.Hasher.CustomerID(email), g.Hasher.Mailbox(email)); err != nil {
			return who, err
		}
		who.blocked, who.segment = who.blocked || (buyer.MailboxBlocked && !buyer.Allowlisted), cmp.Or(who.segment, buyer.Segment)
	}
	// A typed email proves nothing, so only the account, which was looked up last, earns the bypass.
	who.bypass = shopper.SignedIn && buyer.Segment != "" && (buyer.Allowlisted || buyer.Orders >= settings.CardTesting.BypassOrders)
	who.segment = cmp.Or(who.segment, models.NewCustomer("").Rating().Segment)
	return who, nil
}

// HiddenGateways lists the payment methods that the shopper with an email is not offered. It counts nothing.
func (g *Gate) HiddenGateways(ctx context.Context, email string) ([]string, error) {
	view := g.Ledger.Store.View(ctx)
	p, err := g.currentPolicy(view, g.Ledger.Clock.Now())
	if err != nil || !p.settings.Checkout.Enforce || len(p.settings.Checkout.HiddenGateways) == 0 {
		return nil, err
	}
	who, err := g.recognise(view, Shopper{Email: email}, p.settings)
	return hiddenFrom(who.segment, p.settings), err
}

func hiddenFrom(segment models.Segment, settings models.Settings) (gateways []string) {
	for _, hidden := range settings.Checkout.HiddenGateways {
		if hidden.Segment == segment {
			gateways = append(gateways, hidden.Gateway)
		}
	}
	return gateways
}
