package overrides_test

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/overrides"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestOnlyAPersonsLastWordStandsInARulesWay(t *testing.T) {
	state := storetest.Open(t)

	rule := func(id int64, version int) *models.Rule {
		return &models.Rule{ID: id, RuleVersion: models.RuleVersion{Version: version}}
	}
	var (
		unblocked = models.Event{CustomerID: "ab", Kind: models.EventUnblocked, Actor: "Ann", KeyID: "k"}
		blocked   = models.Event{CustomerID: "ab", Kind: models.EventBlocked, Actor: "Ann", KeyID: "k"}
		byRule    = models.Event{CustomerID: "ab", Kind: models.EventUnblocked, Actor: "rule VIP", RuleID: 2}
		unflagged = models.Event{CustomerID: "ab", Kind: models.EventUnflagged, Actor: "Ann", KeyID: "k"}
		another   = models.Event{CustomerID: "cd", Kind: models.EventUnblocked, Actor: "Ann", KeyID: "k"}
	)
	undone := func(r *models.Rule) models.Event {
		event := unblocked
		event.Code = ledger.UndoCode(r)
		return event
	}
	for name, c := range map[string]struct {
		events  []models.Event
		refused bool
	}{
		"a person unblocked":              {[]models.Event{blocked, unblocked}, true},
		"and blocked again":               {[]models.Event{unblocked, blocked, byRule}, false},
		"a rule unblocked":                {[]models.Event{byRule}, false},
		"another mark was lifted":         {[]models.Event{unflagged}, false},
		"another customer was unblocked":  {[]models.Event{another}, false},
		"this version was undone":         {[]models.Event{undone(rule(1, 3))}, true},
		"an earlier version was undone":   {[]models.Event{undone(rule(1, 2))}, false},
		"another rule's block was undone": {[]models.Event{undone(rule(2, 3))}, false},
	} {
		guard := overrides.Guard{
			View: state.View(t.Context()), Scorer: engine.New(models.DefaultSettings(), models.Shop{}),
			Rule: rule(1, 3), Customer: models.NewCustomer("ab"), Unstored: c.events,
		}
		refusal, err := guard.Refusal(overrides.Label{Kind: models.ActionBlock})
		if err != nil || (refusal != "") != c.refused {
			t.Errorf("%s: the refusal is %q and the error %v", name, refusal, err)
		}
	}
}
