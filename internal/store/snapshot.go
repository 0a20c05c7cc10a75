package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// Snapshot writes the embedded state, as it stands at one moment, to a new file. Writers go on meanwhile.
func (s *Store) Snapshot(ctx context.Context, path string) error {
	db, err := s.attach(s.openFile(s.name, 1, ""))
	if err == nil {
		err = db.WithContext(ctx).Exec("VACUUM INTO ?", path).Error
	}
	if err != nil {
		return fmt.Errorf("cannot copy the state: %w", err)
	}
	return nil
}

// CheckIntegrity reads the whole of the embedded state, and reports any damage.
func (s *Store) CheckIntegrity(ctx context.Context) error {
	var verdict string
	if err := s.reads.WithContext(ctx).Raw("PRAGMA quick_check(1)").Scan(&verdict).Error; err != nil || verdict != "ok" {
		return fmt.Errorf("the state is damaged: %w", cmp.Or(err, errors.New(verdict)))
	}
	return nil
}
