package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// EndWaivers ends the waivers that were given for some refusals, and removes their exceptions from blocks. It skips a
// waiver that staff have ended already.
func (c *Change) EndWaivers(references []string, by models.Actor) error {
	if len(references) == 0 {
		return nil
	}
	waivers, err := c.Tx.Waivers()
	if err != nil {
		return err
	}
	for i, waiver := range waivers {
		// The waiver stays in the list, since screening may still ask about an order that was placed under it.
		if slices.Contains(references, waiver.Reference) && waiver.Until.After(c.Now) {
			waivers[i].Until = c.Now
		}
	}
	for _, reference := range references {
		if err := c.recordWaiverEnd(reference, by); err != nil {
			return err
		}
	}
	return c.Tx.PutWaivers(waivers)
}

func (c *Change) recordWaiverEnd(reference string, by models.Actor) error {
	found, err := c.Tx.Refusals(store.RefusalFilter{Reference: &reference}, 0, 1)
	if err != nil || len(found) == 0 || found[0].WaiverEnded != nil {
		return err
	}
	refusal := found[0]
	if refusal.WaiverEnded, err = c.Decide(by, ""); err != nil {
		return err
	}
	excepting, err := c.Tx.BlocksByID(refusal.BlockIDs)
	if err != nil {
		return err
	}
	for _, block := range excepting {
		block.LetThrough = slices.DeleteFunc(block.LetThrough, func(id string) bool { return id == refusal.CustomerID })
	}
	if err := c.Tx.PutBlocks(excepting); err != nil {
		return err
	}
	if err := c.Tx.UpdateRefusals(refusal); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, "LET_THROUGH_ENDED", reference)
}

// endWaiversOfBlocked makes a block take effect on a customer whose earlier block was waived.
func (c *Change) endWaiversOfBlocked(ids []string, by models.Actor) error {
	config, err := c.Tx.Snapshot()
	if err != nil {
		return err
	}
	var references []string
	for _, waiver := range config.Waivers {
		lifts := func(id string) bool {
			return waiver.LiftsCustomerBlock(id) && (waiver.Scope != nil || waiver.CustomerID == id)
		}
		if waiver.Until.After(c.Now) && slices.ContainsFunc(ids, lifts) {
			references = append(references, waiver.Reference)
		}
	}
	return c.EndWaivers(references, by)
}
