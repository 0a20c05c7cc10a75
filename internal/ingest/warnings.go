package ingest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// warningList gathers sentences for the status.
type warningList []string

func (w *warningList) add(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

func (w *warningList) addIf(applies bool, format string, args ...any) {
	if applies {
		w.add(format, args...)
	}
}

func automationWarnings(view store.View, status *Status, now time.Time) (warnings warningList, err error) {
	if warnings, err = holds.Warnings(view, now); err != nil {
		return nil, err
	}
	if status.Freeze != nil {
		until := status.Freeze.Until.UTC().Format(time.RFC3339)
		warnings.add("Every checkout is frozen until %s.", until)
	}
	if status.AutomationPause != nil {
		warnings.add("All automation has been paused by %s.", status.AutomationPause.By)
	}
	failed, err := view.Jobs(store.JobFilter{Status: new(models.JobFailed)}, 0, 1)
	if err != nil {
		return nil, err
	}
	for _, job := range failed {
		if len(job.Attempts) > 0 && now.Sub(job.Attempts[len(job.Attempts)-1].At) < 24*time.Hour {
			warnings.add("A delivery of the kind %s was given up within the past day. "+
				"An admin can find the cause under deliveries.", job.Kind)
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

func syncWarnings(p store.Progress, now time.Time) (warnings warningList) {
	if p.Failure != "" {
		age := "Nothing has been imported yet."
		if !p.SyncedAt.IsZero() {
			age = fmt.Sprintf("The data is from %s, and %s old.",
				p.SyncedAt.UTC().Format(time.RFC3339), now.Sub(p.SyncedAt).Round(time.Second))
		}
		warnings.add("The shop's database cannot be read. %s Cause: %s.", age, p.Failure)
	} else if p.CompareFailure != "" {
		warnings.add("The last full comparison failed, and will be tried again. Cause: %s.", p.CompareFailure)
	}
	if p.Vanished > 0 {
		warnings.add("%d of %d orders are missing from the shop. They are kept until the next full comparison "+
			"agrees; if they were deleted on purpose, run sync(full: true).", p.Vanished, p.Orders)
	}
	return warnings
}

func currencyWarnings(p store.Progress, settings models.Settings, shop models.Shop) (warnings warningList) {
	for _, currency := range slices.Sorted(maps.Keys(p.Currencies)) {
		isItsRate := func(rate models.ExchangeRate) bool { return rate.Currency == currency }
		if currency == shop.Currency || slices.ContainsFunc(settings.ExchangeRates, isItsRate) {
			continue
		}
		orders := 0
		for convertsTo, count := range p.Currencies[currency] {
			if convertsTo != shop.Currency {
				orders += count
			}
		}
		if orders > 0 {
			warnings.add("No exchange rate is known for %s, which leaves %d of the orders out of sums of money. "+
				"Add one to the setting exchangeRates.", currency, orders)
		}
	}
	return warnings
}

func malformedWarnings(orders []*models.Order, count int) (warnings warningList) {
	for _, order := range orders {
		warnings.add("Order %s %s.", order.Number(), strings.Join(order.Problems, "; and "))
	}
	if count > len(orders) {
		warnings.add("%d orders are malformed in all. List them with orders(filter: {malformed: true}).", count)
	}
	return warnings
}

// LanguageWarnings says what is lost on a shop whose order notes are not in English.
func LanguageWarnings(shop models.Shop) []string {
	if shop.Language == "" || strings.HasPrefix(shop.Language, "en") {
		return nil
	}
	return []string{fmt.Sprintf("The shop's language is %s, and the gateways' dispute notes are recognised only "+
		"in English. Closed Stripe disputes are still found; open ones and those of WooPayments may be missed.",
		shop.Language)}
}

const (
	importShownFor = 7 * 24 * time.Hour
	confirm        = `Confirm or overrule that under "How the shop is read", or in the settings under understanding.`
)

// assumptionWarnings list what has been assumed about the shop, until the merchant confirms or corrects it.
func assumptionWarnings(view store.View, p store.Progress, scorer *engine.Scorer, now time.Time) ([]string, error) {
	if p.Outdated() {
		const upgrading = "The orders are being read again after an upgrade. New ones are taken in once that is done."
		return []string{upgrading}, nil
	}
	understanding := scorer.Settings().Understanding
	var warnings warningList
	guesses := guessedStatuses(p, scorer, now)
	warnings.addIf(len(guesses) > 0, "The shop has statuses of its own, which are read so: %s. %s",
		strings.Join(guesses, ", "), confirm)
	warnings.addIf(!scorer.CompletesOrders() && understanding.CompletesOrders == models.AnswerAutomatic,
		"The shop seems not to complete its orders, so a paid one is taken as sent after %d days. %s",
		understanding.DispatchDays, confirm)
	warnings.addIf(now.Sub(p.LastImport.LastAt) < importShownFor,
		"Orders that look like an import came in until %s, %d in a row. They are history: scored, with no rule or "+
			"alert.", p.LastImport.LastAt.UTC().Format(time.RFC3339), p.LastImport.Orders)

	placeholders, err := view.SearchCustomers(store.CustomerFilter{Placeholder: new(true)}, "SCORE_ASC", nil, -1)
	if err != nil {
		return nil, err
	}
	placeholders = slices.DeleteFunc(placeholders, func(at store.Position[string]) bool {
		return slices.Contains(understanding.PlaceholderCustomers, at.ID)
	})
	warnings.addIf(len(placeholders) > 0, "Placeholder emails, under which many different people order, and which "+
		"are therefore nobody's: %d. %s", len(placeholders), confirm)

	blocks, err := view.CountCustomers(store.CustomerFilter{
		Blocked: new(true), Concerns: []string{string(models.ConcernBlockOutdated)},
	})
	warnings.addIf(blocks > 0, "Customers whom a rule blocked on figures that have since been corrected: %d. "+
		`Review them under "How the shop is read", or by the concern %s.`, blocks, models.ConcernBlockOutdated)
	return warnings, err
}

func guessedStatuses(p store.Progress, scorer *engine.Scorer, now time.Time) (guesses []string) {
	const mostNamed = 10
	overruled := scorer.Settings().Understanding.Statuses
	for _, finding := range statuses.Infer(p.Census, overruled, now).Statuses {
		settled := slices.ContainsFunc(overruled, func(entry models.StatusMeaning) bool {
			return entry.Status == finding.Status
		})
		if statuses.Core(finding.Status) == "" && !settled && len(guesses) < mostNamed {
			meaning := strings.ToLower(string(scorer.StatusMeaning(finding.Status)))
			guesses = append(guesses, fmt.Sprintf("%.40q as %s", finding.Status, meaning))
		}
	}
	return guesses
}

const stuckOrdersNamed = 5

// faultWarnings report errors in Goodfaith or its database, as opposed to errors in reading the shop.
func faultWarnings(p store.Progress) (warnings warningList) {
	if p.OwnFailure != "" {
		const failing = "Goodfaith fails to take in the shop's changes, by an error of its own, and keeps trying."
		warnings.add("%s Cause: %s.", failing, p.OwnFailure)
	}
	ids := slices.Sorted(maps.Keys(p.Stuck))
	for _, id := range ids[:min(len(ids), stuckOrdersNamed)] {
		const stuck = "cannot be taken in, and is tried again at each poll. The others go on."
		warnings.add("The order with the id %d %s Cause: %s.", id, stuck, p.Stuck[id])
	}
	if len(ids) > stuckOrdersNamed {
		warnings.add("%d orders cannot be taken in, in all.", len(ids))
	}
	return warnings
}

// It is implausible that more than this percentage of a shop's scored customers abuse returns.
const mostPlausibleAbusers = 15

// thresholdWarnings report fixed rates that mistake the shop's ordinary returns for abuse.
func thresholdWarnings(view store.View, p store.Progress, settings models.Settings) ([]string, error) {
	if !p.Imported() || settings.Returns.CompareWithShop {
		return nil, nil
	}
	sample, err := view.SampleReturners(settings)
	if err != nil || !sample.Exceeds(mostPlausibleAbusers) {
		return nil, err
	}
	return []string{fmt.Sprintf("The return thresholds mark an implausible share of this shop's scored customers: "+
		"about %.0f%% are under %d for their returns, and %.0f%% are serial returners. Before a rule acts on the "+
		"scores, see the suggested settings (suggestedSettings), which judge customers against this shop.",
		models.Percentage(sample.Low, sample.Scored), settings.Segments.Caution,
		models.Percentage(sample.Serial, sample.Scored))}, nil
}

// failureShownFor is how long the status shows a rule's error, unless the rule is edited first.
const failureShownFor = 7 * 24 * time.Hour

// RuleFailureWarnings lists the rules that have failed recently.
func RuleFailureWarnings(rules []*models.Rule, now time.Time) []string {
	var warnings warningList
	for _, rule := range rules {
		if failure := rule.Failure; failure != nil && !rule.Deleted && now.Sub(failure.At) < failureShownFor {
			at := failure.At.UTC().Format(time.RFC3339)
			warnings.add("The rule %q last failed at %s. %s", rule.Name, at, failure.Reason)
		}
	}
	return warnings
}
