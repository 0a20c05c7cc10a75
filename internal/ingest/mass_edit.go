package ingest

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A mass edit moves many old orders to one status in a short time, as a bulk action in WooCommerce does. Taken in as
// usual, it could flag thousands of customers and send thousands of webhooks. So its changes are not stored until the
// merchant says whether rules should act on them. Nothing is lost, since the changes stay in the shop, and a full
// comparison reads them after the answer. The switch that pauses automation would not do: it discards events, and it
// would leave new orders without rules.
const (
	oldAfter       = 30 * 24 * time.Hour
	massEditAbove  = 200
	massEditWindow = 10 * time.Minute
	// mostCounted bounds the stored list of waiting orders. Orders beyond it wait all the same.
	mostCounted = 50_000

	massEditsDocument = "mass_edits"
)

// statusEdits tracks the changes of old orders to one status.
type statusEdits struct {
	Since   time.Time `cbor:"1,keyasint"` // when the window began
	Count   int       `cbor:"2,keyasint"`
	Waiting []int64   `cbor:"3,keyasint,omitempty"` // sorted
	// RunRules is the merchant's answer, or nil. It applies until the next full comparison ends.
	RunRules *bool `cbor:"4,keyasint,omitempty"`
}

func (e statusEdits) awaitsAnswer() bool { return len(e.Waiting) > 0 && e.RunRules == nil }

// massEdits is keyed by the orders' new status.
type massEdits map[string]statusEdits

func loadMassEdits(view store.View) (massEdits, error) {
	edits, err := store.Document[massEdits](view, massEditsDocument)
	if err != nil {
		return nil, fmt.Errorf("load the mass edits: %w", err)
	}
	if edits == nil {
		edits = massEdits{}
	}
	return edits, nil
}

// note counts some changes to one status, and has them wait if they are part of a mass edit.
func (m massEdits) note(status string, ids []int64, now time.Time) {
	edits := m[status]
	if len(edits.Waiting) == 0 && now.Sub(edits.Since).Abs() > massEditWindow {
		edits = statusEdits{Since: now}
	}
	if edits.Count <= massEditAbove {
		edits.Count += len(ids)
	}
	if edits.Count > massEditAbove {
		waiting := slices.Compact(slices.Sorted(slices.Values(slices.Concat(edits.Waiting, ids))))
		edits.Waiting = waiting[:min(len(waiting), mostCounted)]
	}
	m[status] = edits
}

// putUnlessMassEdit is PutOrders, except for the changes that are part of a mass edit. Those wait for the merchant's
// answer, and then follow it.
func putUnlessMassEdit(c *ledger.Change, changed []store.PackedOrder, deleted []int64) error {
	byStatus, err := oldStatusChanges(c, changed)
	if err != nil {
		return err
	}
	if len(byStatus) == 0 {
		return c.PutOrders(changed, deleted)
	}
	all, err := loadMassEdits(c.Tx.View)
	if err != nil {
		return err
	}
	for status, ids := range byStatus {
		all.note(status, ids, c.Now)
	}
	if err := c.Tx.PutDocument(massEditsDocument, all); err != nil {
		return err
	}
	var live, history []store.PackedOrder
	for _, order := range changed {
		switch edits := all[order.Status]; {
		case len(edits.Waiting) == 0 || !slices.Contains(byStatus[order.Status], order.ID):
			live = append(live, order)
		case edits.awaitsAnswer():
		case *edits.RunRules:
			live = append(live, order)
		default:
			history = append(history, order)
		}
	}
	if len(history) > 0 {
		if err := c.AsHistory(func() error { return c.PutOrders(history, nil) }); err != nil {
			return err
		}
	}
	if len(live)+len(deleted) == 0 {
		return nil
	}
	return c.PutOrders(live, deleted)
}

