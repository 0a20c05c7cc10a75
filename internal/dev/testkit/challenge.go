package testkit

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"strconv"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
)

// Solve answers a challenge as the schema says to.
func Solve(t testing.TB, c checkout.Challenge) string {
	t.Helper()
	for number := range c.MaxNumber + 1 {
		hash := sha256.Sum256([]byte(c.Salt + strconv.Itoa(number)))
		if hex.EncodeToString(hash[:]) != c.Challenge {
			continue
		}
		solution, err := json.Marshal(map[string]any{
			"algorithm": c.Algorithm, "challenge": c.Challenge, "salt": c.Salt, "signature": c.Signature,
			"number": number,
		})
		Must(t, err)
		return base64.StdEncoding.EncodeToString(solution)
	}
	t.Fatalf("%+v has no solution", c)
	return ""
}
