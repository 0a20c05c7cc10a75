package api

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/rings"
	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderPayment is the schema's OrderPayment.
type OrderPayment struct {
	Uncaptured, Test                                 bool
	TransactionID, RiskLevel, AVS, CVV, ThreeDSecure *string
}

func (o *Order) Payment() OrderPayment {
	checks := o.Details.Checks
	return OrderPayment{
		Uncaptured: o.Traces.Uncaptured, Test: o.Traces.TestPayment, TransactionID: optional(o.TransactionID),
		RiskLevel: optional(checks.RiskLevel), AVS: optional(checks.AVS), CVV: optional(checks.CVV),
		ThreeDSecure: optional(checks.ThreeDSecure),
	}
}

// OrderDestination is the schema's OrderDestination.
type OrderDestination struct {
	models.Locality
	Country            string
	DiffersFromBilling bool
}

func (o *Order) Destination() OrderDestination {
	if o.Details.Shipping == (models.Locality{}) && o.ShippingCountry == "" {
		return OrderDestination{Locality: o.Details.Billing, Country: o.BillingCountry}
	}
	return OrderDestination{o.Details.Shipping, o.ShippingCountry, o.ShippingDiffers()}
}

func (o *Order) LinkedAccounts() ([]*LinkedAccount, error) { return lookUp(o.set.links, o.ID) }

func (s *orderSet) loadLinks(orders []*models.Order) (map[int64][]*LinkedAccount, error) {
	links, err := rings.LinksThrough(s.view, s.engine, orders)
	if err != nil {
		return nil, err
	}
	all := slices.Concat(slices.Collect(maps.Values(links))...)
	farEnds, err := s.customerSet(mapped(all, func(link models.Link) string { return link.LinkedID }))
	if err != nil {
		return nil, err
	}
	refs, accounts := s.references(), make(map[int64][]*LinkedAccount, len(links))
	for id, own := range links {
		accounts[id] = refs.linkedAccounts(own, farEnds)
	}
	return accounts, nil
}
