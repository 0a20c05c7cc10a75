package store

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/models"
)

// snapshotLifetime is how long RecentSnapshot trusts a snapshot before it looks for other replicas' changes.
const snapshotLifetime = time.Second

// Snapshot is the whole configuration, held in memory so that a checkout need not read any of it. Goroutines share
// a snapshot and everything that it refers to, so nothing in it may be changed.
type Snapshot struct {
	Switches
	Settings        models.Settings
	SettingsVersion int64
	Baselines       *baselines.Table // nil while the shop has sold too little
	// Scorer has the settings, the facts about the shop and the baselines. Give it a time with At.
	Scorer    *engine.Scorer
	Keys      map[string]models.APIKey // by hash, including revoked keys
	Blocks    BlockIndex
	Waivers   []models.Pass
	Overrides map[models.Fingerprint]*models.DeviceOverride
	Rules     []*models.Rule // oldest first, without those that are deleted or off
	Lists     map[string]map[string]bool

	revisions revisions
}

// part names a piece of the configuration that is reloaded by itself. The names are stored.
type part string

const (
	settingsPart  part = "settings"
	baselinesPart part = "baselines"
	switchesPart  part = "switches"
	keysPart      part = "keys"
	blocksPart    part = "blocks"
	waiversPart   part = "waivers"
	overridesPart part = "overrides"
	rulesPart     part = "rules"
	listsPart     part = "lists"
)

// loaders fill in one part of a new snapshot each. They replace fields, since the old snapshot is still in use.
var loaders = map[part]func(*Snapshot, View) error{
	settingsPart: func(s *Snapshot, v View) error {
		shop, err := v.Shop()
		if err != nil {
			return err
		}
		s.Settings, s.SettingsVersion, err = v.Settings()
		s.Scorer = engine.New(s.Settings, shop)
		return err
	},
	baselinesPart: func(s *Snapshot, v View) (err error) { s.Baselines, err = v.baselines(); return err },
	switchesPart:  func(s *Snapshot, v View) (err error) { s.Switches, err = v.Switches(); return err },
	keysPart:      func(s *Snapshot, v View) (err error) { s.Keys, err = v.keysByHash(); return err },
	blocksPart:    func(s *Snapshot, v View) (err error) { s.Blocks, err = s.Blocks.updated(v); return err },
	waiversPart:   func(s *Snapshot, v View) (err error) { s.Waivers, err = v.Waivers(); return err },
	overridesPart: func(s *Snapshot, v View) (err error) { s.Overrides, err = v.overridesByDevice(); return err },
	rulesPart:     func(s *Snapshot, v View) (err error) { s.Rules, err = v.activeRules(); return err },
	listsPart:     func(s *Snapshot, v View) (err error) { s.Lists, err = v.ListEntries(); return err },
}

// revisions has a number for each part that has ever changed. The numbers are random, so that a rollback or a restore
// never gives two versions of a part the same number.
type revisions map[part]int64

const revisionPrefix = "revision of "

// revise records that the transaction changes a part of the configuration.
func (tx Tx) revise(changed part) error {
	tx.tx.snapshot, tx.tx.revised = nil, true
	return tx.PutDocument(revisionPrefix+string(changed), rand.Int64())
}

