package ingest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	importToldFor = 7 * 24 * time.Hour
	confirm       = `Confirm or overrule that under "How the shop is read", or in the settings under understanding.`
)

// assumptionWarnings tell of what has been assumed about the shop, until the merchant has said whether it is so.
func assumptionWarnings(view store.View, p store.Progress, scorer *engine.Scorer, now time.Time) ([]string, error) {
	if p.Outdated() {
		return []string{
			"The orders are being read again after an upgrade. New ones are taken in once that is done.",
		}, nil
	}
	overrules := scorer.Settings().Understanding
	var warnings []string
	warn := func(holds bool, format string, args ...any) {
		if holds {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	guesses := guessedStatuses(p, scorer, now)
	warn(len(guesses) > 0, "The shop has statuses of its own, which are read so: %s. %s",
		strings.Join(guesses, ", "), confirm)
	warn(!scorer.CompletesOrders() && overrules.CompletesOrders == models.AnswerAutomatic,
		"The shop seems not to complete its orders, so a paid one is taken as sent after %d days. %s",
		overrules.DispatchDays, confirm)
	warn(now.Sub(p.LastImport.LastAt) < importToldFor,
		"Orders that look like an import came in until %s, %d in a row. They are history: scored, with no rule or "+
			"alert.",
		p.LastImport.LastAt.UTC().Format(time.RFC3339), p.LastImport.Orders)

	placeholders, err := view.SearchCustomers(store.CustomerFilter{Placeholder: new(true)}, "SCORE_ASC", nil, -1)
	if err != nil {
		return nil, err
	}
	placeholders = slices.DeleteFunc(placeholders, func(at store.Position[string]) bool {
		return slices.Contains(overrules.PlaceholderCustomers, at.ID)
	})
	warn(len(placeholders) > 0, "Placeholder emails, under which many different people order, and which are "+
		"therefore nobody's: %d. %s", len(placeholders), confirm)

	blocks, err := view.CountCustomers(store.CustomerFilter{
		Blocked: new(true), Concerns: []string{string(models.ConcernBlockOutdated)},
	})
	warn(blocks > 0, "Customers whom a rule blocked on figures that have since been corrected: %d. Review them under "+
		`"How the shop is read", or by the concern %s.`, blocks, models.ConcernBlockOutdated)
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
