// Package overrides puts people above rules. A rule may not reverse a person's block, allowlisting, flag or tag, and a
// person can undo what a rule did. An undo reads the customers, their timelines and the holds, so it still works after
// the rule's log has expired.
package overrides

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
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

// LabelOf returns the label that an event is about, and whether the event sets it or lifts it.
func LabelOf(event models.Event) (label Label, set bool) {
	label.Kind, set = setBy[event.Kind]
	if !set {
		label.Kind = liftedBy[event.Kind]
	}
	if label.Kind == models.ActionTag {
		label.Tag = event.Detail
	}
	return label, set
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

// Guard decides whether one rule may set a label on one customer.
type Guard struct {
	View     store.View
	Scorer   *engine.Scorer
	Rule     *models.Rule
	Customer *models.Customer
	// Unstored are the events of the open transaction, which the store does not have yet.
	Unstored []models.Event
}

// Refusal says why the rule must not set a label, or is "" if it may.
func (g Guard) Refusal(label Label) (string, error) {
	if label.Kind == models.ActionAllowlist {
		refusal, err := g.standingBlock()
		if refusal != "" || err != nil {
			return refusal, err
		}
	}
	lift, err := g.lift(label)
	if lift == nil || err != nil {
		return "", err
	}
	outdated, err := g.somethingNewSince(lift.At, label)
	if outdated || err != nil {
		return "", err
	}
	day := lift.At.In(g.Scorer.Shop().Location()).Format(time.DateOnly)
	if ledger.IsUndo(*lift) {
		return fmt.Sprintf("%s undid %s on %s, and the rule is as it was then", lift.Actor, label, day), nil
	}
	return fmt.Sprintf("%s lifted %s on %s, and no rule overrides a person", lift.Actor, label, day), nil
}

func (l Label) String() string {
	switch l.Kind {
	case models.ActionBlock:
		return "the block"
	case models.ActionAllowlist:
		return "the allowlisting"
	case models.ActionFlag:
		return "the flag"
	}
	return "the tag " + l.Tag
}

// standingBlock looks at aliases too, since a block covers them and an allowlisting would let one through.
func (g Guard) standingBlock() (string, error) {
	blocked, err := g.View.BlockedAliases(g.Customer.Mailbox)
	if err != nil {
		return "", err
	}
	if g.Customer.Blocked() {
		blocked[g.Customer.ID] = g.Customer
	}
	for _, customer := range blocked {
		byPerson, err := ByPerson(g.View, customer.Block)
		if byPerson || err != nil {
			return customer.Block.By + " has blocked the customer, and no rule overrides a person", err
		}
	}
	return "", nil
}

// lift finds the event in which a person lifted a label, unless the label has been set again since.
func (g Guard) lift(label Label) (*models.Event, error) {
	events, err := g.View.LabelEventsOf([]string{g.Customer.ID})
	if err != nil {
		return nil, err
	}
	own := events[g.Customer.ID]
	for i := range g.Unstored {
		if g.Unstored[i].CustomerID == g.Customer.ID {
			own = append(own, g.Unstored[i])
		}
	}
	for _, event := range slices.Backward(own) {
		about, set := LabelOf(event)
		switch {
		case about != label:
			continue
		case set:
			return nil, nil
		case !ledger.IsUndo(event):
			byPerson, err := ByPerson(g.View, event.Decision())
			if byPerson || err != nil {
				return &event, err
			}
		default:
			binding, err := g.isBoundBy(event)
			if binding || err != nil {
				return &event, err
			}
		}
	}
	return nil, nil
}

// isBoundBy reports whether an undo was of this rule, with the trigger, condition and actions that the rule has now.
// A new version alone does not end an undo, since switching a rule off and on makes two.
func (g Guard) isBoundBy(undo models.Event) (bool, error) {
	id, version := ledger.UndoneRule(undo)
	if id != g.Rule.ID || version == g.Rule.Version {
		return id == g.Rule.ID, nil
	}
	versions, err := g.View.RuleVersions(id)
	return slices.ContainsFunc(versions, func(then *models.RuleVersion) bool {
		return then.Version == version && then.Trigger == g.Rule.Trigger &&
			strings.TrimSpace(then.Condition) == strings.TrimSpace(g.Rule.Condition) &&
			reflect.DeepEqual(then.Actions, g.Rule.Actions)
	}), err
}

// somethingNewSince reports whether the customer has done something since a label was lifted. A dispute counts for a
// block, a flag or a tag. An order or a return counts only for a flag, which merely asks for another look: ordering is
// exactly what an unblocking allows.
func (g Guard) somethingNewSince(at time.Time, label Label) (bool, error) {
	if label.Kind == models.ActionAllowlist {
		return false, nil
	}
	orders, err := g.View.OrdersOf([]string{g.Customer.ID})
	return slices.ContainsFunc(orders[g.Customer.ID], func(order *models.Order) bool {
		disputed := slices.ContainsFunc(order.Disputes, func(d models.Dispute) bool { return d.OpenedAt.After(at) })
		if disputed || label.Kind != models.ActionFlag {
			return disputed
		}
		returned := g.Scorer.ReturnOf(order)
		return order.CreatedAt.After(at) ||
			returned != nil && returned.Refunds[len(returned.Refunds)-1].CreatedAt.After(at)
	}), err
}
