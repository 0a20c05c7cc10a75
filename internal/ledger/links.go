package ledger

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// updateLinks brings the stored links in line with the customers' fingerprints, and gives the customers whose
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
	if w.sweeping == "" {
		for _, link := range found {
			w.Record(models.EventLinkFound, link.CustomerID, models.Event{LinkedID: link.LinkedID, Via: link.Via()})
			w.Record(models.EventLinkFound, link.LinkedID, models.Event{LinkedID: link.CustomerID, Via: link.Via()})
		}
	}
	switch {
	case w.shared != nil: // the others are counted in their own turn, so that each step writes to one part of the tables
		recount = relink
	case w.relink && (w.sweeping == "" || !w.Progress.Imported()):
		maps.Copy(recount, relink)
	}
	if err := w.Tx.DeleteLinks(gone); err != nil {
		return nil, err
	}
	return recount, w.Tx.PutLinks(append(changed, found...))
}

// findCandidates gives, for each customer, those who share a value that is not common, and loads them all. A former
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
			if holders := index.holders[holding.Value]; len(holders) > 1 && len(holders) <= w.Scorer.HolderLimit(holding.Kinds) {
				for _, other := range holders {
					candidates[id][other], all[other] = true, true
				}
			}
		}
	}
	return candidates, w.load(keys(all))
}

func sameEvidence(a, b models.Evidence) bool {
	return a.Value == b.Value && a.Kinds == b.Kinds && a.OrderID == b.OrderID && a.LinkedOrderID == b.LinkedOrderID && a.Since.Equal(b.Since)
}
