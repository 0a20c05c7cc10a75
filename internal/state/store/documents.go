package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

type metaRow struct {
	Name string `gorm:"primaryKey"`
	Body []byte
}

func (metaRow) TableName() string { return "goodfaith_meta" }

// Document reads one named value, and returns the zero value if it was never written.
func Document[T any](v View, name string) (value T, err error) {
	keep := bodies(func(stored *T) { value = *stored })
	err = v.eachPrepared("SELECT body FROM goodfaith_meta WHERE name = ?", keep, name)
	return value, err
}

func (tx Tx) PutDocument(name string, value any) error {
	return upsert(tx, []metaRow{{name, encode(value)}})
}

// KeyCheck identifies the secret key that the database was created with. It is empty in a new database.
func (v View) KeyCheck() (string, error) { return Document[string](v, "key_check") }

// PutKeyCheck ties the database to a secret key.
func (tx Tx) PutKeyCheck(check string) error { return tx.PutDocument("key_check", check) }

// Shop returns the facts about the shop as they were last read.
func (v View) Shop() (models.Shop, error) { return Document[models.Shop](v, "shop") }

func (tx Tx) PutShop(shop models.Shop) error {
	if err := tx.revise(settingsPart); err != nil {
		return err
	}
	return tx.PutDocument("shop", shop)
}

func (v View) Context() context.Context { return v.db.Statement.Context }

func (tx Tx) DeleteDocument(name string) error {
	return tx.db.Exec("DELETE FROM goodfaith_meta WHERE name = ?", name).Error
}

// Switches are the two emergency stops. Each is nil while it is off, and a freeze may have ended.
type Switches struct {
	AutomationPause *models.Decision `cbor:"21,keyasint,omitempty"`
	Freeze          *models.Freeze   `cbor:"22,keyasint,omitempty"`
	// PastFreezes are the last few freezes before Freeze, oldest first. An order can be read after its freeze has ended.
	PastFreezes []models.Freeze `cbor:"40,keyasint,omitempty"`
}

// FrozenAt reports whether the checkout was frozen at a recent moment.
func (s Switches) FrozenAt(at time.Time) bool {
	covers := func(freeze models.Freeze) bool { return !at.Before(freeze.Decision.At) && at.Before(freeze.Until) }
	return (s.Freeze != nil && covers(*s.Freeze)) || slices.ContainsFunc(s.PastFreezes, covers)
}

func (v View) Switches() (Switches, error) { return Document[Switches](v, "switches") }

func (tx Tx) PutSwitches(switches Switches) error {
	if err := tx.revise(switchesPart); err != nil {
		return err
	}
	return tx.PutDocument("switches", switches)
}

type settingsRow struct {
	Version int64 `gorm:"primaryKey;autoIncrement:false"`
	Body    string
}

func (settingsRow) TableName() string { return "goodfaith_settings" }

// Settings returns the settings in force, and their version. Version 0 is the defaults.
func (v View) Settings() (models.Settings, int64, error) { return v.SettingsAt(math.MaxInt64) }

// SettingsAt returns the settings as they were at a version.
func (v View) SettingsAt(version int64) (models.Settings, int64, error) {
	var row settingsRow
	settings := models.DefaultSettings()
	err := v.db.Where("version <= ?", version).Order("version DESC").Limit(1).Find(&row).Error
	if err != nil || row.Version == 0 {
		return settings, 0, err
	}
	if err := json.Unmarshal([]byte(row.Body), &settings); err != nil {
		return settings, 0, fmt.Errorf("version %d of the settings is damaged: %w", row.Version, err)
	}
	return settings, row.Version, nil
}

func (tx Tx) AddSettings(version int64, settings models.Settings) error {
	if err := tx.revise(settingsPart); err != nil {
		return err
	}
	return tx.db.Create(&settingsRow{version, string(must(json.Marshal(settings)))}).Error
}

// BaselinesState says which baselines are stored, and whether they still match the orders.
type BaselinesState struct {
	// Digest names the stored table. It is empty while the shop has sold too little to have one.
	Digest string         `cbor:"1,keyasint,omitempty"`
	Week   baselines.Week `cbor:"2,keyasint,omitempty"`
	MadeAt time.Time      `cbor:"3,keyasint,omitzero"`
	// Edits counts the changes to the data behind a past week's baseline. The stored table includes the first
	// EditsSeen.
	Edits     int64 `cbor:"4,keyasint,omitempty"`
	EditsSeen int64 `cbor:"5,keyasint,omitempty"`
}

