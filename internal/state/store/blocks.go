package store

import (
	"database/sql"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

const blocksTable = "goodfaith_blocks"

type blockRow struct {
	ID          int64 `gorm:"primaryKey;autoIncrement:false"`
	Fingerprint int64
	Kind        string
	CustomerID  string
	EndsAt      int64
	Search      string
	Body        []byte
}

func (blockRow) TableName() string { return blocksTable }

func (r *blockRow) appendValues(values []any) []any {
	return append(values, r.ID, r.Fingerprint, r.Kind, r.CustomerID, r.EndsAt, r.Search, r.Body)
}

// searchedValue leaves out spacing and punctuation, so that a phone is found however it is typed.
func searchedValue(text string) string { return strings.Join(identity.Words(text), "") }

func (tx Tx) PutBlocks(blocks []*models.Block) error {
	rows, ids := make([]blockRow, len(blocks)), make([]int64, len(blocks))
	for i, b := range blocks {
		ids[i] = b.ID
		rows[i] = blockRow{
			b.ID, int64(b.Value), string(b.Kind), b.CustomerID, unix(b.Until), searchedValue(b.Text), encode(b),
		}
	}
	if err := tx.DeleteBlocks(ids); err != nil {
		return err
	}
	return load(tx, rows)
}

func (tx Tx) DeleteBlocks(ids []int64) error {
	if len(ids) == 0 {
		return nil
	}
	if err := tx.revise(blocksPart); err != nil {
		return err
	}
	return deleteIn(tx, blocksTable, "id", ids)
}

// BlocksOn loads the blocks on some values, including blocks that have ended.
func (v View) BlocksOn(values []models.Fingerprint) ([]*models.Block, error) {
	return allIn[models.Block](v, blocksTable, "fingerprint", numbers(values))
}

func (v View) BlocksByID(ids []int64) ([]*models.Block, error) {
	return allIn[models.Block](v, blocksTable, "id", ids)
}

// BlocksOf loads the value blocks that were created by blocking some customers.
func (v View) BlocksOf(customerIDs []string) ([]*models.Block, error) {
	return allIn[models.Block](v, blocksTable, "customer_id", customerIDs)
}

func (v View) HasBlocks() (bool, error) {
	ids, err := pluck[int64](v.db.Model(&blockRow{}).Limit(1), "id")
	return len(ids) > 0, err
}

// BlockIndex knows which values are blocked, so that a checkout reads the blocks table only when it meets a block.
type BlockIndex struct {
	values  []models.Fingerprint // sorted, with one entry for each block
	through int64                // the id of the last block
}

// Has reports whether a value has a block, which may have ended.
func (x BlockIndex) Has(value models.Fingerprint) bool {
	_, found := slices.BinarySearch(x.values, value)
	return found
}

// updated reads only the new blocks, unless one has been removed. It relies on ids that rise in the order of their
// commits, and on a block never changing its value.
func (x BlockIndex) updated(v View) (BlockIndex, error) {
	kept, err := count(v.db.Model(&blockRow{}).Where("id <= ?", x.through))
	if err != nil {
		return x, err
	}
	if kept != len(x.values) {
		x = BlockIndex{}
	}
	x.values = slices.Clone(x.values)
	err = v.eachPrepared("SELECT id, fingerprint FROM goodfaith_blocks WHERE id > ?", func(rows *sql.Rows) error {
		var id, value int64
		err := rows.Scan(&id, &value)
		x.through = max(x.through, id)
		x.values = append(x.values, models.Fingerprint(value))
		return err
	}, x.through)
	slices.Sort(x.values)
	return x, err
}

// BlockFilter picks the blocks that are in force. A zero field does not narrow the choice.
type BlockFilter struct {
	Kinds      []models.BlockKind
	Search     *string
	CustomerID *string
}

func (v View) filterBlocks(f BlockFilter, now time.Time) *gorm.DB {
	query := v.db.Model(&blockRow{}).Where("NOT (ends_at > 0 AND ends_at <= ?)", now.Unix())
	query = whereSet(query, "customer_id = ?", f.CustomerID)
	if len(f.Kinds) > 0 {
		query = query.Where("kind IN ?", f.Kinds)
	}
	if f.Search != nil {
		query = query.Where("search LIKE ? ESCAPE '!'", containing(searchedValue(*f.Search)))
	}
	return query
}

// Blocks lists blocks, newest first, from below an id unless that is 0.
func (v View) Blocks(f BlockFilter, now time.Time, before int64, limit int) ([]*models.Block, error) {
	return all[models.Block](newestFirst(v.filterBlocks(f, now), before, limit))
}

func (v View) CountBlocks(f BlockFilter, now time.Time) (int, error) {
	return count(v.filterBlocks(f, now))
}

// EndedBlocks selects the blocks that ended before a moment.
func EndedBlocks(before time.Time) Surplus {
	return surplus(blocksTable, "ends_at > 0 AND ends_at < ?", before.Unix())
}
