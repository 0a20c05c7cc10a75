package ledger

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// undoing stands in the chain of whatever follows from an undo.
var undoing = Firing{RuleID: -1}

// FromUndo reports whether the event comes of undoing a rule's work. It fires no rule, but subscribers are told.
func (o Occurrence) FromUndo() bool { return slices.Contains(o.Chain, undoing) }

const undoCodePrefix = "UNDO_"

// UndoCode is the Code of a mark's event that undoes a rule's work. It names the version that the rule has now.
func UndoCode(rule *models.Rule) string {
	return fmt.Sprintf("%sRULE_%d_VERSION_%d", undoCodePrefix, rule.ID, rule.Version)
}

// IsUndo reports whether a mark's event undoes the work of some rule.
func IsUndo(event models.Event) bool { return strings.HasPrefix(event.Code, undoCodePrefix) }

// Undoing runs work that takes back what a rule has done, and has the events say so.
func (c *Change) Undoing(rule *models.Rule, work func() error) error {
	defer func(was []Firing) { c.Chain = was }(c.Chain)
	c.Chain = []Firing{undoing}
	first := len(c.events)
	if err := work(); err != nil {
		return err
	}
	for i := first; i < len(c.events); i++ {
		if slices.Contains(store.LabelEventKinds, c.events[i].Kind) {
			c.events[i].Code = UndoCode(rule)
		}
	}
	return nil
}

// RestoreBlocks blocks customers again, each under the decision that once blocked them.
func (c *Change) RestoreBlocks(blocks map[string]*models.Decision, by models.Actor, reason string) error {
	if err := c.SetListed(keys(blocks), Blocklist, true, by, reason); err != nil {
		return err
	}
	return c.amend(keys(blocks), func(customer *models.Customer) { customer.Block = blocks[customer.ID] })
}
