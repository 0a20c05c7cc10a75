package ledger

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A flood of checkouts or a schedule can add these records without limit, so they are also capped by number.
const (
	attacksKept            = 100_000
	firingsKeptPerCustomer = 50
	refusalsKept           = 100_000
)

// awaitedHoldDays is how long a hold that was asked for at checkout waits for its order to be paid.
const awaitedHoldDays = 7

// Expire removes the records that the retention settings no longer allow, in short transactions.
func (l *Ledger) Expire(ctx context.Context) error {
	surpluses, err := surplusesAt(l.Store.View(ctx), l.Now())
	if err != nil {
		return fmt.Errorf("find the expired records: %w", err)
	}
	if err := l.remove(ctx, surpluses); err != nil {
		return fmt.Errorf("delete the expired records: %w", err)
	}
	return l.Store.Update(ctx, func(tx store.Tx) error { return tx.DeleteCooldowns(l.Now()) })
}

func surplusesAt(view store.View, now time.Time) ([]store.Surplus, error) {
	settings, _, err := view.Settings()
	if err != nil {
		return nil, err
	}
	kept := settings.Retention
	cutOff := func(days int) time.Time {
		if days == 0 {
			return time.Time{} // nothing is older
		}
		return now.AddDate(0, 0, -days)
	}
	reports, err := view.OldReports(cutOff(kept.ReportDays))
	if err != nil {
		return nil, err
	}
	attacks, err := view.ExcessAttacks(attacksKept)
	if err != nil {
		return nil, err
	}
	firings, err := view.ExcessFirings(firingsKeptPerCustomer)
	if err != nil {
		return nil, err
	}
	declines, err := view.ExcessDeclines(velocity.MostDeclines)
	if err != nil {
		return nil, err
	}
	refusals, err := view.ExcessRefusals(refusalsKept)
	if err != nil {
		return nil, err
	}
	evaluations, err := excessEvaluations(view, kept.EvaluationsPerRule, now)
	old := []store.Surplus{
		store.OldEvaluations(cutOff(kept.EvaluationDays)), store.OldDeliveries(cutOff(kept.DeliveryDays)),
		store.OldEvents(cutOff(kept.EventDays)), store.OldAuditEntries(cutOff(kept.AuditDays)),
		store.OldOutwardActions(cutOff(kept.AuditDays)), reports, attacks,
		store.OldActivities(now.Add(-velocity.Memory)), declines, store.OldAwaitedHolds(cutOff(awaitedHoldDays)),
		store.OldRefusals(cutOff(kept.RefusalDays)), refusals, store.EndedBlocks(now.Add(-liveWindow)),
	}
	return slices.Concat(old, firings, evaluations), err
}

func excessEvaluations(view store.View, kept int, now time.Time) ([]store.Surplus, error) {
	rules, err := view.Rules()
	if err != nil || kept == 0 {
		return nil, err
	}
	excess := make([]store.Surplus, len(rules))
	for i, rule := range rules {
		excess[i], err = view.ExcessEvaluations(rule.ID, kept, now)
		if err != nil {
			return nil, err
		}
	}
	return excess, nil
}

