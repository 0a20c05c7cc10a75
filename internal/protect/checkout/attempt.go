package checkout

import (
	"crypto/rand"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Attempt is one try at paying, as the steps of a decision share it.
type Attempt struct {
	// Shopper is within the limits, and its addresses and basket are never nil.
	Shopper Shopper
	// Declined is set where the shop reports a decline, and does not ask for permission to pay.
	Declined bool
	// Browsing is set where the shop only asks which payment methods to show, and knows no more than an email.
	Browsing bool
	Now      time.Time
	View     store.View
	// Config is shared by all attempts, so it must not be changed.
	Config *store.Snapshot
	Scorer *engine.Scorer

	// Order is the one that the attempt would become, with its fingerprints. Its lines have no names or categories.
	Order    *models.Order
	Who      Standing
	Decision Decision

	unidentified  bool // the shopper could not be looked up
	matches       *matches
	waivers       []models.Pass
	blocked       blocks.Verdict
	coupons       []limitedCoupon
	couponMatches []models.CouponMatch
	refusedByRule int64
	refusalDetail string
	card          *cardtesting.Assessment // nil unless the attempt could test a card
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
	if a.Refused() || a.WaivesRule(id) {
		return
	}
	a.refusedByRule, a.refusalDetail = id, "The rule “"+name+"” refused it"
	if reason != "" {
		a.refusalDetail += ": " + reason
	}
	a.Refuse(ByRule)
}

func (a *Attempt) refuseUntil(reason Refusal, until time.Time) {
	if a.Refused() || a.waives(reason) {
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
	for _, gateway := range gateways {
		if !slices.Contains(a.Decision.WithheldGateways, gateway) && !a.WaivesGateway(gateway) {
			a.Decision.WithheldGateways = append(a.Decision.WithheldGateways, gateway)
		}
	}
}

// AskForChallenge lets the attempt go on only with a solved challenge. A caller that cannot show one goes on without.
func (a *Attempt) AskForChallenge() { a.challenged = true }

// Solved reports whether the attempt comes with a good solution to a challenge.
func (a *Attempt) Solved() bool { return a.solved }

// NearBlock reports whether one of the attempt's addresses is a blocked address with a flat number added.
func (a *Attempt) NearBlock() bool { return a.blocked.Near }

// Refusal is why a checkout is stopped.
type Refusal string

// The refusals.
const (
	Blocked       Refusal = "BLOCKED"
	LockedOut     Refusal = "LOCKED_OUT"
	Frozen        Refusal = "FROZEN"
	GatewayHidden Refusal = "GATEWAY_HIDDEN"
	CardTesting   Refusal = "CARD_TESTING"
	ByRule        Refusal = "RULE"
	// Unsolved turns nobody away: the decision has a Challenge, and the attempt goes on once that is solved.
	Unsolved Refusal = "CHALLENGE"
)

// Decision is the answer. While enforcement is off, a checkout is allowed and has only its Refusal and Reference.
type Decision struct {
	Allowed    bool
	Refusal    Refusal
	RetryAfter time.Duration
	// RefusedCoupons are those of the basket that this person may not use. They do not make Allowed false.
	RefusedCoupons   []string
	WithheldGateways []string
	Challenge        *Challenge
	// Reference names the attempt, and says nothing of it. A shopper who is refused can quote it, and the plugin saves
	// it on the order that the attempt becomes, as the meta _goodfaith_reference. A decline has none.
	Reference string
}

// newReference makes one such as K7QM-2XWD, with no letter that can be taken for a digit.
func newReference() string {
	const alphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	var reference [9]byte
	rand.Read(reference[:])
	for i, random := range reference {
		reference[i] = alphabet[int(random)%len(alphabet)]
	}
	reference[4] = '-'
	return string(reference[:])
}
