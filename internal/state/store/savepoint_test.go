package store_test

import (
	"context"
	"errors"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
)

func TestTentativeWorkIsTakenBackAloneUnlessTheDatabaseFailed(t *testing.T) {
	state := storetest.Open(t)

	tagThenFail := func(tx store.Tx, tag string, failure error) (fault, err error) {
		return tx.Tentatively(func() error {
			kit.Must(t, tx.AddTags([]store.Tag{{CustomerID: "ab", Tag: tag}}))
			return failure
		})
	}
	broken := errors.New("broken")
	kit.Must(t, state.Update(t.Context(), func(tx store.Tx) error {
		for tag, failure := range map[string]error{"kept": nil, "taken back": broken} {
			if fault, err := tagThenFail(tx, tag, failure); err != nil || !errors.Is(fault, failure) {
				t.Errorf("%s: the fault is %v and the error %v", tag, fault, err)
			}
		}
		return nil
	}))
	err := state.Update(t.Context(), func(tx store.Tx) error {
		_, err := tagThenFail(tx, "cut short", context.DeadlineExceeded)
		return err
	})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("an outage gave %v", err)
	}
	tags, err := state.View(t.Context()).TagsOf([]string{"ab"})
	kit.Must(t, err)
	kit.Equal(t, tags["ab"], []string{"kept"})
}
