package overrides

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (u *undoer) labelPlans(view store.View) (plans []plan, err error) {
	ids, err := view.LabelledCustomers(u.From, u.before())
	for batch := range slices.Chunk(ids, perStep) {
		plans = append(plans, func(view store.View) ([]UndoEntry, error) { return u.planLabels(view, batch) })
	}
	return plans, err
}

func (u *undoer) planLabels(view store.View, ids []string) (entries []UndoEntry, err error) {
	customers, err := view.Customers(ids)
	if err != nil {
		return nil, err
	}
	events, err := view.LabelEventsOf(ids)
	if err != nil {
		return nil, err
	}
	tags, err := view.TagsOf(ids)
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		if customers[id] == nil {
			continue
		}
		r := labelHistory{u, view, customers[id], tags[id], events[id]}
		for _, label := range r.allLabels() {
			entry, err := r.plan(label)
			if err != nil {
				return nil, err
			}
			if entry.Outcome != "" {
				entries = append(entries, entry)
			}
		}
	}
	return entries, nil
}

// labelHistory is one customer's current labels, and the events that led to them.
type labelHistory struct {
	*undoer
	view     store.View
	customer *models.Customer
	tags     []string
	events   []models.Event
}

func (r labelHistory) allLabels() []Label {
	all := []Label{{Kind: models.ActionBlock}, {Kind: models.ActionAllowlist}, {Kind: models.ActionFlag}}
	for _, event := range r.events {
		if label, _ := LabelOf(event); !slices.Contains(all, label) {
			all = append(all, label)
		}
	}
	return all
}

// standing returns the decision behind a label that the customer has now, or nil.
func (r labelHistory) standing(label Label) *models.Decision {
	switch label.Kind {
	case models.ActionBlock:
		return r.customer.Block
	case models.ActionAllowlist:
		return r.customer.Allowlist
	case models.ActionFlag:
		return r.customer.Flag
	}
	for _, event := range slices.Backward(r.events) {
		if about, set := LabelOf(event); about == label && set && slices.Contains(r.tags, label.Tag) {
			return event.Decision()
		}
	}
	return nil
}

func (r labelHistory) isInScope(decision *models.Decision) (bool, error) {
	if decision == nil || !r.covers(decision.At) {
		return false, nil
	}
	return r.authors.isOurs(r.view, r.customer.ID, decision)
}

// plan returns an entry with no outcome if the rule did not set the label, or if that has been undone already.
func (r labelHistory) plan(label Label) (UndoEntry, error) {
	entry := UndoEntry{Kind: label.Kind, CustomerID: r.customer.ID, Tag: label.Tag, Times: 1}
	standing := r.standing(label)
	ours, err := r.isInScope(standing)
	if err != nil {
		return entry, err
	}
	if !ours {
		return r.planDecidedSince(label, entry)
	}
	entry.Outcome, entry.At, entry.Detail = Undone, standing.At, fmt.Sprintf("Lifts %s.", label)
	if label.Kind != models.ActionAllowlist {
		return entry, nil
	}
	block := r.blockReplacedBy(standing)
	if alsoOurs, err := r.isInScope(block); block == nil || alsoOurs || err != nil {
		return entry, err
	}
	entry.restores = block
	entry.Detail = fmt.Sprintf("Lifts the allowlisting, and puts back the block by %s that it replaced.", block.By)
	return entry, nil
}

func (r labelHistory) planDecidedSince(label Label, entry UndoEntry) (UndoEntry, error) {
	for _, event := range r.events {
		about, set := LabelOf(event)
		if about != label {
			continue
		}
		ours, err := r.isInScope(event.Decision())
		switch {
		case err != nil:
			return entry, err
		case ours && set:
			entry.At = event.At
		case ledger.IsUndo(event):
			entry.Outcome, entry.At = "", time.Time{}
		case !entry.At.IsZero() && set:
			entry.Outcome, entry.Detail = Kept, fmt.Sprintf("Since then, %s has set %s again.", event.Actor, label)
		case !entry.At.IsZero() && !ours:
			entry.Outcome, entry.Detail = Kept, fmt.Sprintf("Since then, %s has lifted %s.", event.Actor, label)
		}
	}
	return entry, nil
}

func (r labelHistory) blockReplacedBy(allowlisting *models.Decision) (replaced *models.Decision) {
	var block *models.Decision
	for _, event := range r.events {
		switch event.Kind {
		case models.EventBlocked:
			block = event.Decision()
			block.Reason = event.Detail
		case models.EventUnblocked:
			if event.At.Equal(allowlisting.At) && event.Actor == allowlisting.By {
				replaced = block
			}
		}
	}
	return replaced
}

func liftLabels(c *ledger.Change, entries []UndoEntry, by models.Actor, reason string) error {
	lifted, tagged := map[models.ActionKind][]string{}, map[string][]string{}
	blocks := map[string]*models.Decision{}
	for _, entry := range entries {
		switch {
		case entry.Outcome != Undone:
		case entry.restores != nil:
			blocks[entry.CustomerID] = entry.restores
		case entry.Kind == models.ActionTag:
			tagged[entry.Tag] = append(tagged[entry.Tag], entry.CustomerID)
		default:
			lifted[entry.Kind] = append(lifted[entry.Kind], entry.CustomerID)
		}
	}
	for _, tag := range slices.Sorted(maps.Keys(tagged)) {
		if err := c.SetTagged(tagged[tag], []string{tag}, false, by); err != nil {
			return err
		}
	}
	if err := c.SetFlagged(lifted[models.ActionFlag], false, by, reason); err != nil {
		return err
	}
	if err := c.SetListed(lifted[models.ActionBlock], ledger.Blocklist, false, by, reason); err != nil {
		return err
	}
	if err := c.SetListed(lifted[models.ActionAllowlist], ledger.Allowlist, false, by, reason); err != nil {
		return err
	}
	return c.RestoreBlocks(blocks, by, reason)
}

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
