package api

import (
	"cmp"
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Pairing struct {
	At                time.Time
	By, ShopURL       string
	CheckedAt         *time.Time
	Problem           *string
	RESTKeyOverridden bool
	KeyIDs            []string
	PluginProblem     *string
}

type Unpairing struct{ PluginTold bool }

func (q Queries) Pairing(ctx context.Context) (*Pairing, error) {
	view := q.Store.View(ctx)
	stored, err := view.Pairing()
	if stored == nil {
		return nil, err
	}
	found, err := q.Monitor.Inspect(view, q.Ledger.Now())
	return &Pairing{
		At: stored.At, By: stored.By, ShopURL: stored.ShopURL, CheckedAt: optional(stored.CheckedAt),
		Problem: optional(stored.Problem), RESTKeyOverridden: q.Plugin.RESTKeyOverridden(), KeyIDs: stored.KeyIDs,
		PluginProblem: optional(cmp.Or(found.CheckoutProblem, found.ScoresProblem)),
	}, err
}

func (m Mutations) CreatePairingCode(ctx context.Context, address, consoleAddress *string) (*pairing.Code, error) {
	console := or(consoleAddress, m.Notifier.PublicURL)
	code, err := m.Plugin.NewCode(ctx, or(address, console), console, auth.ActorOf(ctx))
	return &code, err
}

func (m Mutations) CheckPairing(ctx context.Context) (*Pairing, error) {
	if err := m.Plugin.Check(ctx); err != nil {
		return nil, err
	}
	return Queries(m).Pairing(ctx)
}

func (m Mutations) Unpair(ctx context.Context) (*Unpairing, error) {
	ended, err := m.Plugin.Unpair(ctx, auth.ActorOf(ctx))
	if err != nil {
		return nil, err
	}
	return &Unpairing{m.Plugin.TellUnpaired(ctx, ended)}, nil
}

func (q Queries) SetupSteps(ctx context.Context) ([]*advice.SetupStep, error) {
	steps, err := advice.SetupSteps(q.Store.View(ctx), q.HasMail)
	return pointers(steps), err
}

func (m Mutations) TickOffSetupStep(ctx context.Context, kind advice.SetupStepKind) ([]*advice.SetupStep, error) {
	err := m.Store.Update(ctx, func(tx store.Tx) error {
		return advice.TickOff(tx, kind, m.Ledger.Now(), auth.ActorOf(ctx))
	})
	if err != nil {
		return nil, err
	}
	return Queries(m).SetupSteps(ctx)
}

func (o *Overview) LostDisputes() overview.LostDisputes { return o.snapshot.Lost }

type CreatedAPIKey struct {
	Key    models.APIKey
	Secret string
}

func (Queries) Me(ctx context.Context) (*models.APIKey, error) { return auth.KeyOf(ctx), nil }

func (q Queries) APIKeys(ctx context.Context) ([]*models.APIKey, error) {
	return q.Store.View(ctx).APIKeys()
}

func (q Queries) AuditLog(ctx context.Context, first *int, after *string) (*AuditEntryConnection, error) {
	return pageByID("auditLog", first, after, func(entry models.AuditEntry) int64 { return entry.ID },
		q.Store.View(ctx).AuditLog, nil)
}

func (m Mutations) CreateAPIKey(ctx context.Context, name string, role models.Role) (*CreatedAPIKey, error) {
	key, token, err := m.Keys.Create(ctx, name, role, auth.ActorOf(ctx))
	return &CreatedAPIKey{key, token}, err
}

func (m Mutations) RevokeAPIKey(ctx context.Context, id string) (*models.APIKey, error) {
	key, err := m.Keys.Revoke(ctx, id, auth.ActorOf(ctx))
	return &key, err
}
