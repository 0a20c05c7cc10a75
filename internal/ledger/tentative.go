package ledger

import (
	"maps"
	"slices"
)

// Tentatively runs work, and if it fails takes back all that it wrote and recorded. See the method of store.Tx.
func (c *Change) Tentatively(work func() error) (fault, err error) {
	before := *c
	before.events = slices.Clip(c.events)
	before.Progress.LastIDs = maps.Clone(c.Progress.LastIDs)
	fault, err = c.Tx.Tentatively(work)
	if fault != nil {
		*c = before
	}
	return fault, err
}
