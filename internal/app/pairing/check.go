package pairing

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

const (
	checkTimeout     = 30 * time.Second
	checkWhileWell   = time.Hour
	checkWhileBroken = time.Minute
)

// Jobs try the REST key soon after pairing, and then from time to time.
func (p *Plugin) Jobs() []background.Job {
	return []background.Job{{Name: "try the paired REST key", Every: 3 * time.Second, Run: p.checkIfDue}}
}

func (p *Plugin) checkIfDue(ctx context.Context) error {
	pairing, err := p.store.View(ctx).Pairing()
	if err != nil || pairing == nil {
		return err
	}
	wait := checkWhileWell
	if pairing.Problem != "" {
		wait = checkWhileBroken
	}
	if p.clock.Now().Sub(pairing.CheckedAt) < wait {
		return nil
	}
	return p.Check(ctx)
}

// Check finds out whether the database's orders can be changed through the REST API, and stores the finding.
func (p *Plugin) Check(ctx context.Context) error {
	checked, err := p.store.View(ctx).Pairing()
	if err != nil || checked == nil {
		return err
	}
	problem := ""
	if err := p.tryREST(ctx); err != nil {
		problem = p.explain(err)
	}
	return p.store.Update(ctx, func(tx store.Tx) error {
		pairing, err := tx.Pairing()
		if err != nil || pairing == nil || pairing.StaffKeyHash != checked.StaffKeyHash {
			return err
		}
		pairing.CheckedAt, pairing.Problem = p.clock.Now(), problem
		return tx.PutPairing(pairing)
	})
}

func (p *Plugin) tryREST(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	client := p.REST()
	if err := client.Check(ctx); err != nil {
		return err
	}
	reader, err := p.shop.Inspect(ctx)
	if err != nil {
		return err
	}
	_, err = rest.Comparison{Client: client, Hasher: p.hasher, Now: p.clock.Now()}.Shops(ctx, reader)
	return err
}

// explain does not send somebody who has paired to variables that they never set.
func (p *Plugin) explain(err error) string {
	refusal, answered := errors.AsType[*rest.Error](err)
	if answered && refusal.Status == http.StatusUnauthorized && p.givenREST == nil {
		return "the shop refuses the REST key: it was revoked, or the user who paired has lost their rights. Pair again"
	}
	return err.Error()
}
