package store

import "context"

// Context is the one under which the view reads.
func (v View) Context() context.Context { return v.db.Statement.Context }

// DeleteDocument removes one named value.
func (tx Tx) DeleteDocument(name string) error {
	return tx.db.Exec("DELETE FROM goodfaith_meta WHERE name = ?", name).Error
}
