package explain

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// loadPastOfImport uses the settings of that day, so that a later change does not rewrite history. Nobody was
// blocked before the import, and a link that has been dismissed since still counted then.
func loadPastOfImport(view store.View, ids []string) (*Past, error) {
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	settings, _, err := view.SettingsAt(progress.ImportSettings)
	if err != nil {
		return nil, err
	}
	today, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	settings.Understanding = today.Settings.Understanding // it says what was so all along
	scorer := engine.New(settings, today.Scorer.Shop())
	if settings.Returns.CompareWithShop {
		scorer = scorer.WithNorms(today.Baselines)
	}
	past, err := LoadPast(view, scorer, ids, progress.ImportedAt, false)
	for _, links := range past.links {
		for i := range links {
			links[i].Dismissal = nil
		}
	}
	return past, err
}

func (p *Past) reconstruct(customer *models.Customer, recorded []models.Event) (entries []Entry) {
	reached := models.NeutralRating()
	for step := range p.Replay(customer.ID) {
		for _, event := range step.Events {
			if event.CustomerID = customer.ID; !event.Kind.FollowsFromOrder() {
				entries = append(entries, Entry{Event: event, Reconstructed: true})
			}
		}
		reached = step.After.Rating()
	}
	// Orders edited since the import can lead the replay elsewhere than to the score that the import gave.
	imported := customer.Rating()
	if i := slices.IndexFunc(recorded, func(event models.Event) bool { return event.Score != nil }); i >= 0 {
		imported = recorded[i].Score.From
	}
	if reached != imported {
		jump := models.ScoreChange{From: reached, To: imported, Cause: models.CauseImport}
		entries = append(entries, Entry{Event: models.Event{At: p.until, Kind: models.EventScoreChanged, CustomerID: customer.ID, Score: &jump}, Reconstructed: true})
	}
	return entries
}

// PastScores are a customer's scores at a past moment.
type PastScores struct {
	models.ScoresAtMoment
	Scored bool
}

// ScoresWhenPlaced reconstructs, for each order of some customers, the scores that they had just before it.
func ScoresWhenPlaced(view store.View, ids []string) (map[int64]PastScores, error) {
	past, err := loadPastOfImport(view, ids)
	if err != nil {
		return nil, err
	}
	scores := map[int64]PastScores{}
	past.until = time.Unix(1<<40, 0) // an old order may have been restored since the import
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		for step := range past.Replay(id) {
			for _, change := range step.Orders {
				if change.Before == nil {
					scores[change.After.ID] = PastScores{step.Before.Scores(), step.Before.Own.Scored}
				}
			}
		}
	}
	return scores, nil
}
