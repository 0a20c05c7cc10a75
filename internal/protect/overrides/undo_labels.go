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

func (u *undoer) markPlans(view store.View) (plans []plan, err error) {
	ids, err := view.LabelledCustomers(u.From, u.before())
	for batch := range slices.Chunk(ids, perStep) {
		plans = append(plans, func(view store.View) ([]UndoEntry, error) { return u.planMarks(view, batch) })
	}
	return plans, err
}

func (u *undoer) planMarks(view store.View, ids []string) (entries []UndoEntry, err error) {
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
		r := record{u, view, customers[id], tags[id], events[id]}
		for _, mark := range r.everMarked() {
			entry, err := r.plan(mark)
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

// record is one customer's marks, as they stand and as they came about.
type record struct {
	*undoer
	view     store.View
	customer *models.Customer
	tags     []string
	events   []models.Event
}

func (r record) everMarked() []Label {
	all := []Label{{Kind: models.ActionBlock}, {Kind: models.ActionAllowlist}, {Kind: models.ActionFlag}}
	for _, event := range r.events {
		if mark, _ := LabelOf(event); !slices.Contains(all, mark) {
			all = append(all, mark)
		}
	}
	return all
}

// standing gives the decision behind a mark that the customer has now, or nil.
func (r record) standing(mark Label) *models.Decision {
	switch mark.Kind {
	case models.ActionBlock:
		return r.customer.Block
	case models.ActionAllowlist:
		return r.customer.Allowlist
	case models.ActionFlag:
		return r.customer.Flag
	}
	for _, event := range slices.Backward(r.events) {
		if about, set := LabelOf(event); about == mark && set && slices.Contains(r.tags, mark.Tag) {
			return event.Decision()
		}
	}
	return nil
}

func (r record) inQuestion(decision *models.Decision) (bool, error) {
	if decision == nil || !r.covers(decision.At) {
		return false, nil
	}
	return r.authors.isOurs(r.view, r.customer.ID, decision)
}

// plan gives an entry with no outcome if the rule did not set the mark, or if that has been undone already.
func (r record) plan(mark Label) (UndoEntry, error) {
	entry := UndoEntry{Kind: mark.Kind, CustomerID: r.customer.ID, Tag: mark.Tag, Times: 1}
	standing := r.standing(mark)
	ours, err := r.inQuestion(standing)
	if err != nil {
		return entry, err
	}
	if !ours {
		return r.planDecidedSince(mark, entry)
	}
	entry.Outcome, entry.At, entry.Detail = Undone, standing.At, fmt.Sprintf("Lifts %s.", mark)
	if mark.Kind != models.ActionAllowlist {
		return entry, nil
	}
	block := r.blockReplacedBy(standing)
	if alsoOurs, err := r.inQuestion(block); block == nil || alsoOurs || err != nil {
		return entry, err
	}
	entry.restores = block
	entry.Detail = fmt.Sprintf("Lifts the allowlisting, and puts back the block by %s that it replaced.", block.By)
	return entry, nil
}

func (r record) planDecidedSince(mark Label, entry UndoEntry) (UndoEntry, error) {
	for _, event := range r.events {
		about, set := LabelOf(event)
		if about != mark {
			continue
		}
		ours, err := r.inQuestion(event.Decision())
		switch {
		case err != nil:
			return entry, err
		case ours && set:
			entry.At = event.At
		case ledger.IsUndo(event):
			entry.Outcome, entry.At = "", time.Time{}
		case !entry.At.IsZero() && set:
			entry.Outcome, entry.Detail = Kept, fmt.Sprintf("Since then, %s has set %s again.", event.Actor, mark)
		case !entry.At.IsZero() && !ours:
			entry.Outcome, entry.Detail = Kept, fmt.Sprintf("Since then, %s has lifted %s.", event.Actor, mark)
		}
	}
	return entry, nil
}

func (r record) blockReplacedBy(allowlisting *models.Decision) (replaced *models.Decision) {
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

func liftMarks(c *ledger.Change, entries []UndoEntry, by models.Actor, reason string) error {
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
