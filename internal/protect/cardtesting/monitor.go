package cardtesting

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// watchSubject is the id of the watch among the counters.
	watchSubject    models.Fingerprint = 1
	mostWatchEdits                     = 5000
	verdictLifetime                    = time.Second
)

// monitor is this replica's copy of the watch, which all replicas share in one row. Like a counter, the copy is edited
// at once, and each edit is replayed on the stored watch later.
type monitor struct {
	pending background.Buffer[func(*watch.Watch)]
	start   sync.Once
	syncing sync.Mutex

	mu    sync.Mutex
	watch watch.Watch

	reviewedAt atomic.Int64 // in Unix milliseconds
	usual      atomic.Pointer[datedUsual]
	ordersRead atomic.Int64 // the revision of the stored orders
}

func (m *monitor) edit(apply func(*watch.Watch)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	apply(&m.watch)
	m.pending.Add(apply, mostWatchEdits)
}

func (m *monitor) takeTrial(now time.Time) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.pending.Add(func(w *watch.Watch) { w.TakeTrial(now) }, mostWatchEdits)
	return m.watch.TakeTrial(now)
}

// adopt replaces the copy with a stored watch, which already has the first few of the pending edits.
func (m *monitor) adopt(stored *store.Counter, included int) {
	w := store.SharedValueOf[watch.Watch](stored)
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, apply := range m.pending.Items()[included:] {
		apply(w)
	}
	m.watch = *w
}

func (d *Defence) currentVerdict(ctx context.Context, a *Attempt) watch.Verdict {
	m := &d.monitor
	m.start.Do(func() {
		// An attack outlasts a restart. If this read fails, the next Sync loads the watch.
		if stored, err := d.ledger.Store.Counters(ctx, watchSubject); err == nil {
			m.adopt(stored[watchSubject], 0)
		}
	})
	// Sync reviews the watch each second, unless the database is failing.
	if a.Now.Sub(time.UnixMilli(m.reviewedAt.Load())).Abs() >= 2*verdictLifetime {
		d.review(ctx, a.Config, a.Now, false)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.watch.Verdict()
}

func (d *Defence) review(ctx context.Context, config *store.Snapshot, now time.Time, afterDecline bool) {
	d.monitor.reviewedAt.Store(now.UnixMilli())
	d.monitor.edit(d.reviewer(ctx, config, now, afterDecline))
}

// reviewer returns the edit that begins and ends attacks.
func (d *Defence) reviewer(
	ctx context.Context, config *store.Snapshot, now time.Time, afterDecline bool,
) func(*watch.Watch) {
	usual, threshold := d.usualOrders(ctx, config, now, afterDecline), config.Settings.CardTesting.AttackDeclines
	return func(w *watch.Watch) { w.Review(now, threshold, usual) }
}

// syncWatch replays this replica's edits on the stored watch, makes one more edit if one is given, and returns the
// watch as it then stands. An idle shop writes nothing.
func (d *Defence) syncWatch(ctx context.Context, edit func(*watch.Watch)) (w *watch.Watch, err error) {
	m, state, now := &d.monitor, d.ledger.Store, d.ledger.Clock.Now()
	m.syncing.Lock()
	defer m.syncing.Unlock()
	m.start.Do(func() {})
	config, err := state.RecentSnapshot(ctx, now)
	if err != nil {
		return nil, err
	}
	review := d.reviewer(ctx, config, now, edit != nil)
	var stored store.Counter
	var news bool
	update := func(counter *store.Counter, edits []func(*watch.Watch)) {
		w = store.SharedValueOf[watch.Watch](counter)
		before := headlineOf(w)
		for _, apply := range edits {
			apply(w)
		}
		if edit != nil {
			edit(w)
		}
		review(w)
		news = headlineOf(w) != before
		counter.Share(w, now.Add(watch.ByTheHourFor))
		stored = *counter
	}
	write := func(edits []func(*watch.Watch)) error {
		err := state.UpdateCounters(ctx, []models.Fingerprint{watchSubject}, func(counters store.Counters) {
			update(counters[watchSubject], edits)
		})
		if err != nil {
			return fmt.Errorf("write the watch for card testing: %w", err)
		}
		m.adopt(&stored, len(edits))
		m.reviewedAt.Store(now.UnixMilli())
		if news {
			d.attacked.Notify()
		}
		return nil
	}
	if len(m.pending.Items()) > 0 {
		err = m.pending.Flush(mostWatchEdits, write)
		return w, err
	}
	counters, err := state.Counters(ctx, watchSubject)
	if err != nil {
		return nil, fmt.Errorf("read the watch for card testing: %w", err)
	}
	if update(counters[watchSubject], nil); news || edit != nil {
		err = write(nil)
		return w, err
	}
	m.adopt(&stored, 0)
	m.reviewedAt.Store(now.UnixMilli())
	return w, nil
}

// headline is what changes when an attack begins, gains a signature or ends.
type headline struct {
	noticedAt, endedAt      int64
	signatures, corrections int
}

func headlineOf(w *watch.Watch) headline {
	if len(w.Attacks) == 0 {
		return headline{}
	}
	return headlineOfAttack(w.Attacks[len(w.Attacks)-1])
}

func headlineOfAttack(a watch.Attack) headline {
	return headline{a.NoticedAt, a.EndedAt, len(a.Signatures), a.Corrections}
}
