package store

import (
	"context"
	"errors"
	"strings"
	"testing"
)

func TestOnlyAnExpendableTransactionIsLeftUnsynced(t *testing.T) {
	const normal, full = 1, 2
	s, err := OpenSQLite(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	for i, c := range []struct {
		ctx     context.Context //nolint:containedctx // it is the case
		outcome error
		want    int
	}{
		{t.Context(), nil, full},
		{Expendable(t.Context()), nil, normal},
		{t.Context(), nil, full},
		{Expendable(t.Context()), errors.New("failed"), normal},
		{t.Context(), nil, full},
	} {
		var level int
		err := s.Update(c.ctx, func(tx Tx) error { return errors.Join(tx.db.Raw("PRAGMA synchronous").Scan(&level).Error, c.outcome) })
		if level != c.want || !errors.Is(err, c.outcome) {
			t.Errorf("transaction %d: level %d and error %v, want %d and %v", i, level, err, c.want, c.outcome)
		}
	}
}

func TestAFullDiskIsReportedWithTheFilesName(t *testing.T) {
	s, err := OpenSQLite(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	err = s.Update(t.Context(), func(tx Tx) error {
		return tx.db.Exec("PRAGMA max_page_count = 2; CREATE TABLE large AS SELECT zeroblob(100000)").Error
	})
	if err == nil || !strings.Contains(err.Error(), FileName+" (database or disk is full") {
		t.Errorf("got %v", err)
	}
}
