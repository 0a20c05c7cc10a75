package api

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/auth"
	"github.com/goodfaith-dev/goodfaith/internal/insight"
	"github.com/goodfaith-dev/goodfaith/internal/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/setup"
	"github.com/goodfaith-dev/goodfaith/internal/store"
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
		Problem: optional(stored.Problem), RESTKeyOverridden: q.Plugin.GivenREST != nil,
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

func (q Queries) SetupSteps(ctx context.Context) ([]*setup.Step, error) {
	steps, err := setup.Steps(q.Store.View(ctx), q.HasMail)
	return mapped(steps, func(step setup.Step) *setup.Step { return &step }), err
}

func (m Mutations) TickOffSetupStep(ctx context.Context, kind setup.Kind) ([]*setup.Step, error) {
	err := m.Store.Update(ctx, func(tx store.Tx) error {
		return setup.TickOff(tx, kind, m.Ledger.Now(), auth.ActorOf(ctx))
	})
	if err != nil {
		return nil, err
	}
	return Queries(m).SetupSteps(ctx)
}

func (o *Overview) LostDisputes() insight.LostDisputes { return o.snapshot.Lost }
