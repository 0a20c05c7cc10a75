package automation

import "strings"

// needs is what a condition looks at that takes a query of its own.
type needs uint8

const (
	needsCounts  needs = 1 << iota
	needsMatches       // whom a checkout's details match
	needsCatalogue
	needsForecast
	// needsOrder takes no query, but is not known before the checkout is sent.
	needsOrder
)

var needsOfField = map[string]needs{
	"customer.linkedAccounts": needsMatches, "customer.linkedHighRisk": needsMatches,
	"customer.linkedBlocked": needsMatches, "customer.concerns": needsMatches,
	"customer.score": needsMatches, "customer.segment": needsMatches, "customer.signals": needsMatches,

	"order.categories": needsCatalogue, "order.multiVariant": needsCatalogue, "order.skus": needsCatalogue,

	"order.returnForecast":        needsForecast | needsCatalogue,
	"order.returnForecastValue":   needsForecast | needsCatalogue,
	"order.returnForecastLearned": needsForecast,
}

func needsOf(paths map[string]bool) (all needs) {
	for path := range paths {
		all |= needsOfField[path]
		field, isField := fieldNamed(path)
		if field.counted {
			all |= needsCounts
		}
		if isField && (field.counted || !strings.HasPrefix(path, "customer.")) {
			all |= needsOrder
		}
	}
	return all
}
