package ledger

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// rescore is a request to score some customers again from their orders, and to update their linked customers. Effects
// travel only one link, since a linked customer counts by their own orders alone.
type rescore struct {
	causes map[string]models.Cause // by customer id
	// orders has the customers' orders, if they are read already.
	orders map[string][]*models.Order
	// runCause is set when this is a step of a rescore run. Linked customers then get that cause too.
	runCause models.Cause
	// edit changes what the orders do not decide, such as a block. It may be nil.
	edit func(*models.Customer)
	// relink has the links worked out even where no fingerprint has changed.
	relink bool
	// assessed is set if the customers' own assessments are already stored and current.
	assessed bool
	// shared has the values with several holders, if they are read already and the rescore changes none.
	shared map[models.Fingerprint][]string
	// whileWriting may start work for another core, once the assessing no longer takes them all.
	whileWriting func()
	// historic records the events as history. The events of a rescore run always are.
	historic bool
}

func because(cause models.Cause, ids []string) map[string]models.Cause {
	causes := make(map[string]models.Cause, len(ids))
	for _, id := range ids {
		causes[id] = cause
	}
	return causes
}

// worksheet holds the customers that a rescore has loaded, both as stored and with its changes so far.
type worksheet struct {
	*Change
	rescore
	stored  map[string]*models.Customer // nil for one that does not exist
	working map[string]*models.Customer // only those that may change
}

func (c *Change) rescore(job rescore) error {
	if len(job.causes) == 0 {
		return nil
	}
	defer func(was bool) { c.historic = was }(c.historic)
	c.historic = c.historic || job.historic || job.runCause != ""
	w := &worksheet{
		Change: c, rescore: job, stored: map[string]*models.Customer{}, working: map[string]*models.Customer{},
	}
	if err := w.assess(); err != nil {
		return fmt.Errorf("assess the customers' orders: %w", err)
	}
	if job.whileWriting != nil {
		job.whileWriting()
	}
	moves := w.holderMoves()
	if err := w.Tx.ChangeHolders(moves.added, moves.removed); err != nil {
		return err
	}
	if c.linksWait() {
		return w.save()
	}
	recount, err := w.updateLinks(moves)
	if err != nil {
		return fmt.Errorf("update the links: %w", err)
	}
	if err := w.countNeighbours(recount); err != nil {
		return fmt.Errorf("count the linked customers: %w", err)
	}
	return w.save()
}

func (w *worksheet) load(ids []string) error {
	ids = slices.DeleteFunc(slices.Clone(ids), func(id string) bool { _, loaded := w.stored[id]; return loaded })
	customers, err := w.Tx.Customers(ids)
	for _, id := range ids {
		w.stored[id] = customers[id]
	}
	return err
}

// before returns a loaded customer as stored. One that is new starts from the neutral score.
func (w *worksheet) before(id string) *models.Customer {
	if stored := w.stored[id]; stored != nil {
		return stored
	}
	return models.NewCustomer(id)
}

// current returns a loaded customer as it now stands.
func (w *worksheet) current(id string) *models.Customer {
	if working := w.working[id]; working != nil {
		return working
	}
	return w.before(id)
}

// change returns a loaded customer for writing to.
func (w *worksheet) change(id string) *models.Customer {
	if w.working[id] == nil {
		w.working[id] = new(*w.before(id))
	}
	return w.working[id]
}

func (w *worksheet) save() error {
	gone, err := w.departed()
	if err != nil {
		return err
	}
	placeholderChanged := slices.ContainsFunc(keys(w.causes), w.changesPlaceholder)
	var changes []store.CustomerChange
	for _, id := range keys(w.working) {
		stored, customer := w.stored[id], w.working[id]
		w.Scorer.Conclude(customer)
		w.flagOutdatedBlock(w.before(id), customer)
		switch {
		case gone[id] && stored == nil:
			continue
		case gone[id]:
			w.Progress.Customers--
			changes = append(changes, store.CustomerChange{Before: stored})
		default:
			if stored == nil {
				w.Progress.Customers++
			}
			changes = append(changes, store.CustomerChange{Before: stored, After: customer})
		}
		if w.runCause != models.CauseImport {
			w.recordChanges(id, placeholderChanged)
		}
	}
	return w.Tx.PutCustomers(changes)
}

// changesPlaceholder reports whether an email has become a placeholder that strangers share, or has ceased to be one.
func (w *worksheet) changesPlaceholder(id string) bool {
	return w.before(id).Own.Placeholder != w.current(id).Own.Placeholder
}

