package auth

import (
	"context"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

type contextKey struct{}

// WithKey marks a context as acting under a key.
func WithKey(ctx context.Context, key *models.APIKey) context.Context {
	return context.WithValue(ctx, contextKey{}, key)
}

// KeyOf gives the key that a context acts under, or nil.
func KeyOf(ctx context.Context) *models.APIKey {
	key, _ := ctx.Value(contextKey{}).(*models.APIKey)
	return key
}

// ActorOf names the key that a context acts under, for the records.
func ActorOf(ctx context.Context) models.Actor {
	if key := KeyOf(ctx); key != nil {
		return Actor(key)
	}
	return models.Actor{}
}

// Actor names a key or a person, for the records.
func Actor(key *models.APIKey) models.Actor { return models.Actor{Name: key.Name, KeyID: key.ID} }

// BearerToken takes the token out of an Authorization header, or gives "".
func BearerToken(header string) string {
	if scheme, token, _ := strings.Cut(strings.TrimSpace(header), " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	return ""
}
