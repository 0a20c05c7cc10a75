package auth

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	shortestGivenKey = 24
	// The configured key always has this id, so that changing the variable ends the old key's use.
	configuredKeyID = "configured"
)

var startUp = models.Actor{Name: "start-up"}

// CheckAdminKey vets the value of GOODFAITH_ADMIN_KEY, which may be empty.
func CheckAdminKey(token string) error {
	if token != "" && len(token) < shortestGivenKey {
		return fmt.Errorf("GOODFAITH_ADMIN_KEY has %d characters and needs at least %d: lengthen it, or leave it out to have one made", len(token), shortestGivenKey)
	}
	if strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return fmt.Errorf("GOODFAITH_ADMIN_KEY is sent in a header, so it can hold only printable ASCII with no spaces")
	}
	return nil
}

// EnsureAdmin stores the configured admin key. With none configured and none in use, it makes one and returns it.
// A configured key that has been revoked stays revoked.
func (k *Keys) EnsureAdmin(ctx context.Context, configured string) (made string, err error) {
	err = k.store.Update(ctx, func(tx store.Tx) error {
		made = ""
		if configured != "" {
			known, err := tx.APIKeyByHash(k.hash(configured))
			if err != nil || known != nil {
				return err
			}
			key := models.APIKey{ID: configuredKeyID, Name: "admin", Role: models.RoleAdmin, CreatedAt: k.clock.Now()}
			return k.put(tx, key, configured, startUp)
		}
		keys, err := tx.APIKeys()
		if err == nil && !slices.ContainsFunc(keys, isActiveAdmin) {
			_, made, err = k.CreateIn(tx, "admin", models.RoleAdmin, startUp)
		}
		return err
	})
	return made, err
}
