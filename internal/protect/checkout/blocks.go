package checkout

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (g *Gate) refuseBlocked(_ context.Context, a *Attempt) error {
	if a.Who.Blocked {
		a.Refuse(Blocked)
	}
	if a.Refused() {
		return nil
	}
	inForce := func(block *models.Block) bool { return !block.Ended(a.Now) }
	c := blocks.Case{Order: a.Order, InForce: inForce, Sieve: &g.sieve, LastBlockID: a.Who.Typed.LastBlockID}
	if a.Shopper.SignedIn {
		c.AccountCustomerID = g.accountCustomerID(a)
	}
	verdict, err := blocks.Judge(a.View, a.Scorer, c)
	if err != nil || len(verdict.Blocks) == 0 {
		return err
	}
	a.blocked = verdict
	a.Refuse(Blocked)
	return nil
}

func (g *Gate) fillSieve(ctx context.Context) error {
	pacer := background.Pacer{Busy: g.Busy}
	return g.sieve.Fill(g.Ledger.Store.View(ctx), func() { pacer.GiveWay() })
}
