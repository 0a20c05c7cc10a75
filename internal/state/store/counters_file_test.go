package store

import "testing"

func TestCountersThatFailedToPrepareAreTriedAgain(t *testing.T) {
	s, err := OpenSQLite(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	open := untilItWorks(func() (*counterDB, error) { return prepareCounters(s.writes) })
	for try := range 2 {
		if db, err := open(); db != nil || err == nil {
			t.Errorf("try %d on a closed database gave %v and the error %v", try, db, err)
		}
	}
}
