package store

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/models"
)

type metaRow struct {
	Name string `gorm:"primaryKey"`
	Body []byte
}

func (metaRow) TableName() string { return "goodfaith_meta" }

// Document reads one named value, and gives the zero value if it was never written.
func Document[T any](v View, name string) (value T, err error) {
	keep := bodies(func(stored *T) { value = *stored })
	err = v.eachPrepared("SELECT body FROM goodfaith_meta WHERE name = ?", keep, name)
	return value, err
}

// PutDocument replaces one named value.
func (tx Tx) PutDocument(name string, value any) error {
	return upsert(tx, []metaRow{{name, encode(value)}})
}

// KeyCheck identifies the secret key that the state was made with. It is empty in a new state.
func (v View) KeyCheck() (string, error) { return Document[string](v, "key_check") }

// PutKeyCheck ties the state to a secret key.
func (tx Tx) PutKeyCheck(check string) error { return tx.PutDocument("key_check", check) }

// Shop gives the facts about the shop as they were last read.
func (v View) Shop() (models.Shop, error) { return Document[models.Shop](v, "shop") }

// PutShop replaces the facts about the shop.
func (tx Tx) PutShop(shop models.Shop) error {
	if err := tx.revise(settingsPart); err != nil {
		return err
	}
	return tx.PutDocument("shop", shop)
}

// Context is the one under which the view reads.
func (v View) Context() context.Context { return v.db.Statement.Context }

// DeleteDocument removes one named value.
func (tx Tx) DeleteDocument(name string) error {
	return tx.db.Exec("DELETE FROM goodfaith_meta WHERE name = ?", name).Error
}

// Switches are the two emergency stops. Each is nil while it is off, and a freeze may have ended.
type Switches struct {
	AutomationPause *models.Decision `cbor:"21,keyasint,omitempty"`
	Freeze          *models.Freeze   `cbor:"22,keyasint,omitempty"`
}

// Switches reads the emergency stops.
func (v View) Switches() (Switches, error) { return Document[Switches](v, "switches") }

// PutSwitches replaces the emergency stops.
func (tx Tx) PutSwitches(switches Switches) error {
	if err := tx.revise(switchesPart); err != nil {
		return err
	}
	return tx.PutDocument("switches", switches)
}
