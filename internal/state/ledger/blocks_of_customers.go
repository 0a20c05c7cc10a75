package ledger

import (
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BlockCustomers blocks customers, and takes in their values of some kinds as they stand now. What they type later is
// not taken in, since anybody can type a blocked email over an enemy's address.
func (c *Change) BlockCustomers(ids []string, also []models.BlockKind, by models.Actor, reason string) error {
	for _, kind := range also {
		if kind == models.BlockIPRange || kind == models.BlockEmailDomain {
			return models.Invalid("also", "holds %s, which many people share: block that by itself, with addBlock",
				kind)
		}
	}
	if err := c.SetListed(ids, Blocklist, true, by, reason); err != nil || len(also) == 0 {
		return err
	}
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	added, err := c.valuesToTakeIn(ids, also, *decision)
	if err != nil {
		return err
	}
	if err := c.putNewBlocks(added); err != nil {
		return err
	}
	return c.auditValuesOfCustomers(by, "BLOCK_EXTENDED", added)
}

func (c *Change) valuesToTakeIn(
	ids []string, kinds []models.BlockKind, decision models.Decision,
) (added []*models.Block, err error) {
	customers, err := c.Customers(ids)
	if err != nil {
		return nil, err
	}
	candidates, err := blocks.Candidates(c.Tx.View, c.Scorer, customers)
	if err != nil {
		return nil, err
	}
	standing, err := c.Tx.BlocksOf(ids)
	type ownValue struct {
		customerID string
		value      models.Fingerprint
	}
	taken := map[ownValue]bool{}
	for _, block := range standing {
		taken[ownValue{block.CustomerID, block.Value}] = !block.Ended(c.Now)
	}
	for _, id := range keys(candidates) {
		for _, candidate := range candidates[id] {
			if slices.Contains(kinds, candidate.Kind) && !candidate.Common && !taken[ownValue{id, candidate.Value}] {
				added = append(added, &models.Block{
					Kind: candidate.Kind, Value: candidate.Value, CustomerID: id, OrderID: candidate.OrderID,
					Decision: decision,
				})
			}
		}
	}
	return added, err
}

// releaseValues lifts what some customers' blocks have taken in.
func (c *Change) releaseValues(ids []string, by models.Actor) error {
	taken, err := c.Tx.BlocksOf(ids)
	if err != nil {
		return err
	}
	blockIDs := blocks.Verdict{Blocks: taken}.IDs()
	if err := c.Tx.DeleteBlocks(blockIDs); err != nil {
		return err
	}
	return c.auditValuesOfCustomers(by, "BLOCK_EXTENSION_LIFTED", taken)
}

func (c *Change) auditValuesOfCustomers(by models.Actor, action string, values []*models.Block) error {
	counts := map[string]map[string]int{}
	for _, block := range values {
		if counts[block.CustomerID] == nil {
			counts[block.CustomerID] = map[string]int{}
		}
		counts[block.CustomerID][string(block.Kind)]++
	}
	for _, id := range keys(counts) {
		var changes []models.FieldChange
		for _, kind := range keys(counts[id]) {
			changes = append(changes, models.FieldChange{Field: kind, After: fmt.Sprint(counts[id][kind])})
		}
		if err := c.Tx.Audit(c.Now, by, action, id, changes...); err != nil {
			return err
		}
	}
	return nil
}

// forgetBlockedValues leaves only the fingerprint in the blocks on what some orders have, and in their customers'.
func (c *Change) forgetBlockedValues(customerIDs []string, orders []*models.Order) error {
	var values []models.Fingerprint
	for _, order := range orders {
		values = append(values, blocks.PersonalValues(order.Fingerprints)...)
	}
	onValues, err := c.Tx.BlocksOn(values)
	if err != nil {
		return err
	}
	own, err := c.Tx.BlocksOf(customerIDs)
	if err != nil {
		return err
	}
	given := slices.DeleteFunc(onValues, func(block *models.Block) bool { return block.CustomerID != "" })
	forgotten := slices.Concat(given, own)
	for _, block := range forgotten {
		block.Text, block.OrderID, block.Decision.Reason = "", 0, ""
	}
	return c.Tx.PutBlocks(forgotten)
}
