package store

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
)

// CopyTo writes the embedded state, as it stands at one moment, to a new file. Writers go on meanwhile.
func (s *Store) CopyTo(ctx context.Context, path string) error {
	db, err := s.attach(s.openFile(s.name, 1, ""))
	if err == nil {
		err = db.WithContext(ctx).Exec("VACUUM INTO ?", path).Error
	}
	if err != nil {
		return fmt.Errorf("cannot copy the state: %w", err)
	}
	return nil
}

// CheckIntegrity reads the whole embedded database, and reports any damage.
func (s *Store) CheckIntegrity(ctx context.Context) error {
	if err := quickCheck(s.reads.WithContext(ctx)); err != nil {
		return fmt.Errorf("the state is damaged: %w", err)
	}
	return nil
}

func quickCheck(db *gorm.DB) error {
	var verdict string
	if err := db.Raw("PRAGMA quick_check(1)").Scan(&verdict).Error; err != nil || verdict == "ok" {
		return err
	}
	return errors.New(verdict)
}

// FoldLogAside folds SQLite's log into the file after commits, until stop is called. The writer otherwise does that
// itself, and during an import would keep both cores waiting for the disk.
func (s *Store) FoldLogAside(ctx context.Context, committed *background.Signal) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var folding sync.WaitGroup
	folding.Go(func() {
		for s.embedded {
			select {
			case <-committed.Next():
				s.reads.WithContext(ctx).Exec("PRAGMA wal_checkpoint(PASSIVE)") // what fails here is left to the writer
			case <-ctx.Done():
				return
			}
		}
	})
	return func() { cancel(); folding.Wait() }
}
