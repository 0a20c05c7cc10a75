package auth

import (
	"context"
	"net/http"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Credentials are what a request shows to say who makes it.
type Credentials struct {
	Token  string // an API key, a session's token or the staff key
	Person string // the PersonHeader, which counts only with the staff key
}

type credentialsKey struct{}

// CredentialsOf reads a request's headers.
func CredentialsOf(header http.Header) Credentials {
	return Credentials{BearerToken(header.Get("Authorization")), header.Get(PersonHeader)}
}

// Identify finds who is acting. A person is described as a key.
func (k *Keys) Identify(ctx context.Context, given Credentials) (*models.APIKey, error) {
	switch {
	case strings.HasPrefix(given.Token, sessionPrefix):
		return k.sessionOwner(k.store.View(ctx), given.Token)
	case strings.HasPrefix(given.Token, staffKeyPrefix):
		return k.person(k.store.View(ctx), given)
	}
	return k.Authenticate(ctx, given.Token)
}

// Admit gives a context that acts under some credentials.
func (k *Keys) Admit(ctx context.Context, given Credentials) (context.Context, error) {
	key, err := k.Identify(ctx, given)
	if err != nil {
		return ctx, err
	}
	return context.WithValue(WithKey(ctx, key), credentialsKey{}, given), nil
}

// Recheck finds out whether the credentials that a context was admitted under still hold.
func (k *Keys) Recheck(ctx context.Context) error {
	// Reloading first keeps a stream from sending one more event to a key that another replica has revoked.
	if _, err := k.store.View(ctx).Snapshot(); err != nil {
		return err
	}
	given, _ := ctx.Value(credentialsKey{}).(Credentials)
	_, err := k.Identify(ctx, given)
	return err
}

func unauthenticated(format string, args ...any) error {
	return models.Errorf(models.CodeUnauthenticated, "", format, args...)
}
