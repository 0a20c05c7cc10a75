// Package auth knows who is acting: an API key, or a person for whom the WordPress plugin vouches.
package auth

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const longestName = 100

// Keys is the set of API keys.
type Keys struct {
	store   *store.Store
	clock   clock.Clock
	hashKey []byte
}

func New(store *store.Store, key secret.Key, clock clock.Clock) *Keys {
	return &Keys{store, clock, key.Derive("api keys")}
}

// hash is keyed, so that a key which a person chose cannot be guessed from a copy of the database.
func (k *Keys) hash(token string) string {
	mac := hmac.New(sha256.New, k.hashKey)
	mac.Write([]byte(token))
	return hex.EncodeToString(mac.Sum(nil))
}

// Authenticate finds the key that a token belongs to.
func (k *Keys) Authenticate(ctx context.Context, token string) (*models.APIKey, error) {
	if token == "" {
		return nil, unauthenticated("an API key is needed: send it as the header Authorization: Bearer <key>")
	}
	config, err := k.store.RecentSnapshot(ctx, k.clock.Now())
	if err != nil {
		return nil, err
	}
	hash := k.hash(token)
	if key, known := config.Keys[hash]; known {
		return usable(&key, nil)
	}
	// A key that another process has just made works at once.
	return usable(k.store.View(ctx).APIKeyByHash(hash))
}

func usable(key *models.APIKey, err error) (*models.APIKey, error) {
	switch {
	case err != nil:
		return nil, err
	case key == nil:
		return nil, unauthenticated("this API key is not known: check it, or make one with `goodfaith keys create`")
	case !key.RevokedAt.IsZero():
		return nil, unauthenticated("this API key was revoked at %s", key.RevokedAt.Format(time.RFC3339))
	}
	return key, nil
}

// Create makes a key, and returns its token, which cannot be had again.
func (k *Keys) Create(
	ctx context.Context, name string, role models.Role, by models.Actor,
) (key models.APIKey, token string, err error) {
	err = k.store.Update(ctx, func(tx store.Tx) error {
		key, token, err = k.CreateIn(tx, name, role, by)
		return err
	})
	return key, token, err
}

// CreateIn is Create as a part of a transaction.
func (k *Keys) CreateIn(tx store.Tx, name string, role models.Role, by models.Actor) (models.APIKey, string, error) {
	name = strings.TrimSpace(name)
	if name == "" || utf8.RuneCountInString(name) > longestName || !utf8.ValidString(name) ||
		strings.ContainsFunc(name, unicode.IsControl) {
		return models.APIKey{}, "", models.Invalid("name", "must have 1 to %d printable characters", longestName)
	}
	key := models.APIKey{
		ID: secret.RandomHex(8), Name: name, Role: role, CreatedAt: k.clock.Now().Truncate(time.Second),
	}
	token := "gf_" + secret.RandomHex(24)
	return key, token, k.put(tx, key, token, by)
}

func (k *Keys) put(tx store.Tx, key models.APIKey, token string, by models.Actor) error {
	if err := tx.PutAPIKey(key, k.hash(token)); err != nil {
		return err
	}
	return tx.Audit(key.CreatedAt, by, "KEY_CREATED", describe(key))
}

// Revoke ends a key's use. A key cannot revoke the last admin key; the command line, which can make another, may.
func (k *Keys) Revoke(ctx context.Context, id string, by models.Actor) (revoked models.APIKey, err error) {
	err = k.store.Update(ctx, func(tx store.Tx) error {
		keys, err := tx.APIKeys()
		if err != nil {
			return err
		}
		i := slices.IndexFunc(keys, func(key *models.APIKey) bool { return key.ID == id })
		if i < 0 {
			return models.Errorf(models.CodeNotFound, "id", "no API key has the id %.40q", id)
		}
		revoked = *keys[i]
		if !revoked.RevokedAt.IsZero() {
			return nil
		}
		if by.KeyID != "" && !slices.ContainsFunc(slices.Delete(keys, i, i+1), isActiveAdmin) {
			return models.Errorf(models.CodeConflict, "id", "this is the last admin key: create another first")
		}
		revoked.RevokedAt = k.clock.Now().Truncate(time.Second)
		if err := tx.RevokeAPIKey(id, revoked.RevokedAt); err != nil {
			return err
		}
		return tx.Audit(revoked.RevokedAt, by, "KEY_REVOKED", describe(revoked))
	})
	return revoked, err
}

func isActiveAdmin(key *models.APIKey) bool {
	return key.Role == models.RoleAdmin && key.RevokedAt.IsZero()
}

func describe(key models.APIKey) string {
	return key.Name + " (" + string(key.Role) + ", " + key.ID + ")"
}

const (
	shortestGivenKey = 24
	// The configured key always has this id, so that changing the variable ends the old key's use.
	configuredKeyID = "configured"
)

var startUp = models.Actor{Name: "start-up"}

// CheckAdminKey vets the value of GOODFAITH_ADMIN_KEY, which may be empty.
func CheckAdminKey(token string) error {
	if token != "" && len(token) < shortestGivenKey {
		return fmt.Errorf("GOODFAITH_ADMIN_KEY has %d characters and needs at least %d: lengthen it, "+
			"or leave it out to have one made", len(token), shortestGivenKey)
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
