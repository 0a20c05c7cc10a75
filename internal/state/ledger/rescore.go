package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// rescore asks for some customers to be worked out afresh from their orders, and for the effects to be carried to
// their neighbours. Effects travel one link and no further, since a neighbour is judged by its own orders alone.
type rescore struct {
	causes map[string]models.Cause // by customer id
	// orders has the customers' orders, if they are read already.
	orders map[string][]*models.Order
	// sweeping is the cause given to neighbours too, when all customers are being rescored for one reason.
	sweeping models.Cause
	// edit changes what the orders do not decide, such as a block. It may be nil.
	edit func(*models.Customer)
	// relink has the links worked out even where no fingerprint has changed.
	relink bool
	// assessed is set when what follows from the customers' own orders is stored already.
	assessed bool
	// shared has the values with several holders, if they are read already and the rescore changes none.
	shared map[models.Fingerprint][]string
	// whileWriting may start work for another core, once the assessing no longer takes them all.
	whileWriting func()
	// historic marks the events so. A sweep's always are.
	historic bool
}

func because(cause models.Cause, ids []string) map[string]models.Cause {
	causes := make(map[string]models.Cause, len(ids))
	for _, id := range ids {
		causes[id] = cause
	}
	return causes
}

// worksheet holds the customers that a rescore has looked at, as stored and as they are becoming.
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
	c.historic = c.historic || job.historic || job.sweeping != ""
	w := &worksheet{Change: c, rescore: job, stored: map[string]*models.Customer{}, working: map[string]*models.Customer{}}
	if err := w.assess(); err != nil {
		return err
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
		return err
	}
	if err := w.countNeighbours(recount); err != nil {
		return err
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

// before gives a loaded customer as stored. One that is new starts from the neutral score.
func (w *worksheet) before(id string) *models.Customer {
	if stored := w.stored[id]; stored != nil {
		return stored
	}
	return models.NewCustomer(id)
}

// current gives a loaded customer as it now stands.
func (w *worksheet) current(id string) *models.Customer {
	if working := w.working[id]; working != nil {
		return working
	}
	return w.before(id)
}

// change gives a loaded customer for writing to.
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
	reunderstood := slices.ContainsFunc(keys(w.causes), w.changesPlaceholder)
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
		if w.sweeping != models.CauseImport {
			w.recordChanges(id, reunderstood)
		}
	}
	return w.Tx.PutCustomers(changes)
}

// changesPlaceholder reports whether an email has become nobody's, or somebody's again.
func (w *worksheet) changesPlaceholder(id string) bool {
	return w.before(id).Own.Placeholder != w.current(id).Own.Placeholder
}

// recordChanges takes as history what follows from an email being understood otherwise, for its neighbours too.
func (w *worksheet) recordChanges(id string, reunderstood bool) {
	defer func(was bool) { w.Change.historic = was }(w.Change.historic)
	_, direct := w.causes[id]
	if w.changesPlaceholder(id) || (reunderstood && !direct) {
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
	if w.sweeping != "" {
		return w.sweeping
	}
	return models.CauseLink
}

// departed finds the customers who have just lost their last order, and on whom the merchant has put nothing.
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
	tainted, err := TaintedAmong(w.Tx.View, orders)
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
		customer.Own = w.Scorer.Assess(own, tainted, w.Now)
		customer.Holdings, customer.Coupons = w.Scorer.Holdings(own), nil
		if !customer.Own.Placeholder {
			customer.Coupons = w.Scorer.CouponUses(own)
		}
	})
	return w.replaceActivities(ids, orders)
}

// TaintedAmong gives the tainted devices that some customers' orders came from.
func TaintedAmong(view store.View, orders map[string][]*models.Order) (map[models.Fingerprint]bool, error) {
	var devices []models.Fingerprint
	for _, own := range orders {
		for _, order := range own {
			if device := order.Fingerprints.Device; device != 0 {
				devices = append(devices, device)
			}
		}
	}
	taints, err := view.Taints(devices)
	tainted := make(map[models.Fingerprint]bool, len(taints))
	for device := range taints {
		tainted[device] = true
	}
	return tainted, err
}

// replaceActivities keeps what rules count in step with some assessed customers' orders.
func (w *worksheet) replaceActivities(ids []string, orders map[string][]*models.Order) error {
	var known []int64
	var deeds []store.Activity
	for _, id := range ids {
		if w.stored[id] != nil {
			known = append(known, velocity.Owner(id))
		}
		if !w.working[id].Own.Placeholder {
			deeds = append(deeds, velocity.ActivitiesOf(w.Scorer, orders[id], w.Now.Add(-velocity.Memory))...)
		}
	}
	return w.Tx.ReplaceActivities(known, deeds)
}

// forget takes some customers and orders out of the logs, and the customers out of what rules count.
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
