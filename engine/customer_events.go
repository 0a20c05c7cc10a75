package engine

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// CustomerEvents lists what changed between two states of a customer. The events have no time yet.
func CustomerEvents(before, after *models.Customer, cause models.Cause) (events []models.Event) {
	add := func(kind models.EventKind, event models.Event) {
		event.Kind, event.CustomerID = kind, after.ID
		events = append(events, event)
	}
	if before.Rating() != after.Rating() {
		moved := models.ScoreChange{From: before.Rating(), To: after.Rating(), Cause: cause, Signals: DiffSignals(before.Signals(), after.Signals())}
		add(models.EventScoreChanged, models.Event{Score: &moved})
	}
	if from, to := before.Own.ReturnRisk.Tier, after.Own.ReturnRisk.Tier; from != to {
		add(models.EventReturnRiskChanged, models.Event{PreviousStatus: string(from), Status: string(to)})
	}
	for _, signal := range after.Own.Signals {
		if signal.Module != models.ModuleShipping {
			continue
		}
		noWorse := func(old models.Signal) bool { return old.Code == signal.Code && old.Points <= signal.Points }
		if !slices.ContainsFunc(before.Own.Signals, noWorse) {
			add(models.EventShippingAnomaly, models.Event{Code: signal.Code, Detail: signal.Reason})
		}
	}
	return events
}
