package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostBlocks = 500_000

// Terms says who blocks a value, why, and for how long. Until is zero for a permanent block.
type Terms struct {
	By     models.Actor
	Reason string
	Until  time.Time
}

// AddBlock blocks a value. If it is blocked already, the block keeps its end and its reason unless new ones are given.
func (c *Change) AddBlock(value blocks.Value, terms Terms) (*models.Block, error) {
	added, standing, err := c.addBlocks([]blocks.Value{value}, terms)
	if err != nil {
		return nil, err
	}
	if len(added) > 0 {
		return added[0], c.auditBlock(terms.By, "BLOCK_ADDED", nil, added[0])
	}
	if terms.Until.IsZero() {
		terms.Until = standing[0].Until
	}
	return c.changeBlock(standing[0], terms)
}

// ImportBlocks blocks distinct values, and returns how many are new. It does not change existing blocks.
func (c *Change) ImportBlocks(values []blocks.Value, terms Terms) (int, error) {
	added, _, err := c.addBlocks(values, terms)
	if err != nil || len(added) == 0 {
		return 0, err
	}
	count := models.FieldChange{Field: "added", After: strconv.Itoa(len(added))}
	return len(added), c.Tx.Audit(c.Now, terms.By, "BLOCKS_IMPORTED", string(added[0].Kind), count)
}

func (c *Change) addBlocks(values []blocks.Value, terms Terms) (added, standing []*models.Block, err error) {
	decision, err := c.decideTerms(terms)
	if err != nil {
		return nil, nil, err
	}
	keys := make([]models.Fingerprint, len(values))
	for i, value := range values {
		keys[i] = value.Fingerprint
	}
	standing, err = c.Tx.BlocksOn(keys)
	if err != nil {
		return nil, nil, err
	}
	standing = slices.DeleteFunc(standing, func(b *models.Block) bool { return b.CustomerID != "" || b.Ended(c.Now) })
	blocked := make(map[models.Fingerprint]bool, len(standing))
	for _, block := range standing {
		blocked[block.Value] = true
	}
	for _, value := range values {
		if !blocked[value.Fingerprint] {
			added = append(added, &models.Block{
				Kind: value.Kind, Value: value.Fingerprint, Text: value.Text, Decision: *decision, Until: terms.Until,
			})
		}
	}
	return added, standing, c.putNewBlocks(added)
}

func (c *Change) decideTerms(terms Terms) (*models.Decision, error) {
	if !terms.Until.IsZero() && terms.Until.Unix() <= c.Now.Unix() {
		return nil, models.Invalid("until", "is %s, which has passed", terms.Until.UTC().Format(time.RFC3339))
	}
	return c.Decide(terms.By, terms.Reason)
}

func (c *Change) putNewBlocks(added []*models.Block) error {
	if len(added) == 0 {
		return nil
	}
	for _, block := range added {
		block.ID = c.NextID("blocks")
	}
	if c.LastID("blocks") > mostBlocks { // fewer ids than that cannot exceed the limit
		total, err := c.Tx.CountBlocks(store.BlockFilter{}, c.Now)
		if err != nil {
			return err
		}
		if total+len(added) > mostBlocks {
			return models.Errorf(models.CodeLimitExceeded, "value",
				"%d values are blocked already, and the limit is %d", total, mostBlocks)
		}
	}
	return c.Tx.PutBlocks(added)
}

// Block loads a block that is in force, and fails if there is none.
func (c *Change) Block(id int64) (*models.Block, error) {
	found, err := c.Tx.BlocksByID([]int64{id})
	if err != nil {
		return nil, err
	}
	if len(found) == 0 || found[0].Ended(c.Now) {
		return nil, models.Errorf(models.CodeNotFound, "id", "no block in force has the id %d", id)
	}
	return found[0], nil
}

// SetBlockEnd gives a block an end date, or takes it away with the zero time.
func (c *Change) SetBlockEnd(id int64, until time.Time, by models.Actor) (*models.Block, error) {
	block, err := c.Block(id)
	if err != nil {
		return nil, err
	}
	return c.changeBlock(block, Terms{By: by, Until: until})
}

func (c *Change) changeBlock(before *models.Block, terms Terms) (*models.Block, error) {
	decision, err := c.decideTerms(terms)
	if err != nil {
		return nil, err
	}
	after := *before
	after.Until, after.Decision.Reason = terms.Until, cmp.Or(decision.Reason, before.Decision.Reason)
	if err := c.Tx.PutBlocks([]*models.Block{&after}); err != nil {
		return nil, err
	}
	return &after, c.auditBlock(terms.By, "BLOCK_CHANGED", before, &after)
}

// RemoveBlock lifts the block on one value.
func (c *Change) RemoveBlock(id int64, by models.Actor) error {
	block, err := c.Block(id)
	if err != nil {
		return err
	}
	if err := c.Tx.DeleteBlocks([]int64{id}); err != nil {
		return err
	}
	return c.auditBlock(by, "BLOCK_REMOVED", block, nil)
}

// auditBlock names no value that is a person's, since the audit log outlives an erasure.
func (c *Change) auditBlock(by models.Actor, action string, before, after *models.Block) error {
	describe := func(block *models.Block) string {
		if block == nil {
			return ""
		}
		text := string(block.Kind)
		if block.Kind == models.BlockIPRange || block.Kind == models.BlockEmailDomain {
			text += " " + block.Text
		}
		if !block.Until.IsZero() {
			text += " until " + block.Until.UTC().Format(time.RFC3339)
		}
		return text
	}
	change := models.FieldChange{Field: "block", Before: describe(before), After: describe(after)}
	return c.Tx.Audit(c.Now, by, action, strconv.FormatInt(cmp.Or(after, before).ID, 10), change)
}

// BlockCustomers blocks customers, and also their current values of some kinds. Values that they enter later are not
// blocked, since anybody can check out with a blocked email and a victim's address.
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
	added, err := c.newValueBlocks(ids, also, *decision)
	if err != nil {
		return err
	}
	if err := c.putNewBlocks(added); err != nil {
		return err
	}
	return c.auditValuesOfCustomers(by, "BLOCK_EXTENDED", added)
}

func (c *Change) newValueBlocks(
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

// liftValueBlocks lifts the value blocks that were created by blocking some customers.
func (c *Change) liftValueBlocks(ids []string, by models.Actor) error {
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

// forgetBlockedValues removes everything but the fingerprint from the blocks on some orders' values, and from the value
// blocks of some customers.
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
