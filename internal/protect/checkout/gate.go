// Package checkout decides whether a checkout may go ahead, and defends against card testing.
package checkout

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
)

// Step is one part of a decision. It may read the state, and must not take its write lock.
type Step func(context.Context, *Attempt) error

// Gate answers the shop's questions.
type Gate struct {
	Ledger *ledger.Ledger
	Hasher *identity.Hasher
	Log    *slog.Logger
	// Notifier tells the merchant of an attack on the whole shop.
	Notifier notify.Notifier
	// Judges are steps from the packages above this one, such as the merchant's rules. They run for each attempt to
	// pay that is not refused already. An error in one is logged, and the decision goes on.
	Judges []Step
	// OnDecline, if set, is told of each decline that the shop reports.
	OnDecline func(*Attempt)
	// ChallengeNumbers is how many numbers a challenge hides among, or 0 for the usual number.
	ChallengeNumbers int64

	policy        atomic.Pointer[policy]
	policyLoads   atomic.Int64
	loadingPolicy sync.Mutex
	lastDecision  atomic.Int64      // in Unix milliseconds
	attacked      background.Signal // by a lockout, or across the shop
	lookout       lookout
	sweep         sweep
	sieve         blocks.Sieve
	refusals      refusalLog
}

// Check counts an attempt to pay, and decides on it.
func (g *Gate) Check(ctx context.Context, shopper Shopper) (Decision, error) {
	return g.decide(ctx, shopper, false)
}

// Decline counts a declined payment, and says whether the shopper may try again.
func (g *Gate) Decline(ctx context.Context, shopper Shopper) (Decision, error) {
	return g.decide(ctx, shopper, true)
}

// Busy reports whether a checkout was decided within the last second.
func (g *Gate) Busy() bool { return g.Ledger.Clock.Now().UnixMilli()-g.lastDecision.Load() < 1000 }

func (g *Gate) decide(ctx context.Context, shopper Shopper, declined bool) (Decision, error) {
	a, err := g.begin(ctx, shopper)
	if err != nil {
		return Decision{}, err
	}
	g.lastDecision.Store(a.Now.UnixMilli())
	a.Declined = declined
	if !declined {
		a.Decision.Reference = newReference()
	}
	// The first refusal stands, so this is also the order of the reasons.
	err = run(ctx, a,
		g.foreseeOrder,
		g.recognise,
		g.findPasses,
		g.weighTrust,
		g.consultWatch,
		g.takeSolution,
		g.countForLockouts,
		g.refuseBlocked,
		g.refuseFrozen,
		g.refuseLockedOut,
		g.repelAttack,
		g.withholdBySegment,
		g.askJudges,
		g.refuseWithheld,
		g.refuseUsedCoupons,
		g.challenge,
		g.claimCoupons,
		g.keepRefusal,
		g.enforce,
		g.tellWatch,
	)
	return a.Decision, err
}

func (g *Gate) begin(ctx context.Context, shopper Shopper) (*Attempt, error) {
	view, now := g.Ledger.Store.View(ctx), g.Ledger.Clock.Now()
	p, err := g.currentPolicy(view, now)
	if err != nil {
		return nil, err
	}
	return &Attempt{
		Shopper: shopper.bounded(), Now: now, View: view, Settings: &p.settings, Scorer: p.scorer, policy: p,
		Progress: &p.progress,
	}, nil
}

func run(ctx context.Context, a *Attempt, steps ...Step) error {
	for _, step := range steps {
		if err := step(ctx, a); err != nil {
			return err
		}
	}
	return nil
}

func (g *Gate) askJudges(ctx context.Context, a *Attempt) error {
	if a.Declined && g.OnDecline != nil {
		g.OnDecline(a)
	}
	if a.Declined || a.Refused() || a.Shopper.CreatedVia == addingACard {
		return nil
	}
	for _, judge := range g.Judges {
		if err := judge(ctx, a); err != nil {
			g.Log.Error("a checkout was decided without one of its steps", "error", err)
		}
	}
	return nil
}

// enforce settles the decision. A step that only records it comes after this one.
func (g *Gate) enforce(_ context.Context, a *Attempt) error {
	if a.Settings.Checkout.Enforce {
		a.Decision.Allowed = !a.Refused()
		return nil
	}
	if a.Refused() {
		g.Log.Info("a checkout would have been refused, but checkout.enforce is off",
			"reason", a.Decision.Refusal, "customer", a.Who.CustomerID)
	}
	a.Decision = Decision{Allowed: true, Refusal: a.Decision.Refusal, Reference: a.Decision.Reference}
	return nil
}
