package store

import (
	"bytes"
	"database/sql"
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Progress says how far Goodfaith has followed the shop and the settings. The cbor numbers 19 to 22 are retired:
// format 9 kept the sequences, the totals and the switches here.
type Progress struct {
	// Revision goes up whenever stored orders change. What was read from the shop is written only if the revision is
	// still the one from before the read, so that a slow reader never puts old data over new.
	Revision int64         `cbor:"1,keyasint"`
	Cursor   models.Cursor `cbor:"2,keyasint"`

	ImportTotal   int       `cbor:"3,keyasint"`
	ImportCopied  int       `cbor:"18,keyasint"` // the percentage of the shop's rows that the first import has read
	ImportThrough int64     `cbor:"4,keyasint"`  // the last order id that the first import has stored
	ImportRead    bool      `cbor:"5,keyasint"`  // it has stored all orders
	ImportedAt    time.Time `cbor:"6,keyasint"`  // it has also scored them
	// ImportSettings is the version of the settings under which the time before the import is reconstructed.
	ImportSettings int64 `cbor:"7,keyasint"`

	Rescore *RescoreRun `cbor:"8,keyasint,omitempty"`

	SyncedAt     time.Time `cbor:"9,keyasint"`
	ComparedAt   time.Time `cbor:"10,keyasint"`
	Failure      string    `cbor:"11,keyasint,omitempty"`
	FailingSince time.Time `cbor:"12,keyasint"`
	// CompareFailure is kept apart, so that a poll which succeeds does not hide it.
	CompareFailure string `cbor:"17,keyasint,omitempty"`
	// Vanished is the number of missing orders that a comparison was too wary to remove.
	Vanished int `cbor:"13,keyasint,omitempty"`

	Orders    int `cbor:"14,keyasint"`
	Customers int `cbor:"15,keyasint"`
	// Currencies counts the orders by their currency and by the currency that their own rate converts to, if any.
	Currencies map[string]map[string]int `cbor:"16,keyasint,omitempty"`

	Norms NormsState `cbor:"50,keyasint,omitzero"`

	// Reading is the CurrentReading under which the orders were stored. UpgradedThrough is the last order id that an
	// upgrade has read again.
	Reading         int             `cbor:"30,keyasint,omitempty"`
	UpgradedThrough int64           `cbor:"31,keyasint,omitempty"`
	Census          statuses.Census `cbor:"32,keyasint,omitzero"`
	// ImportRun is the latest orders that looked imported, and LastImport the latest that were taken to be.
	ImportRun  models.ImportRun `cbor:"33,keyasint,omitzero"`
	LastImport models.ImportRun `cbor:"34,keyasint,omitzero"`

	// AwaitingLines has the new orders that are not announced yet, each with the end of its wait.
	AwaitingLines map[int64]time.Time `cbor:"35,keyasint,omitempty"`
	// OwnFailure is why polls fail where that is not the shop's doing, and Stuck why single orders do.
	OwnFailure string           `cbor:"36,keyasint,omitempty"`
	Stuck      map[int64]string `cbor:"37,keyasint,omitempty"`
}

// RescoreRun is a rescoring of every customer, in the order of their ids, that is under way.
type RescoreRun struct {
	Cause   models.Cause `cbor:"1,keyasint"`
	Through string       `cbor:"2,keyasint"`
	Orders  int          `cbor:"3,keyasint"` // how many orders those customers have
	// Relink is set when the settings that decide who is linked have changed.
	Relink bool  `cbor:"4,keyasint,omitempty"`
	Stage  Stage `cbor:"5,keyasint,omitempty"`
}

// Stage is the part of the work that a run does. An ordinary run does all of it at once.
type Stage int

// The stages of the first import's scoring.
const (
	StageUnlinked Stage = iota + 1
	StageLinking
)

// Imported reports whether the first import is done.
func (p Progress) Imported() bool { return !p.ImportedAt.IsZero() }

// CurrentReading goes up in a release that reads more from the shop's orders than the one before.
const CurrentReading = 1

// Outdated reports whether the orders were stored by an earlier release, and have yet to be read again.
func (p Progress) Outdated() bool { return p.Imported() && p.Reading < CurrentReading }

// Progress reads how far the state has come.
func (v View) Progress() (Progress, error) { return Document[Progress](v, "progress") }

// Sequences has the last id that was given to each kind of thing, so that things can refer to each other before they
// are written.
type Sequences struct {
	LastIDs map[string]int64 `cbor:"19,keyasint,omitempty"`
}

// Totals are the running counts behind the metrics. All replicas add to them.
type Totals struct {
	Counts struct {
		Firings          int64 `cbor:"rule_firings,omitempty"`
		FailedAttempts   int64 `cbor:"failed_attempts,omitempty"`
		FailedDeliveries int64 `cbor:"failed_deliveries,omitempty"`
	} `cbor:"19,keyasint"`
}

// Totals reads the running counts.
func (v View) Totals() (Totals, error) { return Document[Totals](v, "totals") }

// Track reads the progress, the sequences and the totals. The function that it returns writes back those that the
// caller has changed.
func (tx Tx) Track(progress *Progress, sequences *Sequences, totals *Totals) (save func() error, err error) {
	documents := map[string]any{"progress": progress, "sequences": sequences, "totals": totals}
	const query = "SELECT name, body FROM goodfaith_meta WHERE name IN ('progress', 'sequences', 'totals')"
	err = tx.eachPrepared(query, func(rows *sql.Rows) error {
		var name string
		var body sql.RawBytes
		if err := rows.Scan(&name, &body); err != nil {
			return err
		}
		return decodeInto(body, documents[name])
	})
	if err != nil {
		return nil, fmt.Errorf("read the progress: %w", err)
	}
	before := map[string][]byte{}
	for name, value := range documents {
		before[name] = encode(value)
	}
	return func() error {
		var changed []metaRow
		for name, value := range documents {
			if body := encode(value); !bytes.Equal(body, before[name]) {
				changed = append(changed, metaRow{name, body})
			}
		}
		return upsert(tx, changed)
	}, nil
}
