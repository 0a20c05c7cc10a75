package history

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// past is what it takes to replay some customers up to the first import.
type past struct {
	scorer *engine.Scorer // with the settings of that day, so that a later change does not rewrite history
	until  time.Time
	orders map[string][]*models.Order // their neighbours' too
	links  map[string][]models.Link
	turns  map[string][]time.Time
}

func loadPast(view store.View, ids []string) (*past, error) {
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	settings, _, err := view.SettingsAt(progress.ImportSettings)
	if err != nil {
		return nil, err
	}
	shop, err := view.Shop()
	if err != nil {
		return nil, err
	}
	p := &past{scorer: engine.New(settings, shop), until: progress.ImportedAt, turns: map[string][]time.Time{}}
	if p.links, err = view.Links(ids); err != nil {
		return nil, err
	}
	everybody := slices.Clone(ids)
	for _, links := range p.links {
		for _, link := range links {
			everybody = append(everybody, link.LinkedID)
		}
	}
	p.orders, err = view.OrdersOf(everybody)
	return p, err
}

func (p *past) reconstruct(customer *models.Customer, recorded []models.Event) (entries []Entry) {
	add := func(at time.Time, kind models.EventKind, event models.Event) {
		event.At, event.Kind, event.CustomerID = at, kind, customer.ID
		entries = append(entries, Entry{Event: event, Reconstructed: true})
	}
	// A link that has been dismissed since still counted before the import.
	var neighbours []engine.NeighbourChange
	via := map[string]models.Kinds{}
	for _, link := range p.links[customer.ID] {
		neighbours = append(neighbours, p.scorer.NeighbourHistory(link, p.riskTurns(link.LinkedID))...)
		via[link.LinkedID] = link.Via()
	}

	reached := models.NeutralRating()
	for step := range p.scorer.Replay(p.orders[customer.ID], neighbours, p.until) {
		for _, change := range step.Orders {
			for _, event := range change.Events(step.At) {
				if !event.Kind.FollowsFromOrder() {
					add(step.At, event.Kind, event)
				}
			}
		}
		for _, linkedID := range step.NewLinks {
			add(step.At, models.EventLinkFound, models.Event{LinkedID: linkedID, Via: via[linkedID]})
		}
		if moved := engine.ScoreChangeOf(step.Before, step.After, step.Cause); moved != nil {
			add(step.At, models.EventScoreChanged, models.Event{Score: moved})
			reached = moved.To
		}
	}

	// Orders edited since the import can lead the replay elsewhere than to the score that the import gave.
	imported := customer.Rating()
	if i := slices.IndexFunc(recorded, func(event models.Event) bool { return event.Score != nil }); i >= 0 {
		imported = recorded[i].Score.From
	}
	if reached != imported {
		add(p.until, models.EventScoreChanged, models.Event{Score: &models.ScoreChange{From: reached, To: imported, Cause: models.CauseImport}})
	}
	return entries
}

func (p *past) riskTurns(id string) []time.Time {
	turns, known := p.turns[id]
	if !known {
		turns = p.scorer.RiskTurns(p.orders[id], p.until)
		p.turns[id] = turns
	}
	return turns
}
