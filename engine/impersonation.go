package engine

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// asClaimed gives an order back to the customer whose email it has.
func asClaimed(order *models.Order) {
	if claim := order.Claim; claim != nil {
		order.CustomerID, order.Email, order.Fingerprints = claim.CustomerID, claim.Email, claim.Fingerprints
		order.Claim = nil
	}
}

// disown gives an order to a profile of its own, with no email and nothing that could link it to the customer.
func disown(order *models.Order, found *models.Impersonation) {
	if found == nil || found.CustomerID != order.CustomerID {
		return
	}
	typed := order.Fingerprints
	order.Claim = &models.Claim{CustomerID: order.CustomerID, Email: order.Email, Fingerprints: typed}
	order.CustomerID, order.Email = models.ImpostorID(order.CustomerID), ""

	ifBlocked := func(value models.Fingerprint) models.Fingerprint {
		if slices.Contains(found.Blocked, value) {
			return value
		}
		return 0
	}
	order.Fingerprints = models.Fingerprints{
		ShippingAddress: ifBlocked(typed.ShippingAddress),
		BillingAddress:  ifBlocked(typed.BillingAddress),
		Phone:           ifBlocked(typed.Phone),
		Account:         ifBlocked(typed.Account),
	}
	for _, payment := range typed.Payments {
		if ifBlocked(payment) != 0 {
			order.Fingerprints.Payments = append(order.Fingerprints.Payments, payment)
		}
	}
}