func (v View) revisions() (revisions, error) {
	const query = "SELECT name, body FROM goodfaith_meta WHERE name BETWEEN 'revision of a' AND 'revision of z'"
	found := revisions{}
	err := v.eachPrepared(query, func(rows *sql.Rows) error {
		var name string
		var body sql.RawBytes
		if err := rows.Scan(&name, &body); err != nil {
			return err
		}
		var revision int64
		err := decodeInto(body, &revision)
		found[part(strings.TrimPrefix(name, revisionPrefix))] = revision
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("look for changes to the configuration: %w", err)
	}
	return found, nil
}

// RulesRevision is equal in two snapshots only if they have the same rules and lists.
func (s *Snapshot) RulesRevision() [2]int64 {
	return [2]int64{s.revisions[rulesPart], s.revisions[listsPart]}
}

// updated returns a copy of a snapshot, which may be nil, with the outdated parts reloaded.
func (s *Snapshot) updated(v View, current revisions) (*Snapshot, error) {
	next := &Snapshot{}
	if s != nil {
		*next = *s
	}
	for name, load := range loaders {
		if s != nil && s.revisions[name] == current[name] {
			continue
		}
		if err := load(next, v); err != nil {
			return nil, fmt.Errorf("load the %s: %w", name, err)
		}
	}
	next.Scorer = next.Scorer.WithNorms(next.Baselines)
	next.revisions = current
	return next, nil
}

// snapshots holds the latest snapshot of what is committed.
type snapshots struct {
	latest    atomic.Pointer[Snapshot]
	loading   sync.Mutex
	checkedAt atomic.Int64 // in Unix nanoseconds
}

// Snapshot returns the configuration as the view sees it, which costs one query unless it has changed. Inside a
// transaction it includes the transaction's own changes, except to Blocks.
func (v View) Snapshot() (_ *Snapshot, err error) {
	switch {
	case v.tx == nil:
		return v.committedSnapshot()
	case v.tx.snapshot != nil:
	case v.tx.revised:
		v.tx.snapshot, err = v.uncommittedSnapshot()
	default:
		v.tx.snapshot, err = v.committedSnapshot()
	}
	return v.tx.snapshot, err
}

func (v View) committedSnapshot() (*Snapshot, error) {
	latest := v.snapshots.latest.Load()
	current, err := v.revisions()
	if err != nil {
		return nil, err
	}
	if latest != nil && maps.Equal(latest.revisions, current) {
		return latest, nil
	}
	v.snapshots.loading.Lock()
	defer v.snapshots.loading.Unlock()
	// Reading the revisions again under the lock keeps an older snapshot from replacing a newer one.
	if current, err = v.revisions(); err != nil {
		return nil, err
	}
	if latest, err = v.snapshots.latest.Load().updated(v, current); err != nil {
		return nil, err
	}
	v.snapshots.latest.Store(latest)
	return latest, nil
}

// uncommittedSnapshot is kept from other goroutines, since the transaction may still be rolled back.
func (v View) uncommittedSnapshot() (*Snapshot, error) {
	latest := v.snapshots.latest.Load()
	current, err := v.revisions()
	if err != nil {
		return nil, err
	}
	if latest != nil {
		current[blocksPart] = latest.revisions[blocksPart] // only checkouts use the index, and it can be large
	}
	return latest.updated(v, current)
}

// RecentSnapshot returns the configuration from memory. It has every change that this process has committed, and other
// replicas' changes up to a second ago. While the database cannot be read, it returns the last known configuration.
func (s *Store) RecentSnapshot(ctx context.Context, now time.Time) (*Snapshot, error) {
	latest, checkedAt := s.snapshots.latest.Load(), s.snapshots.checkedAt.Load()
	if latest != nil && now.Sub(time.Unix(0, checkedAt)).Abs() < snapshotLifetime {
		return latest, nil
	}
	if claimed := s.snapshots.checkedAt.CompareAndSwap(checkedAt, now.UnixNano()); latest != nil && !claimed {
		return latest, nil // another request is looking for changes
	}
	current, err := s.View(ctx).Snapshot()
	if err != nil && latest != nil {
		return latest, nil // SnapshotJob reports the failure
	}
	return current, err
}

// SnapshotJob looks for other replicas' changes so often that no request has to.
func (s *Store) SnapshotJob(now clock.Clock) background.Job {
	return background.Job{Name: "reload the configuration", Every: snapshotLifetime / 2,
		Run: func(ctx context.Context) error {
			s.snapshots.checkedAt.Store(now.Now().UnixNano())
			_, err := s.View(ctx).Snapshot()
			return err
		}}
}

// publishChanges makes a committed change take effect before its mutation returns.
func (s *Store) publishChanges(ctx context.Context) {
	if s.snapshots.latest.Load() == nil {
		return
	}
	if _, err := s.View(context.WithoutCancel(ctx)).Snapshot(); err != nil {
		s.snapshots.checkedAt.Store(0) // the next request tries again
	}
}
