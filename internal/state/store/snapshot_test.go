package store_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func openReplica(t *testing.T, config app.StateConfig) *store.Store {
	t.Helper()
	state, err := config.Open(t.Context())
	kit.Must(t, err)
	t.Cleanup(func() { kit.Must(t, state.Close()) })
	kit.Must(t, state.Migrate(t.Context()))
	return state
}

func recentSnapshot(t *testing.T, state *store.Store, now time.Time) *store.Snapshot {
	t.Helper()
	config, err := state.RecentSnapshot(t.Context(), now)
	kit.Must(t, err)
	return config
}

func TestEachChangeReachesTheSnapshotAtOnceAndOtherReplicasInASecond(t *testing.T) {
	settings := models.DefaultSettings()
	settings.MinimumOrders = 9
	rule := &models.Rule{ID: 1}
	rule.Mode = models.ModeLive
	block := &models.Block{ID: 1, Value: 5}
	type (
		tx       = store.Tx
		snapshot = *store.Snapshot
	)
	changes := []struct {
		name   string
		change func(tx) error
		shows  func(snapshot) bool
	}{
		{"settings", func(tx tx) error { return tx.AddSettings(1, settings) },
			func(s snapshot) bool { return s.Scorer.Settings().MinimumOrders == 9 }},
		{"shop", func(tx tx) error { return tx.PutShop(models.Shop{Currency: "CHF"}) },
			func(s snapshot) bool { return s.Scorer.Shop().Currency == "CHF" }},
		{"freeze", func(tx tx) error { return tx.PutSwitches(store.Switches{Freeze: &models.Freeze{}}) },
			func(s snapshot) bool { return s.Freeze != nil }},
		{"key", func(tx tx) error { return tx.PutAPIKey(models.APIKey{ID: "k"}, "hash") },
			func(s snapshot) bool { return s.Keys["hash"].ID == "k" }},
		{"revoked key", func(tx tx) error { return tx.RevokeAPIKey("k", kit.SampleTime) },
			func(s snapshot) bool { return !s.Keys["hash"].RevokedAt.IsZero() }},
		{"block", func(tx tx) error { return tx.PutBlocks([]*models.Block{block}) },
			func(s snapshot) bool { return s.Blocks.Has(5) }},
		{"second block", func(tx tx) error { return tx.PutBlocks([]*models.Block{{ID: 2, Value: -3}}) },
			func(s snapshot) bool { return s.Blocks.Has(5) && s.Blocks.Has(-3) }},
		{"lifted block", func(tx tx) error { return tx.DeleteBlocks([]int64{1}) },
			func(s snapshot) bool { return !s.Blocks.Has(5) && s.Blocks.Has(-3) }},
		{"waiver", func(tx tx) error { return tx.PutWaivers([]models.Pass{{Reference: "R"}}) },
			func(s snapshot) bool { return len(s.Waivers) == 1 }},
		{"override", func(tx tx) error { return tx.SetDeviceOverride(4, &models.DeviceOverride{Device: 4}) },
			func(s snapshot) bool { return s.Overrides[4] != nil }},
		{"rule", func(tx tx) error { return tx.PutRule(rule) },
			func(s snapshot) bool { return len(s.Rules) == 1 }},
		{"list", func(tx tx) error { return tx.PutList(&models.NamedList{Name: "vip", Entries: []string{"a"}}) },
			func(s snapshot) bool { return s.Lists["vip"]["a"] }},
		{"deleted list", func(tx tx) error { return tx.DeleteList("vip") },
			func(s snapshot) bool { return len(s.Lists) == 0 }},
	}
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		config, now := kit.NewState(t, kind), kit.SampleTime
		own, other := openReplica(t, config), openReplica(t, config)
		for _, c := range changes {
			before := recentSnapshot(t, own, now)
			recentSnapshot(t, other, now)
			kit.Must(t, own.Update(t.Context(), c.change))
			got := []bool{
				c.shows(before), c.shows(recentSnapshot(t, own, now)),
				c.shows(recentSnapshot(t, other, now.Add(999*time.Millisecond))),
				c.shows(recentSnapshot(t, other, now.Add(time.Second))),
			}
			if want := []bool{false, true, false, true}; !slices.Equal(got, want) {
				t.Errorf("%s: the old, the own, the early and the later snapshot show %v, want %v", c.name, got, want)
			}
			now = now.Add(time.Second)
		}
	})
}

func TestTheSnapshotIsKeptUntilTheConfigurationChanges(t *testing.T) {
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		state, now := openReplica(t, kit.NewState(t, kind)), kit.SampleTime
		first := recentSnapshot(t, state, now)
		kit.Must(t, state.Update(t.Context(), func(tx store.Tx) error { return tx.PutDocument("other", 1) }))

		undone := errors.New("undone")
		err := state.Update(t.Context(), func(tx store.Tx) error {
			kit.Must(t, tx.PutWaivers([]models.Pass{{}}))
			inside, err := tx.Snapshot()
			kit.Must(t, err)
			kit.Equal(t, []int{len(inside.Waivers), len(recentSnapshot(t, state, now).Waivers)}, []int{1, 0})
			return undone
		})
		kit.Equal(t, errors.Is(err, undone), true)

		queries := state.Queries()
		kit.Equal(t, recentSnapshot(t, state, now) == first, true)
		kit.Equal(t, state.Queries(), queries)
		kit.Equal(t, recentSnapshot(t, state, now.Add(time.Hour)) == first, true)
		kit.Equal(t, state.Queries(), queries+1)
	})
}

func TestTheLastSnapshotServesWhileTheDatabaseIsDown(t *testing.T) {
	config := kit.NewState(t, kit.MySQLState)
	proxy := kit.NewProxy(t, config.DSN)
	config.DSN = proxy.DSN
	state := openReplica(t, config)
	known := recentSnapshot(t, state, kit.SampleTime)
	proxy.SetDown(true)
	kit.Equal(t, recentSnapshot(t, state, kit.SampleTime.Add(time.Hour)) == known, true)
}