// recordChanges records a customer's events. They are history if they follow from a change in whether an email is a
// placeholder, whether the customer's own or a linked one.
func (w *worksheet) recordChanges(id string, placeholderChanged bool) {
	defer func(was bool) { w.Change.historic = was }(w.Change.historic)
	_, direct := w.causes[id]
	if w.changesPlaceholder(id) || (placeholderChanged && !direct) {
		w.Change.historic = true
	}
	for _, event := range engine.CustomerEvents(w.before(id), w.current(id), w.causeFor(id)) {
		w.Record(event.Kind, id, event)
	}
}

func (w *worksheet) causeFor(id string) models.Cause {
	if cause, direct := w.causes[id]; direct {
		return cause
	}
	if w.runCause != "" {
		return w.runCause
	}
	return models.CauseLink
}

// departed finds the customers who have just lost their last order, and have no block, allowlisting, note or tag.
func (w *worksheet) departed() (map[string]bool, error) {
	gone := map[string]bool{}
	for id, customer := range w.working {
		hadNone := w.stored[id] != nil && w.stored[id].Own.Stats.LiveOrders == 0
		if customer.Own.Stats.LiveOrders == 0 && !hadNone && !customer.Blocked() && !customer.Allowlisted() {
			gone[id] = true
		}
	}
	notes, err := w.Tx.NotesOf(keys(gone))
	if err != nil {
		return nil, err
	}
	tags, err := w.Tx.TagsOf(keys(gone))
	maps.DeleteFunc(gone, func(id string, _ bool) bool { return len(notes[id])+len(tags[id]) > 0 })
	return gone, err
}

// keys is sorted, so that events come in the same order on every run.
func keys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

// assess works out all that follows from the customers' own orders.
func (w *worksheet) assess() error {
	ids, orders := keys(w.causes), w.orders
	err := w.load(ids)
	if err != nil || w.assessed {
		return err
	}
	if orders == nil {
		orders, err = w.Tx.OrdersOf(ids)
	}
	if err != nil {
		return err
	}
	flagged, err := FlaggedDevicesOf(w.Tx.View, orders)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if customer := w.change(id); w.edit != nil {
			w.edit(customer)
		}
	}
	background.InParallel(len(ids), func(i int) {
		customer, own := w.working[ids[i]], orders[ids[i]]
		slices.SortFunc(own, models.CompareOrders)
		if len(own) > 0 {
			customer.Email, customer.Name, customer.Mailbox = own[0].Email, "", own[0].Fingerprints.Mailbox
			if claim := own[0].Claim; claim != nil {
				customer.Impersonates = claim.CustomerID
			}
		}
		for _, order := range own {
			customer.Name = cmp.Or(order.Name, customer.Name)
		}
		customer.NearBlock = slices.ContainsFunc(own, func(order *models.Order) bool {
			return order.NearBlock && (w.Scorer.Accepts(order) || w.Scorer.IsOpen(order))
		})
		customer.Own = w.Scorer.Assess(own, flagged, w.Now)
		customer.Holdings, customer.Coupons = w.Scorer.Holdings(own), nil
		if !customer.Own.Placeholder {
			customer.Coupons = w.Scorer.CouponUses(own)
		}
	})
	return w.replaceActivities(ids, orders)
}

// FlaggedDevicesOf returns the flagged devices that some customers' orders came from.
func FlaggedDevicesOf(view store.View, orders map[string][]*models.Order) (map[models.Fingerprint]bool, error) {
	var devices []models.Fingerprint
	for _, own := range orders {
		for _, order := range own {
			if device := order.Fingerprints.Device; device != 0 {
				devices = append(devices, device)
			}
		}
	}
	flags, err := view.DeviceFlags(devices)
	flagged := make(map[models.Fingerprint]bool, len(flags))
	for device := range flags {
		flagged[device] = true
	}
	return flagged, err
}

// replaceActivities updates the velocity counts from the orders of some assessed customers.
func (w *worksheet) replaceActivities(ids []string, orders map[string][]*models.Order) error {
	var known []int64
	var activities []store.Activity
	for _, id := range ids {
		if w.stored[id] != nil {
			known = append(known, velocity.Owner(id))
		}
		if !w.working[id].Own.Placeholder {
			activities = append(activities, velocity.ActivitiesOf(w.Scorer, orders[id], w.Now.Add(-velocity.Memory))...)
		}
	}
	return w.Tx.ReplaceActivities(known, activities)
}

// forget removes some customers and orders from the logs, and the customers from the velocity counts.
func (c *Change) forget(customerIDs []string, orderIDs []int64) error {
	owners := make([]int64, len(customerIDs))
	for i, id := range customerIDs {
		owners[i] = velocity.Owner(id)
	}
	if err := c.Tx.DeleteActivities(owners); err != nil {
		return err
	}
	return c.Tx.Forget(customerIDs, orderIDs)
}
