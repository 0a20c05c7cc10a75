package engine

import "github.com/goodfaith-dev/goodfaith/models"

var (
	codeLinkedAccounts = newCode("LINKED_ACCOUNTS")
	codeLinkedHighRisk = newCode("LINKED_HIGH_RISK")
	codeLinkedBlocked  = newCode("LINKED_BLOCKED")
)

// Conclude sets a customer's link signals and computed rating, from their own assessment and their neighbours.
// Neighbours are judged by their own assessments, so scores do not depend on the order of calculation.
func (s *Scorer) Conclude(customer *models.Customer) {
	customer.LinkSignals, customer.Computed = nil, customer.Own.Rating
	neighbours, limits := customer.Neighbours, s.settings.Links
	if !customer.Own.Scored || !s.settings.Modules.LinkedAccounts || neighbours.Linked == 0 {
		return
	}
	list := signalList{module: models.ModuleLinkedAccounts, wordless: s.wordless}
	list.emit(codeLinkedAccounts, band(neighbours.Linked, limits.Accounts, -5, -10, -15),
		"Linked to %s", plural(neighbours.Linked, "other account"))
	list.emit(codeLinkedHighRisk, -limits.HighRiskPenalty*neighbours.HighRisk,
		"Linked to %s", plural(neighbours.HighRisk, "high-risk account"))
	list.emit(codeLinkedBlocked, -limits.BlockedPenalty*neighbours.Blocked,
		"Linked to %s", plural(neighbours.Blocked, "blocked account"))
	customer.LinkSignals, customer.Computed = list.signals, s.rate(customer.Own.Signals, list.signals)
}
