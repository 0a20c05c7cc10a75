package checkout

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
)

// watched reports whether an attempt is any business of the watch over the whole shop.
func (g *Gate) watched(a *Attempt) bool {
	if !a.takesCard() {
		return false
	}
	if len(a.policy.overrides) == 0 {
		return true
	}
	own := a.policy.overrides[g.Hasher.Device(a.Shopper.IP, a.Shopper.UserAgent)]
	return own == nil || !own.Exempt
}

func (g *Gate) consultWatch(ctx context.Context, a *Attempt) error {
	a.sighting = g.sightingOf(a)
	a.verdict = g.currentVerdict(ctx, a.Now)
	return nil
}

// repelAttack refuses the strangers who look like the attack, and challenges the others.
func (g *Gate) repelAttack(ctx context.Context, a *Attempt) error {
	if a.Declined || a.Refused() || a.trust != stranger || !a.verdict.Wary(a.Now) || !g.watched(a) {
		return nil
	}
	switch {
	case !a.verdict.Blocks(a.sighting, a.Now):
		a.AskForChallenge()
	case !g.getsTrial(ctx, a): // a trial has no challenge, since one that went unanswered would count as paid
		a.Refuse(CardTesting)
	}
	return nil
}

func (g *Gate) getsTrial(ctx context.Context, a *Attempt) (granted bool) {
	if !a.verdict.TrialDue(a.Now) {
		return false
	}
	if a.Shopper.Preflight {
		return true
	}
	_, err := g.exchange(ctx, func(w *watch.Watch) { granted = w.TakeTrial(a.Now) })
	if err != nil {
		g.Log.Error("cannot update the watch for card testing", "error", err)
	}
	return granted || err != nil
}

// tellWatch comes after the decision is settled, since what is let through reaches the gateway whatever its reason.
func (g *Gate) tellWatch(ctx context.Context, a *Attempt) error {
	if !g.watched(a) {
		return nil
	}
	seen := a.sighting
	seen.Solved = a.solved
	switch {
	case a.Declined:
		seen.Outcome = watch.Declined
	case a.Decision.Challenge != nil:
		seen.Outcome = watch.Challenged
	case !a.Decision.Allowed && a.Decision.Refusal == CardTesting:
		seen.Outcome = watch.Blocked
	case !a.Decision.Allowed:
		seen.Outcome = watch.Stopped
	case a.Shopper.Preflight || len(a.Decision.RefusedCoupons) > 0:
		return nil // it will be asked about again
	}
	g.lookout.note(seen)
	if a.Declined {
		g.exchangeUnlessBusy(ctx)
	}
	return nil
}
