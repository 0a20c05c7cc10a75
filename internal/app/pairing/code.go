package pairing

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const codeLife = 10 * time.Minute

// Code is what an administrator pastes into the plugin.
type Code struct {
	// Code is a secret, an @ and Goodfaith's address, so that whoever pastes it can see where the shop's key will go.
	Code      string
	ExpiresAt time.Time
}

// NewCode makes a code in place of any other. WordPress will reach Goodfaith at one address, and browsers at the other.
func (p *Plugin) NewCode(ctx context.Context, address, consoleAddress string, by models.Actor) (Code, error) {
	address, err := plainAddress("address", address)
	if err != nil {
		return Code{}, err
	}
	consoleAddress, err = plainAddress("consoleAddress", consoleAddress)
	if err != nil {
		return Code{}, err
	}
	now, token := p.clock.Now().Truncate(time.Second), "gf_pair_"+secret.RandomHex(16)
	stored := store.PairingCode{Hash: digest(token), EndsAt: now.Add(codeLife), ConsoleURL: consoleAddress}
	return Code{token + "@" + address, stored.EndsAt}, p.store.Update(ctx, func(tx store.Tx) error {
		if err := tx.PutPairingCode(stored); err != nil {
			return err
		}
		return tx.Audit(now, by, "PAIRING_CODE_CREATED", address)
	})
}

func (p *Plugin) checkCode(view store.View, code string) (store.PairingCode, error) {
	token, _, _ := strings.Cut(code, "@")
	stored, err := view.PairingCode()
	if err == nil && (stored.Hash != digest(token) || !p.clock.Now().Before(stored.EndsAt)) {
		err = models.Errorf(models.CodeUnauthenticated, "code",
			"this code has been used, has expired or is mistyped: make a new one under WordPress in the console")
	}
	return stored, err
}

// Proof is what the plugin writes into its database before it sends a code. Only the shop whose database Goodfaith
// reads can make it appear there.
func Proof(code, shopURL string) string { return digest(code + "\n" + shopURL) }

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}
