package checkout

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"strconv"
	"time"

	altcha "github.com/altcha-org/altcha-lib-go"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// A browser tries half of these numbers on average.
	challengeNumbers  = 100_000
	challengeLifetime = 10 * time.Minute
)

// Challenge is a proof of work in ALTCHA's first format: find the Number for which the SHA-256 of Salt and that number
// in decimal is Challenge.
type Challenge struct {
	Algorithm, Challenge, Salt, Signature string
	MaxNumber                             int
}

// challengeKey ties a solution to the email that it was asked of.
func (g *Gate) challengeKey(a *Attempt) string {
	return g.hasher.SigningKey("challenge " + a.Who.CustomerID)
}

// challenge comes last, so that no browser solves one only to be refused.
func (g *Gate) challenge(_ context.Context, a *Attempt) error {
	wanted := a.challenged && !a.solved && !a.Declined && !a.Refused() && len(a.Decision.RefusedCoupons) == 0
	possible := a.Shopper.CanChallenge && !a.Shopper.Preflight && a.Config.Settings.Checkout.Enforce
	if !wanted || !possible || a.waives(Unsolved) {
		return nil
	}
	made, err := altcha.CreateChallenge(altcha.ChallengeOptions{
		Algorithm: altcha.SHA256,
		MaxNumber: g.ChallengeNumbers,
		HMACKey:   g.challengeKey(a),
		Expires:   new(a.Now.Add(challengeLifetime)),
	})
	if err != nil {
		return err
	}
	a.Refuse(Unsolved)
	a.Decision.Challenge = &Challenge{
		Algorithm: made.Algorithm,
		Challenge: made.Challenge,
		Salt:      made.Salt,
		Signature: made.Signature,
		MaxNumber: int(made.MaxNumber),
	}
	return nil
}

// spendSolution spends a solution. One that is wrong, old or spent counts as none.
func (g *Gate) spendSolution(ctx context.Context, a *Attempt) error {
	if a.Shopper.Solution == "" || a.Declined || a.Shopper.Preflight {
		return nil
	}
	solution, expires, valid := verify(a.Shopper.Solution, g.challengeKey(a))
	if !valid || !a.Now.Before(expires) {
		return nil
	}
	// It is known by the hash that was signed, which no other spelling of the solution changes.
	subject := g.hasher.Label("solution", solution.Challenge)
	g.counters.UpdateNow(ctx, []models.Fingerprint{subject}, func(stored store.Counters) {
		a.solved = stored[subject].ExpiresAt == 0
		stored[subject].ExpiresAt = expires.Add(time.Minute).UnixMilli() // replicas' clocks may differ
	})
	return nil
}

// verify leaves the time to its caller, since the library goes by the wall clock.
func verify(encoded, key string) (solution altcha.Payload, expires time.Time, valid bool) {
	text, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || json.Unmarshal(text, &solution) != nil || solution.Algorithm != string(altcha.SHA256) {
		return solution, expires, false
	}
	valid, err = altcha.VerifySolutionSafe(solution, key, false)
	if err != nil || !valid {
		return solution, expires, false
	}
	unix, err := strconv.ParseInt(altcha.ExtractParams(solution).Get("expires"), 10, 64)
	return solution, time.Unix(unix, 0), err == nil
}
