package ledger

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// updateLinks brings the stored links in line with the customers' fingerprints, and returns the customers whose
// neighbours must be counted again.
func (w *worksheet) updateLinks(moves holderMoves) (recount map[string]bool, err error) {
	index, relink, err := w.toRelink(moves)
	if err != nil {
		return nil, err
	}
	ids := keys(relink)
	candidates, err := w.findCandidates(index, ids)
	if err != nil {
		return nil, err
	}
	stored, err := w.Tx.Links(slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return w.stored[id] == nil }))
	if err != nil {
		return nil, err
	}

	recount = map[string]bool{}
	var changed, found, gone []models.Link
	for _, id := range ids {
		was := map[string][]models.Evidence{}
		for _, link := range stored[id] {
			was[link.LinkedID], candidates[id][link.LinkedID] = link.Evidence, true
		}
		for _, other := range keys(candidates[id]) {
			if other == id || (relink[other] && other < id) { // each pair is judged once
				continue
			}
			link := models.Link{CustomerID: id, LinkedID: other}
			link.Evidence = w.Scorer.Evidence(w.current(id).Holdings, w.current(other).Holdings, index.count)
			switch {
			case slices.EqualFunc(link.Evidence, was[other], sameEvidence):
				continue
			case len(link.Evidence) == 0:
				gone = append(gone, link)
			case len(was[other]) == 0:
				found = append(found, link)
			default:
				changed = append(changed, link)
				continue
			}
			recount[id], recount[other] = true, true
		}
	}
	if w.runCause == "" {
		for _, link := range found {
			w.Record(models.EventLinkFound, link.CustomerID, models.Event{LinkedID: link.LinkedID, Via: link.Via()})
			w.Record(models.EventLinkFound, link.LinkedID, models.Event{LinkedID: link.CustomerID, Via: link.Via()})
		}
	}
	switch {
	case w.shared != nil: // the others are counted in their own step, which keeps each step's writes close together
		recount = relink
	case w.relink && (w.runCause == "" || !w.Progress.Imported()):
		maps.Copy(recount, relink)
	}
	if err := w.Tx.DeleteLinks(gone); err != nil {
		return nil, err
	}
	return recount, w.Tx.PutLinks(append(changed, found...))
}

// findCandidates returns, for each customer, those who share a value that is not common, and loads them all. A former
// neighbour who is not among them has no evidence left, and need not be loaded.
func (w *worksheet) findCandidates(index *holderIndex, ids []string) (map[string]map[string]bool, error) {
	if err := w.load(ids); err != nil {
		return nil, err
	}
	var values []models.Fingerprint
	for _, id := range ids {
		for _, holding := range w.current(id).Holdings {
			if w.Scorer.HolderLimit(holding.Kinds) > 0 {
				values = append(values, holding.Value)
			}
		}
	}
	if err := index.load(values); err != nil {
		return nil, err
	}
	candidates, all := make(map[string]map[string]bool, len(ids)), map[string]bool{}
	for _, id := range ids {
		candidates[id] = map[string]bool{}
		for _, holding := range w.current(id).Holdings {
			holders := index.holders[holding.Value]
			if len(holders) > 1 && len(holders) <= w.Scorer.HolderLimit(holding.Kinds) {
				for _, other := range holders {
					candidates[id][other], all[other] = true, true
				}
			}
		}
	}
	return candidates, w.load(keys(all))
}

func sameEvidence(a, b models.Evidence) bool {
	return a.Value == b.Value && a.Kinds == b.Kinds && a.OrderID == b.OrderID &&
		a.LinkedOrderID == b.LinkedOrderID && a.Since.Equal(b.Since)
}

// countNeighbours counts again for some customers, and for the neighbours of anyone whose standing has changed.
func (w *worksheet) countNeighbours(recount map[string]bool) error {
	var moved []string
	for id := range w.causes {
		// Until the first import is done, a customer can have links that are not counted yet.
		before, after := w.before(id), w.current(id)
		if before.Neighbours.Linked == 0 && w.Progress.Imported() {
			continue
		}
		otherCoupons := !slices.EqualFunc(before.Coupons, after.Coupons, sameCouponUse)
		if otherCoupons || before.AsNeighbour() != after.AsNeighbour() {
			moved = append(moved, id)
		}
		if otherCoupons {
			recount[id] = true
		}
	}
	links, err := w.Tx.Links(moved)
	if err != nil {
		return err
	}
	for _, id := range farEnds(links) {
		recount[id] = true
	}

	ids := keys(recount)
	if links, err = w.Tx.Links(ids); err != nil {
		return err
	}
	if err := w.load(append(farEnds(links), ids...)); err != nil {
		return err
	}
	for _, id := range ids {
		var neighbours models.Neighbours
		for _, link := range links[id] {
			if link.Dismissal == nil {
				neighbours = neighbours.Plus(engine.NeighbourOf(w.current(id), w.current(link.LinkedID)))
			}
		}
		if neighbours != w.current(id).Neighbours {
			w.change(id).Neighbours = neighbours
		}
	}
	return nil
}

func farEnds(links map[string][]models.Link) (ids []string) {
	for _, own := range links {
		for _, link := range own {
			if link.Dismissal == nil {
				ids = append(ids, link.LinkedID)
			}
		}
	}
	return ids
}

func sameCouponUse(a, b models.CouponUse) bool {
	return a.Code == b.Code && a.OrderID == b.OrderID && a.At.Equal(b.At)
}