// The table is cut into documents, since a large shop's would not fit one packet.
const baselineDocuments = "goodfaith_meta WHERE name BETWEEN 'norms 0000' AND 'norms 9999'"

// PackedBaselines is a table that is ready to be stored. The zero value stands for none.
type PackedBaselines struct {
	Table  *baselines.Table
	Digest string
	body   []byte
}

// PackBaselines encodes a table of baselines and computes its digest.
func PackBaselines(table *baselines.Table) PackedBaselines {
	if !table.HasEnoughData() {
		return PackedBaselines{}
	}
	body := encode(table)
	sum := sha256.Sum256(body)
	return PackedBaselines{table, fmt.Sprintf("%x", sum[:12]), body}
}

func (tx Tx) PutBaselines(packed PackedBaselines) error {
	if err := tx.revise(baselinesPart); err != nil {
		return err
	}
	if err := tx.db.Exec("DELETE FROM " + baselineDocuments).Error; err != nil {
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
	var parts [][]byte
	err := each(v.db.Raw("SELECT body FROM "+baselineDocuments+" ORDER BY name"), collect(&parts))
	if err != nil || len(parts) == 0 {
		return nil, err
	}
	return decode[baselines.Table](slices.Concat(parts...))
}

// OrdersAfter loads a bounded number of the orders above an id, in order.
func (v View) OrdersAfter(after int64) ([]*models.Order, error) {
	const perRead = 1000
	return all[models.Order](v.db.Model(&orderRow{}).Where("id > ?", after).Order("id").Limit(perRead))
}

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
	ImportRead    bool      `cbor:"5,keyasint"`  // the first import has stored all orders
	ImportedAt    time.Time `cbor:"6,keyasint"`  // when the first import had also scored them
	// ImportSettings is the version of the settings under which the time before the import is reconstructed.
	ImportSettings int64 `cbor:"7,keyasint"`

	Rescore *RescoreRun `cbor:"8,keyasint,omitempty"`

	SyncedAt     time.Time `cbor:"9,keyasint"`
	ComparedAt   time.Time `cbor:"10,keyasint"`
	Failure      string    `cbor:"11,keyasint,omitempty"`
	FailingSince time.Time `cbor:"12,keyasint"`
	// CompareFailure is kept apart, so that a poll which succeeds does not hide it.
	CompareFailure string `cbor:"17,keyasint,omitempty"`
	// Vanished is the number of orders that a comparison found missing from the shop, but did not remove for safety.
	Vanished int `cbor:"13,keyasint,omitempty"`

	Orders    int `cbor:"14,keyasint"`
	Customers int `cbor:"15,keyasint"`
	// Currencies counts the orders by their currency and by the currency that their own rate converts to, if any.
	Currencies map[string]map[string]int `cbor:"16,keyasint,omitempty"`

	Baselines BaselinesState `cbor:"50,keyasint,omitzero"`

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
	// OwnFailure is why polls fail when the cause is in Goodfaith, and Stuck says why single orders cannot be stored.
	OwnFailure string           `cbor:"36,keyasint,omitempty"`
	Stuck      map[int64]string `cbor:"37,keyasint,omitempty"`

	// WentBackAt is when the shop last showed that it had gone back in time, as after a restore from a backup.
	// CompareSoon is set until a full comparison has found what else went back.
	WentBackAt  time.Time `cbor:"60,keyasint,omitzero"`
	CompareSoon bool      `cbor:"61,keyasint,omitempty"`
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

func (p Progress) Imported() bool { return !p.ImportedAt.IsZero() }

// CurrentReading goes up in a release that reads more from the shop's orders than the one before.
const CurrentReading = 1

// Outdated reports whether the orders were stored by an earlier release, and have yet to be read again.
func (p Progress) Outdated() bool { return p.Imported() && p.Reading < CurrentReading }

// Progress reads how far Goodfaith has followed the shop and the settings.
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
