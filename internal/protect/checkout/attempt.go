package checkout

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Attempt is one try at paying, as the steps of a decision share it.
type Attempt struct {
	// Shopper is within the limits, and its addresses and basket are never nil.
	Shopper Shopper
	// Declined is set where the shop reports a decline, and does not ask leave for a payment.
	Declined bool
	// Browsing is set where the shop only asks which payment methods to show, and knows no more than an email.
	Browsing bool
	Now      time.Time
	View     store.View
	// These three are shared by all attempts, so only to be read.
	Progress *store.Progress
	Settings *models.Settings
	Scorer   *engine.Scorer

	// Order is the one that the attempt would become, with its fingerprints. Its lines have no names or categories.
	Order    *models.Order
	Who      Standing
	Decision Decision

	policy        *policy
	matches       *matches
	passes        []models.Pass
	blocked       blocks.Verdict
	refusedByRule int64
	refusalDetail string
	trust         trust
	verdict       watch.Verdict
	sighting      watch.Sighting
	lockedUntil   time.Time
	challenged    bool
	solved        bool
}

// takesCard reports whether a card could be tested by the attempt.
func (a *Attempt) takesCard() bool {
	total, known := a.Shopper.Basket.Total.Value()
	if a.Shopper.Gateway == "" && known && total.IsZero() {
		return false
	}
	return plugins.TakesCards(a.Shopper.Gateway)
}

// Refuse stops the attempt. Of several reasons, the first stands.
func (a *Attempt) Refuse(reason Refusal) { a.refuseUntil(reason, a.Now) }

// RefuseByRule is Refuse for a merchant's rule, whose name and reason go on the record.
func (a *Attempt) RefuseByRule(id int64, name, reason string) {
	if a.Refused() || a.LetThrough() {
		return
	}
	a.refusedByRule, a.refusalDetail = id, "The rule “"+name+"” refused it"
	if reason != "" {
		a.refusalDetail += ": " + reason
	}
	a.Refuse(ByRule)
}

func (a *Attempt) refuseUntil(reason Refusal, until time.Time) {
	if a.Refused() || a.passWaives(reason) {
		return
	}
	a.Decision.Refusal = reason
	a.Decision.RetryAfter = until.Sub(a.Now)
}

// Refused reports whether a step has stopped the attempt.
func (a *Attempt) Refused() bool { return a.Decision.Refusal != "" }

// RefuseCoupon takes a coupon off the basket. The sale may go on without it.
func (a *Attempt) RefuseCoupon(code string) {
	if !slices.Contains(a.Decision.RefusedCoupons, code) {
		a.Decision.RefusedCoupons = append(a.Decision.RefusedCoupons, code)
	}
}

// Withhold takes payment methods from the shopper. An attempt with one of them is refused as GatewayHidden.
func (a *Attempt) Withhold(gateways ...string) {
	if a.passWaives(GatewayHidden) {
		return
	}
	for _, gateway := range gateways {
		if !slices.Contains(a.Decision.WithheldGateways, gateway) {
			a.Decision.WithheldGateways = append(a.Decision.WithheldGateways, gateway)
		}
	}
}

// AskForChallenge lets the attempt go on only with a solved challenge. A caller that cannot show one goes on without.
func (a *Attempt) AskForChallenge() { a.challenged = true }

// Solved reports whether the attempt comes with a good solution to a challenge.
func (a *Attempt) Solved() bool { return a.solved }

// LetThrough reports whether a person has given the shopper a pass, which no rule overrides.
func (a *Attempt) LetThrough() bool { return a.passWaives(ByRule) }
