package blocks

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// record is what speaks for the customer whom an order names. It is empty for a stranger or a blocked customer.
type record struct {
	customer *models.Customer
	// holdings are those from orders that ran into no block.
	holdings []models.Holding
	// proven is set where the order has something of the customer's that cannot be typed: an account, card or device.
	proven bool
}

func recordOf(view store.View, id string, order *models.Order) (record, error) {
	customers, err := view.Customers([]string{id})
	customer := customers[id]
	if err != nil || customer == nil || customer.Blocked() {
		return record{}, err
	}
	holdings, err := cleanHoldings(view, customer, order)
	if err != nil {
		return record{}, err
	}
	proven, err := isProven(view, holdings, order.Fingerprints)
	return record{customer, holdings, proven}, err
}

// isProven takes only a value that nobody else has used, since the blocked person may be that somebody.
func isProven(view store.View, holdings []models.Holding, prints models.Fingerprints) (bool, error) {
	proofs := append([]models.Fingerprint{prints.Account}, prints.Payments...)
	if prints.IP != 0 { // behind the shop's own proxy, a device is only a kind of browser
		proofs = append(proofs, prints.Device)
	}
	proofs = slices.DeleteFunc(proofs, func(value models.Fingerprint) bool {
		return !slices.ContainsFunc(holdings, func(held models.Holding) bool { return held.Value == value })
	})
	holders, err := view.FewHolders(proofs, 1)
	return slices.ContainsFunc(proofs, func(value models.Fingerprint) bool { return len(holders[value]) == 1 }), err
}

func cleanHoldings(view store.View, customer *models.Customer, order *models.Order) ([]models.Holding, error) {
	ids := make([]int64, len(customer.Holdings))
	for i, holding := range customer.Holdings {
		ids[i] = holding.OrderID
	}
	facts, err := view.OrderFacts(ids)
	return slices.DeleteFunc(slices.Clone(customer.Holdings), func(holding models.Holding) bool {
		return holding.OrderID == order.ID || len(facts[holding.OrderID].BlockIDs) > 0
	}), err
}

func (r record) isSpared(block *models.Block) bool {
	switch {
	case r.customer == nil:
		return false
	case r.customer.Allowlisted() && (r.proven || block.Kind == models.BlockEmailDomain):
		return true
	case block.Kind == models.BlockAccount: // a housemate has a login of their own
		return false
	}
	return slices.ContainsFunc(r.holdings, func(held models.Holding) bool {
		return held.Value == block.Value && !held.Since.After(block.Decision.At)
	})
}

// impersonatedBy leaves ranges and domains aside, which say nothing of who placed an order.
func (r record) impersonatedBy(found []*models.Block) *models.Impersonation {
	if r.customer == nil || r.proven || (len(r.holdings) == 0 && !r.customer.Allowlisted()) {
		return nil
	}
	var values []models.Fingerprint
	for _, block := range found {
		if block.Kind != models.BlockIPRange && block.Kind != models.BlockEmailDomain {
			values = append(values, block.Value)
		}
	}
	if len(values) == 0 {
		return nil
	}
	return &models.Impersonation{CustomerID: r.customer.ID, Blocked: values}
}
