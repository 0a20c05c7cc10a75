package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/auth"
	"github.com/goodfaith-dev/goodfaith/models"
)

// CreatedAPIKey is the schema's CreatedApiKey.
type CreatedAPIKey struct {
	Key    models.APIKey
	Secret string
}

func (Queries) Me(ctx context.Context) (*models.APIKey, error) { return auth.KeyOf(ctx), nil }

func (q Queries) APIKeys(ctx context.Context) ([]*models.APIKey, error) {
	keys, err := q.Store.View(ctx).APIKeys()
	return pointers(keys), err
}

func (q Queries) AuditLog(ctx context.Context, first *int, after *string) (*AuditEntryConnection, error) {
	page, err := newPager("auditLog", 1, first, after)
	if err != nil {
		return nil, err
	}
	entries, err := q.Store.View(ctx).AuditLog(page.below(), page.limit())
	return connect(page, entries, func(entry models.AuditEntry) place { return ranked(entry.ID) }, nil), err
}

func (m Mutations) CreateAPIKey(ctx context.Context, name string, role models.Role) (*CreatedAPIKey, error) {
	key, token, err := m.Keys.Create(ctx, name, role, auth.ActorOf(ctx))
	return &CreatedAPIKey{key, token}, err
}

func (m Mutations) RevokeAPIKey(ctx context.Context, id string) (*models.APIKey, error) {
	key, err := m.Keys.Revoke(ctx, id, auth.ActorOf(ctx))
	return &key, err
}
