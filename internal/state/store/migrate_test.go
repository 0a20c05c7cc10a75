package store_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestReplicasThatStartTogetherAllComeUp(t *testing.T) {
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		config := kit.NewState(t, kind)
		var replicas sync.WaitGroup
		for range 6 {
			replicas.Go(func() {
				state, err := config.Open(t.Context())
				if err == nil {
					err = errors.Join(state.Migrate(t.Context()), state.Close())
				}
				if err != nil {
					t.Error(err)
				}
			})
		}
		replicas.Wait()
		state, err := config.Open(t.Context())
		kit.Must(t, err)
		defer state.Close()
		version, err := state.Version(t.Context())
		kit.Must(t, err)
		kit.Equal(t, version, store.LatestVersion())
	})
}

func TestAnEmptyTableOfMigrationsRecovers(t *testing.T) {
	db := kit.NewDatabase(t)
	db.Run(t, `CREATE TABLE goodfaith_migrations (id SERIAL PRIMARY KEY, version_id BIGINT NOT NULL,
		is_applied BOOLEAN NOT NULL, tstamp TIMESTAMP NULL DEFAULT NOW())`)
	version, err := openReplica(t, app.StateConfig{DSN: db.DSN()}).Version(t.Context())
	kit.Must(t, err)
	kit.Equal(t, version, store.LatestVersion())
}

func TestTheSwitchesSequencesAndTotalsOfFormat9AreKept(t *testing.T) {
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		config := kit.NewState(t, kind)
		state := openReplica(t, config)
		pause := &models.Decision{By: "ann", At: kit.SampleTime}
		old := map[int]any{
			14: 335, 19: map[string]int64{"rule": 7, "rule_firings": 3, "failed_attempts": 2, "failed_deliveries": 1},
			21: pause, 22: models.Freeze{Until: kit.SampleTime},
		}
		kit.Must(t, state.Update(t.Context(), func(tx store.Tx) error { return tx.PutDocument("progress", old) }))
		kit.RunOnState(t, config, "DELETE FROM goodfaith_migrations WHERE version_id > 9")
		if kind == kit.SQLiteState { // MySQL's migrations can run twice
			kit.RunOnState(t, config, `DROP INDEX goodfaith_orders_hold_meta;
				DROP INDEX goodfaith_order_facts_removed_from;
				ALTER TABLE goodfaith_orders DROP COLUMN has_hold_meta;
				ALTER TABLE goodfaith_order_facts DROP COLUMN removed_from`)
		}
		kit.Must(t, state.Migrate(t.Context()))

		var progress store.Progress
		var sequences store.Sequences
		var totals store.Totals
		kit.Must(t, state.Update(t.Context(), func(tx store.Tx) error {
			_, err := tx.Track(&progress, &sequences, &totals)
			return err
		}))
		counts, switches := totals.Counts, recentSnapshot(t, state, kit.SampleTime).Switches
		kit.Equal(t, []int64{int64(progress.Orders), sequences.LastIDs["rule"]}, []int64{335, 7})
		kit.Equal(t, []int64{counts.Firings, counts.FailedAttempts, counts.FailedDeliveries}, []int64{3, 2, 1})
		kit.Equal(t, []any{switches.AutomationPause.By, switches.Freeze.Until.Equal(kit.SampleTime)},
			[]any{"ann", true})
	})
}

func TestTheCountersFileOfFormat9KeepsItsLockouts(t *testing.T) {
	config := kit.NewState(t, kit.SQLiteState)
	locked := kit.SampleTime.Add(time.Minute).UnixMilli()
	first, err := config.Open(t.Context())
	kit.Must(t, err)
	kit.Must(t, first.UpdateCounters(t.Context(), []models.Fingerprint{7}, func(c store.Counters) {
		c[7].LockedUntil = locked
	}))
	kit.Must(t, first.Close())
	kit.RunOnFile(t, filepath.Join(config.DataDir, "checkout.db"),
		"DROP INDEX goodfaith_counters_revision; ALTER TABLE goodfaith_counters DROP revision")

	found, err := openReplica(t, config).CountersAfter(t.Context(), -1)
	kit.Must(t, err)
	kit.Equal(t, found, []*store.Counter{{Subject: 7, LockedUntil: locked}})
}

func TestADamagedCountersFileIsReplaced(t *testing.T) {
	config := kit.NewState(t, kit.SQLiteState)
	kit.Must(t, os.WriteFile(filepath.Join(config.DataDir, "checkout.db"), bytes.Repeat([]byte("x"), 4096), 0o600))
	found, err := openReplica(t, config).CountersAfter(t.Context(), -1)
	kit.Must(t, err)
	kit.Equal(t, len(found), 0)
}
