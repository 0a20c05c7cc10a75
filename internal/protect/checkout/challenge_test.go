package checkout_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
)

func TestASolutionIsGoodOnceForOneEmailAndForTenMinutes(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	g.Gate.ChallengeNumbers = 10
	g.AddRule("CHECKOUT", "true", `actions: [{challenge: {}}]`)
	ask := func(email, solution string) checkout.Decision {
		return check(g, checkout.Shopper{Email: email, CanChallenge: true, Solution: solution})
	}
	const ann, bob = "ann@example.com", "bob@example.com"
	inTime, late := kit.Solve(t, *ask(ann, "").Challenge), kit.Solve(t, *ask(ann, "").Challenge)

	g.Clock.Advance(10*time.Minute - time.Second)
	kit.Equal(t, ask(bob, inTime).Refusal, checkout.Unsolved)
	kit.Equal(t, ask(ann, inTime).Allowed, true)
	kit.Equal(t, ask(ann, inTime).Refusal, checkout.Unsolved)
	g.Clock.Advance(time.Second)
	kit.Equal(t, ask(ann, late).Refusal, checkout.Unsolved)
}
