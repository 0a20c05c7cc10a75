package checkout

import "context"

func (g *Gate) refuseBlocked(_ context.Context, a *Attempt) error {
	if a.Who.Blocked {
		a.Refuse(Blocked)
	}
	return nil
}
