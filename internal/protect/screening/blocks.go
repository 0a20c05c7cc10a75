package screening

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// blockAlert tells of a block that an order has got past, or gives nil.
func blockAlert(view store.View, order *models.Order, customer *models.Customer) (*engine.Alert, error) {
	alert := customerAlert(order, customer)
	if alert == nil {
		return valueAlert(view, order)
	}
	passes, err := view.Waivers()
	wasLetThrough := slices.ContainsFunc(passes, func(pass models.Pass) bool {
		return pass.Reason == string(checkout.Blocked) && pass.Covers(order, order.CreatedAt)
	})
	if err != nil || wasLetThrough {
		return nil, err
	}
	return alert, nil
}

func customerAlert(order *models.Order, customer *models.Customer) *engine.Alert {
	if !customer.Blocked() || (customer.Block.At.After(order.CreatedAt) && customer.Block.At.After(order.PaidAt)) {
		return nil
	}
	const reason = "The customer was blocked, and the checkout did not stop the order"
	return &engine.Alert{Kind: models.AlertBlockedCustomer, Reason: reason}
}

// valueAlert leaves out the blocks that have been lifted since the order came.
func valueAlert(view store.View, order *models.Order) (*engine.Alert, error) {
	facts, err := view.OrderFacts([]int64{order.ID})
	if err != nil {
		return nil, err
	}
	found, err := view.BlocksByID(facts[order.ID].BlockIDs)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	reason := blocks.Describe(found) + ", and the checkout did not stop the order"
	if order.Claim != nil {
		reason += ". It has another customer's email, and is not counted as theirs"
	}
	return &engine.Alert{Kind: models.AlertBlockedValue, Reason: reason}, nil
}