// oldStatusChanges lists the old orders whose status has changed, by their new status. It leaves out an order that the
// shop has anonymised or that has a dispute, since neither may wait.
func oldStatusChanges(c *ledger.Change, changed []store.PackedOrder) (map[string][]int64, error) {
	var old []int64
	for _, order := range changed {
		if c.Now.Sub(order.CreatedAt) > oldAfter && !order.Anonymized && len(order.Disputes) == 0 {
			old = append(old, order.ID)
		}
	}
	stored, err := c.Tx.Orders(old)
	if err != nil {
		return nil, fmt.Errorf("load the old orders: %w", err)
	}
	byStatus := map[string][]int64{}
	for _, order := range changed {
		if before := stored[order.ID]; before != nil && before.Status != order.Status {
			byStatus[order.Status] = append(byStatus[order.Status], order.ID)
		}
	}
	return byStatus, nil
}

// MassEdit describes the status changes of old orders that wait for the merchant's answer.
type MassEdit struct {
	Since    time.Time
	Orders   int
	Statuses []string
}

// waitingMassEdit returns nil if no change waits.
func waitingMassEdit(view store.View) (*MassEdit, error) {
	all, err := loadMassEdits(view)
	maps.DeleteFunc(all, func(_ string, edits statusEdits) bool { return !edits.awaitsAnswer() })
	if len(all) == 0 {
		return nil, err
	}
	edit := &MassEdit{Statuses: slices.Sorted(maps.Keys(all))}
	for _, edits := range all {
		edit.Orders += len(edits.Waiting)
		if edit.Since.IsZero() || edits.Since.Before(edit.Since) {
			edit.Since = edits.Since
		}
	}
	return edit, nil
}

func massEditWarnings(edit *MassEdit) []string {
	if edit == nil {
		return nil
	}
	return []string{fmt.Sprintf("Many old orders were changed to %s at once, and %d of these changes are waiting. "+
		"An admin must choose whether rules and webhooks act on them, in the console or with resolveMassEdit. "+
		"New orders are not affected.", strings.Join(edit.Statuses, " or "), edit.Orders)}
}

// ResolveMassEdit stores the changes that are waiting. Unless runRules is set they are history, which changes scores
// but fires no rule and sends no webhook. If the call is interrupted, the background comparison finishes the work.
func (s *Syncer) ResolveMassEdit(ctx context.Context, runRules bool, by models.Actor) error {
	err := s.ledger.Update(ctx, func(c *ledger.Change) error {
		all, err := loadMassEdits(c.Tx.View)
		if err != nil {
			return err
		}
		orders := 0
		for status, edits := range all {
			if edits.awaitsAnswer() {
				edits.RunRules = &runRules
				all[status] = edits
				orders += len(edits.Waiting)
			}
		}
		if orders == 0 {
			return models.Errorf(models.CodeConflict, "", "no mass edit is waiting")
		}
		if err := c.Tx.PutDocument(massEditsDocument, all); err != nil {
			return err
		}
		action := "MASS_EDIT_TAKEN_AS_HISTORY"
		if runRules {
			action = "MASS_EDIT_TAKEN_WITH_RULES"
		}
		return c.Tx.Audit(c.Now, by, action, text.Count(orders, "order").String())
	})
	if err != nil {
		return err
	}
	return s.compare(ctx, false)
}

// answeredStatuses lists the statuses of the mass edits that have their answer, and wait for a full comparison.
func answeredStatuses(view store.View) ([]string, error) {
	all, err := loadMassEdits(view)
	maps.DeleteFunc(all, func(_ string, edits statusEdits) bool { return edits.RunRules == nil })
	return slices.Collect(maps.Keys(all)), err
}

// forgetMassEdits ends the answered mass edits to some statuses.
func forgetMassEdits(tx store.Tx, statuses []string) error {
	if len(statuses) == 0 {
		return nil
	}
	all, err := loadMassEdits(tx.View)
	if err != nil {
		return err
	}
	maps.DeleteFunc(all, func(status string, edits statusEdits) bool {
		return edits.RunRules != nil && slices.Contains(statuses, status)
	})
	return tx.PutDocument(massEditsDocument, all)
}
