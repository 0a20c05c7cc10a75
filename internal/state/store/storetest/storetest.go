// Package storetest gives tests a bare state. It is apart from testkit, which most packages' own tests cannot import.
package storetest

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Open gives an empty, migrated embedded state that is closed when the test ends.
func Open(t testing.TB) *store.Store {
	t.Helper()
	state, err := store.OpenSQLite(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := state.Close(); err != nil {
			t.Error(err)
		}
	})
	if err := state.Migrate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return state
}
