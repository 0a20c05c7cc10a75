package api

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Pairing is the schema's Pairing.
type Pairing struct {
	At                time.Time
	By, ShopURL       string
	CheckedAt         *time.Time
	Problem           *string
	RESTKeyOverridden bool
}

// Unpairing is the schema's Unpairing.
type Unpairing struct{ PluginTold bool }

func (q Queries) Pairing(ctx context.Context) (*Pairing, error) {
	stored, err := q.Store.View(ctx).Pairing()
	if stored == nil {
		return nil, err
	}
	return &Pairing{
		At: stored.At, By: stored.By, ShopURL: stored.ShopURL, CheckedAt: optional(stored.CheckedAt),
		Problem: optional(stored.Problem), RESTKeyOverridden: q.Plugin.RESTKeyOverridden(),
	}, nil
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
	return mapped(steps, func(step advice.SetupStep) *advice.SetupStep { return &step }), err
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
