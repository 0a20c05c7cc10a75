package engine

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// WithFacts returns an order with Goodfaith's own facts merged in. It can be applied to its own result.
//
// Reports with the same number are one dispute, and the merchant's entry takes precedence. The shop's traces and
// Stripe's webhook can each miss a step, so the source that has seen a decision wins, and otherwise the webhook.
func WithFacts(order *models.Order, facts models.OrderFacts) *models.Order {
	merged := *order
	restoreClaim(&merged)
	moveToImpostor(&merged, facts.Impersonation)
	merged.Excused, merged.NearBlock = facts.Excused, facts.NearBlock
	if order.ShopDisputes != nil {
		merged.Disputes, merged.ShopDisputes = *order.ShopDisputes, nil
	}
	if len(facts.Reported)+len(facts.Entered) == 0 {
		return &merged
	}
	merged.ShopDisputes = new(append([]models.Dispute{}, merged.Disputes...))
	byNumber := map[int]models.Dispute{}
	for _, dispute := range merged.Disputes {
		byNumber[dispute.Number] = dispute
	}
	for i, report := range facts.Reported {
		dispute := report.Dispute
		if traced, has := byNumber[i+1]; has && dispute.Status == models.DisputeOpen {
			dispute.Status, dispute.ClosedAt = traced.Status, traced.ClosedAt
		}
		dispute.Number = i + 1
		byNumber[i+1] = dispute
	}
	for _, entry := range facts.Entered {
		byNumber[entry.Number] = entry
	}
	merged.Disputes = nil
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		if byNumber[number].Status != models.DisputeVoid {
			merged.Disputes = append(merged.Disputes, byNumber[number])
		}
	}
	return &merged
}

// Anonymized gives an order with nothing left in it that came from the shopper.
func Anonymized(order *models.Order) *models.Order {
	blank := *order
	blank.Anonymized, blank.CustomerID, blank.Email, blank.Name, blank.TransactionID = true, "", "", "", ""
	blank.Fingerprints, blank.BillingCountry, blank.ShippingCountry = models.Fingerprints{}, "", ""
	blank.Traces.Pickup, blank.Traces.Network = "", ""
	blank.Details = models.OrderDetails{}
	blank.Claim, blank.RemoteIP, blank.Variants, blank.NearBlock = nil, "", nil, false
	blank.Lines, blank.Refunds = slices.Clone(order.Lines), slices.Clone(order.Refunds)
	for i := range blank.Lines {
		blank.Lines[i].Attributes = nil
	}
	for i := range blank.Refunds {
		blank.Refunds[i].Reason = ""
	}
	return &blank
}

// restoreClaim undoes moveToImpostor.
func restoreClaim(order *models.Order) {
	if claim := order.Claim; claim != nil {
		order.CustomerID, order.Email, order.Fingerprints = claim.CustomerID, claim.Email, claim.Fingerprints
		order.Claim = nil
	}
}

// moveToImpostor moves an order to an impostor's profile, without the email or any value that could link it to the real
// customer.
func moveToImpostor(order *models.Order, found *models.Impersonation) {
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
