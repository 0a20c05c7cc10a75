package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/models"
)

// CreatedAPIKey is the schema's CreatedApiKey.
type CreatedAPIKey struct {
	Key    models.APIKey
	Secret string
}

func (Queries) Me(ctx context.Context) (*models.APIKey, error) { return auth.KeyOf(ctx), nil }

func (q Queries) APIKeys(ctx context.Context) ([]*models.APIKey, error) {
	return q.Store.View(ctx).APIKeys()
}

func (q Queries) AuditLog(ctx context.Context, first *int, after *string) (*AuditEntryConnection, error) {
	return pageByID("auditLog", first, after, func(entry models.AuditEntry) int64 { return entry.ID }, q.Store.View(ctx).AuditLog, nil)
}

func (m Mutations) CreateAPIKey(ctx context.Context, name string, role models.Role) (*CreatedAPIKey, error) {
	key, token, err := m.Keys.Create(ctx, name, role, auth.ActorOf(ctx))
	return &CreatedAPIKey{key, token}, err
}

func (m Mutations) RevokeAPIKey(ctx context.Context, id string) (*models.APIKey, error) {
	key, err := m.Keys.Revoke(ctx, id, auth.ActorOf(ctx))
	return &key, err
}
