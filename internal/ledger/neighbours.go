package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