// SetDismissed dismisses or restores the link between two customers.
func (c *Change) SetDismissed(id, linkedID string, dismissed bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	pair := []string{id, linkedID}
	if _, err := c.Customers(pair); err != nil {
		return err
	}
	links, err := c.Tx.Links(pair[:1])
	if err != nil {
		return err
	}
	i := slices.IndexFunc(links[id], func(link models.Link) bool { return link.LinkedID == linkedID })
	if i < 0 {
		return models.Errorf(models.CodeNotFound, "linkedId", "these two customers are not linked")
	}
	if (links[id][i].Dismissal != nil) == dismissed {
		return nil
	}
	kind, event := models.EventLinkDismissed, models.Event{Actor: by.Name, Detail: decision.Reason}
	if !dismissed {
		kind, decision = models.EventLinkRestored, nil
	}
	for end, customerID := range pair {
		event.LinkedID = pair[1-end]
		c.Record(kind, customerID, event)
	}
	if err := c.Tx.SetDismissal(id, linkedID, decision); err != nil {
		return err
	}
	return c.rescoreNow(rescore{causes: because(models.CauseLink, pair), relink: true})
}

// SetDeviceFlagged flags or clears a device, and rescores the customers who have ordered from it.
func (c *Change) SetDeviceFlagged(device models.Fingerprint, flagged bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	flags, err := c.Tx.DeviceFlags([]models.Fingerprint{device})
	if err != nil || (flags[device] != nil) == flagged {
		return err
	}
	action := "DEVICE_TAINTED"
	if !flagged {
		action, decision = "DEVICE_CLEARED", nil
	}
	ids, err := c.Tx.AllHolders(device)
	if err != nil {
		return err
	}
	if err := c.catchUpWithRescore(ids); err != nil {
		return err
	}
	if err := c.Tx.SetDeviceFlag(device, decision); err != nil {
		return err
	}
	if err := c.Tx.Audit(c.Now, by, action, device.String()); err != nil {
		return err
	}
	return c.rescore(rescore{causes: because(models.CauseDevice, ids)})
}

// holderIndex caches who holds a fingerprint. A list that is longer than any limit may be cut short.
type holderIndex struct {
	view    store.View
	limit   int
	holders map[models.Fingerprint][]string
	shared  map[models.Fingerprint][]string // see rescore
}

func (x *holderIndex) load(values []models.Fingerprint) error {
	values = slices.DeleteFunc(values, x.recall)
	found, err := x.view.Holders(values, x.limit)
	for _, value := range values {
		x.holders[value] = found[value]
	}
	return err
}

// recall reports whether a value needs no query. An unshared value starts no link, so it gets no list.
func (x *holderIndex) recall(value models.Fingerprint) bool {
	holders, isShared := x.shared[value]
	if holders != nil {
		x.holders[value] = holders
	}
	_, loaded := x.holders[value]
	return loaded || (x.shared != nil && !isShared)
}

func (x *holderIndex) count(value models.Fingerprint) int { return len(x.holders[value]) }

// holderMoves is the fingerprints that the assessed customers have gained and lost.
type holderMoves struct {
	added, removed []store.Holder
	customers      map[string]bool
	// growth and limits are kept for the values that can start a link.
	growth, limits map[models.Fingerprint]int
}

func (w *worksheet) holderMoves() holderMoves {
	m := holderMoves{
		customers: map[string]bool{}, growth: map[models.Fingerprint]int{}, limits: map[models.Fingerprint]int{},
	}
	note := func(list *[]store.Holder, id string, holdings []models.Holding, sign int) {
		for _, holding := range holdings {
			*list = append(*list, store.Holder{Fingerprint: int64(holding.Value), CustomerID: id})
			if limit := w.Scorer.HolderLimit(holding.Kinds); limit > 0 && !w.linksWait() {
				m.growth[holding.Value], m.limits[holding.Value] = m.growth[holding.Value]+sign, limit
			}
		}
	}
	for _, id := range keys(w.causes) {
		before, after := w.before(id).Holdings, w.current(id).Holdings
		if w.relink || !slices.EqualFunc(before, after, sameHolding) {
			m.customers[id] = true
			note(&m.added, id, missingFrom(before, after), +1)
			note(&m.removed, id, missingFrom(after, before), -1)
		}
	}
	return m
}

// mostHolders is the number of holders above which a value of any kind is common.
func (c *Change) mostHolders() int {
	limits := c.Scorer.Settings().Links
	return max(limits.CommonAbove, limits.CommonIPAbove)
}

// toRelink lists the customers whose links may have changed: those who gained or lost a fingerprint, and all holders of
// a value that has become common or ceased to be. Call it after the moves are stored.
func (w *worksheet) toRelink(moves holderMoves) (*holderIndex, map[string]bool, error) {
	relink, growth, limits := moves.customers, moves.growth, moves.limits
	// With this much room, a list that is cut short belongs to a value that was common before as well.
	mostGrowth := 0
	for _, by := range growth {
		mostGrowth = max(mostGrowth, by)
	}
	index := &holderIndex{w.Tx.View, w.mostHolders() + mostGrowth, map[models.Fingerprint][]string{}, w.shared}
	if err := index.load(slices.Collect(maps.Keys(growth))); err != nil {
		return nil, nil, err
	}
	for value, by := range growth {
		if now := index.count(value); (now <= limits[value]) != (now-by <= limits[value]) {
			for _, id := range index.holders[value] {
				relink[id] = true
			}
		}
	}
	return index, relink, nil
}

func sameHolding(a, b models.Holding) bool {
	return a.Value == b.Value && a.Kinds == b.Kinds && a.OrderID == b.OrderID && a.Since.Equal(b.Since)
}

// missingFrom lists the holdings that are in all but not in some. Both are sorted by value.
func missingFrom(some, all []models.Holding) (missing []models.Holding) {
	for _, holding := range all {
		for len(some) > 0 && some[0].Value < holding.Value {
			some = some[1:]
		}
		if len(some) == 0 || some[0].Value != holding.Value {
			missing = append(missing, holding)
		}
	}
	return missing
}
