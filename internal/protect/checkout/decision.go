package checkout

import (
	"crypto/rand"
	"time"
)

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
