package ledger

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostBlocks = 500_000

// Terms are those under which values are blocked. Until is zero for no end.
type Terms struct {
	By     models.Actor
	Reason string
	Until  time.Time
}

// AddBlock blocks a value. If it is blocked already, the block gets the new end, and the new reason if there is one.
func (c *Change) AddBlock(value blocks.Value, terms Terms) (*models.Block, error) {
	added, standing, err := c.addBlocks([]blocks.Value{value}, terms)
	if err != nil {
		return nil, err
	}
	if len(added) > 0 {
		return added[0], c.auditBlock(terms.By, "BLOCK_ADDED", nil, added[0])
	}
	return c.changeBlock(standing[0], terms)
}

// ImportBlocks blocks values, each given once, and says how many are new. It leaves standing blocks as they are.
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
	if c.LastID("blocks") > mostBlocks { // until then, they need no counting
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
