package checkout

import (
	"context"
	"slices"
)

func (g *Gate) withholdBySegment(_ context.Context, a *Attempt) error {
	for _, hidden := range a.Settings.Checkout.HiddenGateways {
		if hidden.Segment == a.Who.Segment {
			a.Withhold(hidden.Gateway)
		}
	}
	return nil
}

func (g *Gate) refuseWithheld(_ context.Context, a *Attempt) error {
	if slices.Contains(a.Decision.WithheldGateways, a.Shopper.Gateway) {
		a.Refuse(GatewayHidden)
	}
	return nil
}

// HiddenGateways lists the payment methods that the shopper with an email is not offered. It counts nothing.
func (g *Gate) HiddenGateways(ctx context.Context, email string) ([]string, error) {
	a, err := g.begin(ctx, Shopper{Email: email})
	if err != nil || !a.Settings.Checkout.Enforce {
		return nil, err
	}
	a.Browsing = true
	err = run(ctx, a, g.foreseeOrder, g.recognise, g.findPasses, g.withholdBySegment, g.askJudges)
	return a.Decision.WithheldGateways, err
}
