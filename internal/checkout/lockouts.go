package checkout

import "context"

func (g *Gate) countForLockouts(ctx context.Context, a *Attempt) (err error) {
	// A typed email proves nothing, so only the account earns the bypass.
	account := a.Who.Account
	if account.Segment != "" && (account.Allowlisted || account.Orders >= a.Settings.CardTesting.BypassOrders) {
		return nil
	}
	a.lockedUntil, err = g.count(ctx, a.Shopper, a.policy, a.Now, a.Declined)
	return err
}

func (g *Gate) refuseLockedOut(_ context.Context, a *Attempt) error {
	if a.Now.Before(a.lockedUntil) {
		a.refuseUntil(LockedOut, a.lockedUntil)
	}
	return nil
}