// remove takes many small surpluses in one transaction, and a large one in many.
func (l *Ledger) remove(ctx context.Context, surpluses []store.Surplus) error {
	const rowsPerStep = 1000
	view := l.Store.View(ctx)
	for len(surpluses) > 0 {
		var expired [][]int64
		for rows := 0; rows < rowsPerStep && len(expired) < len(surpluses); {
			ids, err := view.Expired(surpluses[len(expired)], rowsPerStep)
			if err != nil {
				return err
			}
			expired = append(expired, ids)
			rows += len(ids)
		}
		err := l.Store.Update(ctx, func(tx store.Tx) error {
			for i, ids := range expired {
				if err := tx.DeleteFrom(surpluses[i], ids); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		finished := len(expired)
		if len(expired[finished-1]) == rowsPerStep {
			finished-- // it may have more
		}
		surpluses = surpluses[finished:]
	}
	return nil
}

func becameAnonymous(change engine.OrderChange) bool {
	return change.Before != nil && change.Before.CustomerID != "" && change.After != nil && change.After.Anonymized
}

// forgetAnonymized takes the shopper out of the records about orders that have just been anonymised, and out of all
// records if that was their last order.
func (c *Change) forgetAnonymized(changes []engine.OrderChange) error {
	var orderIDs []int64
	var orders []*models.Order
	owners := map[string]bool{}
	for _, change := range changes {
		if becameAnonymous(change) {
			owners[change.Before.CustomerID] = true
			orderIDs = append(orderIDs, change.After.ID)
			orders = append(orders, change.Before)
		}
	}
	remaining, err := c.Tx.Customers(keys(owners))
	if err != nil || len(orderIDs) == 0 {
		return err
	}
	maps.DeleteFunc(owners, func(id string, _ bool) bool {
		return remaining[id] != nil && remaining[id].Own.Stats.LiveOrders > 0
	})
	c.events = slices.DeleteFunc(c.events, func(o Occurrence) bool { return owners[o.CustomerID] })
	if err := c.forgetBlockedValues(keys(owners), orders); err != nil {
		return err
	}
	if err := c.forgetTypedDisputes(orderIDs); err != nil {
		return err
	}
	return c.forget(keys(owners), orderIDs)
}

// forgetTypedDisputes clears what the merchant typed about the disputes of some orders, which need not be stored. The
// outcomes, dates and amounts stay for the shop's totals.
func (c *Change) forgetTypedDisputes(orderIDs []int64) error {
	facts, err := c.Tx.OrderFacts(orderIDs)
	if err != nil {
		return err
	}
	var cleared []models.OrderFacts
	var ids []int64
	for _, known := range facts {
		for i := range known.Entered {
			known.Entered[i].Reason, known.Entered[i].Details.Reference = "", ""
		}
		if len(known.Entered) > 0 {
			cleared, ids = append(cleared, known), append(ids, known.OrderID)
		}
	}
	if len(cleared) == 0 {
		return nil
	}
	if err := c.Tx.PutOrderFacts(cleared); err != nil {
		return err
	}
	stored, err := c.Tx.Orders(ids)
	if err != nil {
		return err
	}
	for _, order := range stored {
		ids = append(ids, order.PartOf) // a purchase has the disputes of its parts
	}
	return c.storeAgain(ids)
}

// forgetRemovedOrders takes a customer out of the facts of their trashed and deleted orders.
func (c *Change) forgetRemovedOrders(customerID string) error {
	removed, err := c.Tx.FactsOfRemovedOrders(customerID)
	if err != nil {
		return err
	}
	facts, ids := make([]models.OrderFacts, len(removed)), make([]int64, len(removed))
	for i, known := range removed {
		known.RemovedFrom = ""
		facts[i], ids[i] = *known, known.OrderID
	}
	if err := c.Tx.PutOrderFacts(facts); err != nil {
		return err
	}
	return c.forgetTypedDisputes(ids)
}

// forgetDeviceReasons clears the reason of the flag on each device of some orders. The devices stay flagged.
func (c *Change) forgetDeviceReasons(orders []*models.Order) error {
	devices := make([]models.Fingerprint, len(orders))
	for i, order := range orders {
		devices[i] = order.Fingerprints.Device
	}
	flags, err := c.Tx.DeviceFlags(devices)
	if err != nil {
		return err
	}
	for device, flag := range flags {
		flag.Reason = ""
		if err := c.Tx.SetDeviceFlag(device, flag); err != nil {
			return err
		}
	}
	return nil
}

// Erase deletes a customer's personal data, and keeps the sync from restoring it from their existing orders. A block is
// kept, under the hashed id alone. Erase returns the number of orders that it has anonymised.
func (c *Change) Erase(id string, by models.Actor) (orders int, err error) {
	if !c.Progress.Imported() {
		return 0, models.Errorf(models.CodeConflict, "", "the first import is not done: try again once it is")
	}
	if err := c.amend([]string{id}, func(customer *models.Customer) {
		customer.Email, customer.Name, customer.Flag, customer.HoldThreshold = "", "", nil, 0
		if customer.Block != nil {
			customer.Block = new(*customer.Block)
			customer.Block.Reason = ""
		}
	}); err != nil {
		return 0, err
	}
	own, err := c.Tx.OrdersOf([]string{id})
	if err != nil {
		return 0, err
	}
	if err := c.forgetBlockedValues([]string{id}, own[id]); err != nil {
		return 0, err
	}
	if err := c.forgetDeviceReasons(own[id]); err != nil {
		return 0, err
	}
	if err := c.forgetRemovedOrders(id); err != nil {
		return 0, err
	}
	if err := c.eraseImpostor(id, by); err != nil {
		return 0, err
	}
	var ids []int64
	through := c.Now
	for _, order := range own[id] {
		ids = append(ids, order.ID)
		if order.CreatedAt.After(through) {
			through = order.CreatedAt
		}
	}
	if err := c.Tx.PutErasure(id, through); err != nil {
		return 0, err
	}
	if err := c.storeAgain(ids); err != nil {
		return 0, err
	}
	if err := c.forget([]string{id}, nil); err != nil {
		return 0, err
	}
	left, err := c.Tx.Customer(id)
	if err == nil && left != nil && !left.Blocked() {
		c.Progress.Customers--
		err = c.Tx.PutCustomers([]store.CustomerChange{{Before: left}})
	}
	if err != nil {
		return 0, err
	}
	if err := c.Tx.DeleteRemarks(id); err != nil {
		return 0, err
	}
	return len(ids), c.Tx.Audit(c.Now, by, "CUSTOMER_ERASED", id)
}
