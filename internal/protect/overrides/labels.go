// Package overrides puts people above rules. A rule may not reverse a person's block, allowlisting, flag or tag, and a
// person can undo what a rule did. An undo reads the customers, their timelines and the holds, so it still works after
// the rule's log has expired.
package overrides

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Label is a block, an allowlisting, a flag, or one tag.
type Label struct {
	Kind models.ActionKind
	Tag  string
}

var (
	setBy = map[models.EventKind]models.ActionKind{
		models.EventBlocked: models.ActionBlock, models.EventAllowlisted: models.ActionAllowlist,
		models.EventFlagged: models.ActionFlag, models.EventTagAdded: models.ActionTag,
	}
	liftedBy = map[models.EventKind]models.ActionKind{
		models.EventUnblocked: models.ActionBlock, models.EventAllowlistRemoved: models.ActionAllowlist,
		models.EventUnflagged: models.ActionFlag, models.EventTagRemoved: models.ActionTag,
	}
)

// LabelOf gives the mark that an event is about, and whether the event sets it or lifts it.
func LabelOf(event models.Event) (mark Label, set bool) {
	mark.Kind, set = setBy[event.Kind]
	if !set {
		mark.Kind = liftedBy[event.Kind]
	}
	if mark.Kind == models.ActionTag {
		mark.Tag = event.Detail
	}
	return mark, set
}

// ByPerson reports whether a person made a decision. The first release recorded only a name, and where a key has that
// name too, the decision is taken to be the person's.
func ByPerson(view store.View, decision *models.Decision) (bool, error) {
	if !decision.ByRule() || decision.RuleID != 0 {
		return !decision.ByRule(), nil
	}
	keys, err := view.APIKeys()
	return slices.ContainsFunc(keys, func(key *models.APIKey) bool { return key.Name == decision.By }), err
}
