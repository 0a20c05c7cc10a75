package store_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestATransactionIsSeenOnlyOnceItCommits(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		text := func(view store.View) string { return kit.Checked(store.Document[string](view, "note"))(t) }
		broken := errors.New("broken")
		for _, c := range []struct {
			outcome error
			want    string
		}{{broken, ""}, {nil, "written"}} {
			err := d.state.Update(t.Context(), func(tx store.Tx) error {
				kit.Must(t, tx.PutDocument("note", "written"))
				kit.Equal(t, []string{text(tx.View), text(d.View)}, []string{"written", ""})
				return c.outcome
			})
			kit.Equal(t, errors.Is(err, c.outcome), true)
			kit.Equal(t, text(d.View), c.want)
		}
		d.write(func(tx store.Tx) error { return tx.DeleteDocument("note") })
		kit.Equal(t, text(d.View), "")
	})
}

func TestWritersOnSeveralReplicasLoseNoUpdate(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		const writers, turns = 4, 10
		increment := func(tx store.Tx) error {
			total, err := store.Document[int](tx.View, "total")
			if err != nil {
				return err
			}
			return tx.PutDocument("total", total+1)
		}
		replicas := []*store.Store{d.state, kit.OpenState(t, d.config)}
		var writing sync.WaitGroup
		for writer := range writers {
			writing.Go(func() {
				for range turns {
					if err := replicas[writer%2].Update(t.Context(), increment); err != nil {
						t.Error(err)
					}
				}
			})
		}
		writing.Wait()
		kit.Equal(t, kit.Checked(store.Document[int](d.View, "total"))(t), writers*turns)
	})
}

func TestWorkDoesNotRunBehindAFenceOrAfterItsContext(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		runs, fenced := 0, errors.New("fenced off")
		work := func(store.Tx) error {
			runs++
			return nil
		}
		for _, verdict := range []error{fenced, nil} {
			err := d.state.Update(store.WithFence(t.Context(), func(store.View) error { return verdict }), work)
			kit.Equal(t, errors.Is(err, verdict), true)
		}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		kit.Equal(t, store.IsOutage(d.state.Update(ended, work)), true)
		kit.Equal(t, runs, 1)
	})
}

func TestAStatementThatFailsInTentativeWorkIsTakenBackAlone(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		tag := func(tx store.Tx, tags ...string) error {
			return tx.AddTags(mapped(tags, func(tag string) store.Tag { return store.Tag{CustomerID: ann, Tag: tag} }))
		}
		d.write(func(tx store.Tx) error {
			kit.Must(t, tag(tx, "before"))
			fault, err := tx.Tentatively(func() error { return tag(tx, "beside a duplicate", "before") })
			kit.Must(t, err)
			kit.Equal(t, fault != nil && !store.IsOutage(fault), true)
			return tag(tx, "after")
		})
		kit.Equal(t, kit.Checked(d.TagsOf([]string{ann}))(t)[ann], []string{"after", "before"})
	})
}

func TestTheProgressSequencesAndTotalsAreWrittenBack(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		for turn := range int64(2) {
			d.write(func(tx store.Tx) error {
				var progress store.Progress
				var sequences store.Sequences
				var totals store.Totals
				save := kit.Checked(tx.Track(&progress, &sequences, &totals))(t)
				kit.Equal(t, sequences.LastIDs["job"], turn)
				progress.Orders += 3
				sequences.LastIDs = map[string]int64{"job": turn + 1}
				totals.Counts.Firings += 5
				return save()
			})
		}
		kit.Equal(t, kit.Checked(d.Progress())(t).Orders, 6)
		kit.Equal(t, kit.Checked(d.Totals())(t).Counts.Firings, 10)
	})
}

func TestEveryVersionOfTheSettingsIsKept(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		for version := range 2 {
			settings := models.DefaultSettings()
			settings.MinimumOrders = 10 + version
			d.write(func(tx store.Tx) error { return tx.AddSettings(int64(version+1), settings) })
		}
		for asked, want := range map[int64][2]int{0: {0, 3}, 1: {1, 10}, 2: {2, 11}, 9: {2, 11}} {
			settings, version, err := d.SettingsAt(asked)
			kit.Must(t, err)
			kit.Equal(t, [2]int{int(version), settings.MinimumOrders}, want)
		}
	})
}

func TestADamagedBodyIsReportedAsSuch(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		d.write(func(tx store.Tx) error { return tx.PutHold(&models.Hold{ID: 1}) })
		kit.RunOnState(t, d.config, "UPDATE goodfaith_holds SET body = 'damaged'")
		_, err := d.Hold(1)
		kit.Equal(t, []bool{errors.Is(err, store.ErrDamaged), store.IsOutage(err)}, []bool{true, false})
	})
}
