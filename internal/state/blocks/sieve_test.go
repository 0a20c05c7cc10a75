package blocks

import (
	"errors"
	"slices"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// stateWithBlocks blocks the values from 1 to a number, each under that id.
func stateWithBlocks(t *testing.T, count int64) store.View {
	t.Helper()
	state := storetest.Open(t)
	var all []*models.Block
	for id := int64(1); id <= count; id++ {
		all = append(all, &models.Block{ID: id, Value: models.Fingerprint(id), Kind: models.BlockPhone})
	}
	if err := state.Update(t.Context(), func(tx store.Tx) error { return tx.PutBlocks(all) }); err != nil {
		t.Fatal(err)
	}
	return state.View(t.Context())
}

func TestASieveDropsKeysOnlyOnceItHasEveryBlock(t *testing.T) {
	t.Parallel()
	const last = 3 * blocksPerStep
	view := stateWithBlocks(t, last)
	keys := []models.Fingerprint{1, last, last + 1}

	var behind, filled Sieve
	fromBehind, behindErr := behind.sift(view, slices.Clone(keys), last)
	fillErr := filled.Fill(view, func() {})
	fromFilled, filledErr := filled.sift(view, slices.Clone(keys), last)
	if err := errors.Join(behindErr, fillErr, filledErr); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(fromBehind, keys) || !slices.Equal(fromFilled, keys[:2]) {
		t.Errorf("of %v, a sieve that is behind keeps %v, and a filled one %v", keys, fromBehind, fromFilled)
	}
}
