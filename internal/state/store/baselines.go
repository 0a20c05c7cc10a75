package store

import (
	"crypto/sha256"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

// NormsState says which norms are stored, and whether the orders still give them.
type NormsState struct {
	// Digest names the stored table. It is empty while the shop has sold too little to have one.
	Digest string         `cbor:"1,keyasint,omitempty"`
	Week   baselines.Week `cbor:"2,keyasint,omitempty"`
	MadeAt time.Time      `cbor:"3,keyasint,omitzero"`
	// Edits goes up with each change to what a past edition rests on. The table has those up to EditsSeen.
	Edits     int64 `cbor:"4,keyasint,omitempty"`
	EditsSeen int64 `cbor:"5,keyasint,omitempty"`
}

// The table is cut into documents, since a large shop's would not fit one packet.
const normsParts = "goodfaith_meta WHERE name BETWEEN 'norms 0000' AND 'norms 9999'"

// PackedNorms is a table that is ready to be stored. The zero value stands for none.
type PackedNorms struct {
	Table  *baselines.Table
	Digest string
	body   []byte
}

// PackNorms encodes and names a table.
func PackNorms(table *baselines.Table) PackedNorms {
	if !table.HasEnoughData() {
		return PackedNorms{}
	}
	body := encode(table)
	return PackedNorms{table, digestOf(body), body}
}

func digestOf(body []byte) string {
	sum := sha256.Sum256(body)
	return fmt.Sprintf("%x", sum[:12])
}

// PutNorms replaces the stored table.
func (tx Tx) PutNorms(packed PackedNorms) error {
	if err := tx.revise(baselinesPart); err != nil {
		return err
	}
	if err := tx.db.Exec("DELETE FROM " + normsParts).Error; err != nil {
		return err
	}
	for i, part := range slices.Collect(slices.Chunk(packed.body, bytesPerInsert)) {
		if err := upsert(tx, []metaRow{{fmt.Sprintf("norms %04d", i), part}}); err != nil {
			return err
		}
	}
	return nil
}

// baselines reads the stored table, or returns nil if there is none.
func (v View) baselines() (*baselines.Table, error) {
	var body []byte
	err := each(v.db.Raw("SELECT body FROM "+normsParts+" ORDER BY name"), func(rows *sql.Rows) error {
		var part sql.RawBytes
		err := rows.Scan(&part)
		body = append(body, part...)
		return err
	})
	if err != nil || len(body) == 0 {
		return nil, err
	}
	return decode[baselines.Table](body)
}

// OrdersAfter loads a bounded number of the orders above an id, in order.
func (v View) OrdersAfter(after int64) ([]*models.Order, error) {
	const perRead = 1000
	return all[models.Order](v.db.Model(&orderRow{}).Where("id > ?", after).Order("id").Limit(perRead))
}
