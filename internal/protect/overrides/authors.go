package overrides

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// authors tells which decisions are one rule's. The first release recorded only a name, which the rule may have
// changed since, and which another rule or a key may share.
type authors struct {
	ruleID int64
	names  map[string]bool // that the rule has had, as an actor
	shared map[string]bool // that others have had
}

func loadAuthors(view store.View, ruleID int64) (authors, error) {
	a := authors{ruleID, map[string]bool{}, map[string]bool{}}
	keys, err := view.APIKeys()
	if err != nil {
		return a, err
	}
	for _, key := range keys {
		a.shared[key.Name] = true
	}
	rules, err := view.Rules()
	if err != nil {
		return a, err
	}
	for _, rule := range rules {
		versions, err := view.RuleVersions(rule.ID)
		if err != nil {
			return a, err
		}
		for _, version := range versions {
			if rule.ID == ruleID {
				a.names[models.RuleActorPrefix+version.Name] = true
			} else {
				a.shared[models.RuleActorPrefix+version.Name] = true
			}
		}
	}
	return a, nil
}

// isOurs reports whether the rule made a decision about a customer.
func (a authors) isOurs(view store.View, customerID string, decision *models.Decision) (bool, error) {
	switch {
	case !decision.ByRule():
		return false, nil
	case decision.RuleID != 0:
		return decision.RuleID == a.ruleID, nil
	case !a.names[decision.By] || !a.shared[decision.By]:
		return a.names[decision.By], nil
	}
	events, err := view.EventsOf([]string{customerID})
	return slices.ContainsFunc(events[customerID], func(e models.Event) bool {
		return e.Kind == models.EventRuleFired && e.RuleID == a.ruleID && e.At.Equal(decision.At)
	}), err
}
