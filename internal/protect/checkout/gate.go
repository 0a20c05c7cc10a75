// Package checkout decides whether a checkout may go ahead. A decision is a list of steps over the configuration
// snapshot, the counters in memory and a few reads. Only a coupon claim and a spent challenge are written while the
// shopper waits, and no failed write changes the decision.
package checkout

import (
	"context"
	"errors"
	"log/slog"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/state/counters"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Rules are the merchant's checkout rules.
type Rules interface {
	// Judge applies the rules to an attempt that no earlier step has refused.
	Judge(context.Context, *Attempt) error
	// NoteDecline counts a decline that the shop reports.
	NoteDecline(*Attempt)
}

// Gate answers the shop's questions about checkouts.
type Gate struct {
	// ChallengeNumbers is how many numbers a challenge hides among. Tests lower it.
	ChallengeNumbers int64

	ledger   *ledger.Ledger
	hasher   *identity.Hasher
	counters *counters.Set
	defence  *cardtesting.Defence
	rules    Rules
	traffic  *background.Traffic
	log      *slog.Logger

	refusals background.Buffer[*models.RefusedCheckout]
}

// NewGate returns a Gate. Run its Job, or its refusals are not stored.
func NewGate(
	l *ledger.Ledger, hasher *identity.Hasher, counts *counters.Set, defence *cardtesting.Defence, rules Rules,
	traffic *background.Traffic, log *slog.Logger,
) *Gate {
	return &Gate{
		ChallengeNumbers: challengeNumbers,
		ledger:           l, hasher: hasher, counters: counts, defence: defence, rules: rules, traffic: traffic,
		log: log,
	}
}

// Check counts an attempt to pay, and decides on it.
func (g *Gate) Check(ctx context.Context, shopper Shopper) (Decision, error) {
	return g.decide(ctx, shopper, false)
}

// Decline counts a declined payment, and says whether the shopper may try again.
func (g *Gate) Decline(ctx context.Context, shopper Shopper) (Decision, error) {
	return g.decide(ctx, shopper, true)
}

func (g *Gate) decide(ctx context.Context, shopper Shopper, declined bool) (Decision, error) {
	a, err := g.begin(ctx, shopper)
	if err != nil {
		return Decision{}, err
	}
	g.traffic.Note()
	a.Declined = declined
	if !declined {
		a.Decision.Reference = newReference()
	}
	// The first refusal stands, so this is also the order of the reasons.
	err = run(ctx, a,
		g.identifyShopper,
		g.findWaivers,
		g.spendSolution,
		g.countForLockouts,
		g.refuseBlocked,
		g.refuseFrozen,
		g.refuseLockedOut,
		g.blockAttack,
		g.withholdBySegment,
		g.applyRules,
		g.refuseWithheld,
		g.findLimitedCoupons,
		g.refuseUsedCoupons,
		g.challenge,
		g.claimCoupons,
		g.keepRefusal,
		g.enforce,
		g.recordOutcome,
	)
	// A refusal stands without the steps that failed. An approval does not, so the caller is told and can fall back.
	if err != nil && (!a.Decision.Allowed || len(a.Decision.RefusedCoupons) > 0) {
		g.log.Error("a checkout was decided without one of its steps", "error", err)
		err = nil
	}
	return a.Decision, err
}

// HiddenGateways lists the payment methods that the shopper with an email is not offered. It counts nothing.
func (g *Gate) HiddenGateways(ctx context.Context, email string) ([]string, error) {
	a, err := g.begin(ctx, Shopper{Email: email})
	if err != nil || !a.Config.Settings.Checkout.Enforce {
		return nil, err
	}
	a.Browsing = true
	err = run(ctx, a, g.identifyShopper, g.findWaivers, g.withholdBySegment, g.applyRules)
	return a.Decision.WithheldGateways, err
}

func (g *Gate) begin(ctx context.Context, shopper Shopper) (*Attempt, error) {
	now := g.ledger.Clock.Now()
	config, err := g.ledger.Store.RecentSnapshot(ctx, now)
	if err != nil {
		return nil, err
	}
	a := &Attempt{
		Shopper: shopper.bounded(), Now: now, View: g.ledger.Store.View(ctx),
		Config: config, Scorer: config.Scorer.At(now),
	}
	a.Order = g.pendingOrder(a)
	return a, nil
}

// run goes on after a step that fails, so that one unreadable record does not switch off the other protections.
func run(ctx context.Context, a *Attempt, steps ...func(context.Context, *Attempt) error) (err error) {
	for _, step := range steps {
		err = errors.Join(err, step(ctx, a))
	}
	return err
}
