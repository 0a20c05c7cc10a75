package ingest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func automationWarnings(view store.View, status *Status, now time.Time) (warnings []string, err error) {
	if warnings, err = holds.Warnings(view, now); err != nil {
		return nil, err
	}
	if status.Freeze != nil {
		until := status.Freeze.Until.UTC().Format(time.RFC3339)
		warnings = append(warnings, fmt.Sprintf("Every checkout is frozen until %s.", until))
	}
	if status.AutomationPause != nil {
		warnings = append(warnings, fmt.Sprintf("All automation has been paused by %s.", status.AutomationPause.By))
	}
	failed, err := view.Jobs(store.JobFilter{Status: new(models.JobFailed)}, 0, 1)
	if err != nil {
		return nil, err
	}
	for _, job := range failed {
		if len(job.Attempts) > 0 && now.Sub(job.Attempts[len(job.Attempts)-1].At) < 24*time.Hour {
			warnings = append(warnings, fmt.Sprintf("A delivery of the kind %s was given up within the past day. An admin can find the cause under deliveries.", job.Kind))
		}
	}
	rules, err := view.Rules()
	for _, rule := range rules {
		if rule.Pause != nil && !rule.Deleted && rule.Mode == models.ModeLive {
			warnings = append(warnings, rule.Pause.Reason+" It has paused itself until it is resumed.")
		}
	}
	return warnings, err
}

func syncWarnings(p store.Progress, now time.Time) (warnings []string) {
	if p.Failure != "" {
		age := "Nothing has been imported yet."
		if !p.SyncedAt.IsZero() {
			age = fmt.Sprintf("The data is from %s, and %s old.", p.SyncedAt.UTC().Format(time.RFC3339), now.Sub(p.SyncedAt).Round(time.Second))
		}
		warnings = append(warnings, fmt.Sprintf("The shop's database cannot be read. %s Cause: %s.", age, p.Failure))
	} else if p.CompareFailure != "" {
		warnings = append(warnings, fmt.Sprintf("The last full comparison failed, and will be tried again. Cause: %s.", p.CompareFailure))
	}
	if p.Vanished > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d orders are missing from the shop. They are kept until the next full comparison agrees; "+
			"if they were deleted on purpose, run sync(full: true).", p.Vanished, p.Orders))
	}
	return warnings
}

func currencyWarnings(p store.Progress, settings models.Settings, shop models.Shop) (warnings []string) {
	for _, currency := range slices.Sorted(maps.Keys(p.Currencies)) {
		if currency == shop.Currency || slices.ContainsFunc(settings.ExchangeRates, func(r models.ExchangeRate) bool { return r.Currency == currency }) {
			continue
		}
		orders := 0
		for convertsTo, count := range p.Currencies[currency] {
			if convertsTo != shop.Currency {
				orders += count
			}
		}
		if orders > 0 {
			warnings = append(warnings, fmt.Sprintf("No exchange rate is known for %s, which leaves %d of the orders out of sums of money. "+
				"Add one to the setting exchangeRates.", currency, orders))
		}
	}
	return warnings
}

func malformedWarnings(orders []*models.Order, count int) (warnings []string) {
	for _, order := range orders {
		warnings = append(warnings, fmt.Sprintf("Order %s %s.", order.Number(), strings.Join(order.Problems, "; and ")))
	}
	if count > len(orders) {
		warnings = append(warnings, fmt.Sprintf("%d orders are malformed in all. List them with orders(filter: {malformed: true}).", count))
	}
	return warnings
}

// LanguageWarnings says what is lost on a shop whose order notes are not in English.
func LanguageWarnings(shop models.Shop) []string {
	if shop.Language == "" || strings.HasPrefix(shop.Language, "en") {
		return nil
	}
	return []string{fmt.Sprintf("The shop's language is %s, and the gateways' dispute notes are recognised only in English. "+
		"Closed Stripe disputes are still found; open ones and those of WooPayments may be missed.", shop.Language)}
}
