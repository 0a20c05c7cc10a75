package checkout

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// watchSubject is the id of the watch among the counters.
	watchSubject models.Fingerprint = 1

	mostUnshared    = 5000
	verdictLifetime = time.Second
	exchangeTimeout = 2 * time.Second
)

// lookout is this replica's side of the watch, which all replicas share in one row. A row that every checkout wrote
// would make them take turns. So sightings wait here for up to a second, and only a decline is shared at once.
type lookout struct {
	mu       sync.Mutex
	unshared []watch.Sighting

	exchanging sync.Mutex
	latest     atomic.Pointer[datedVerdict]

	usual      atomic.Pointer[datedUsual]
	ordersRead atomic.Int64 // the revision of the stored orders
}

type datedVerdict struct {
	watch.Verdict
	at time.Time
}

func (l *lookout) note(seen watch.Sighting) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.unshared) < mostUnshared {
		l.unshared = append(l.unshared, seen)
	}
}

func (l *lookout) take() []watch.Sighting {
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.unshared
	l.unshared = nil
	return taken
}

func (l *lookout) waiting() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.unshared) > 0
}

// currentVerdict never fails, and never waits for another checkout's exchange.
func (g *Gate) currentVerdict(ctx context.Context, now time.Time) watch.Verdict {
	// The job renews it each second, so that a checkout rarely has to.
	if known := g.lookout.latest.Load(); known == nil || now.Sub(known.at) >= 2*verdictLifetime {
		g.exchangeUnlessBusy(ctx)
	}
	if known := g.lookout.latest.Load(); known != nil {
		return known.Verdict
	}
	return watch.Verdict{}
}

func (g *Gate) exchangeUnlessBusy(ctx context.Context) {
	if !g.lookout.exchanging.TryLock() {
		return
	}
	defer g.lookout.exchanging.Unlock()
	if _, err := g.exchangeAlone(ctx, nil); err != nil {
		g.Log.Error("cannot update the watch for card testing", "error", err)
	}
}

func (g *Gate) shareSightings(ctx context.Context) error {
	if !g.lookout.waiting() && !g.Busy() {
		return nil
	}
	_, err := g.exchange(ctx, nil)
	return err
}

// exchange shares this replica's sightings, makes an edit if one is given, and gives the watch as it then stands.
func (g *Gate) exchange(ctx context.Context, edit func(*watch.Watch)) (*watch.Watch, error) {
	g.lookout.exchanging.Lock()
	defer g.lookout.exchanging.Unlock()
	return g.exchangeAlone(ctx, edit)
}

func (g *Gate) exchangeAlone(ctx context.Context, edit func(*watch.Watch)) (*watch.Watch, error) {
	// The sightings are not only those of the request, which may be cancelled.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), exchangeTimeout)
	defer cancel()
	view, now := g.Ledger.Store.View(ctx), g.Ledger.Clock.Now()
	p, err := g.currentPolicy(view, now)
	if err != nil {
		return nil, err
	}
	sightings := g.lookout.take()
	declined := func(s watch.Sighting) bool { return s.Outcome == watch.Declined }
	usual, err := g.usualOrders(view, p, now, edit != nil || slices.ContainsFunc(sightings, declined))
	if err != nil {
		return nil, err
	}

	var news bool
	update := func(w *watch.Watch) {
		before := headlineOf(w)
		for _, seen := range sightings {
			w.Note(seen)
		}
		if edit != nil {
			edit(w)
		}
		w.Review(now, p.settings.CardTesting.AttackDeclines, usual)
		news = headlineOf(w) != before
	}
	w, err := g.updateWatch(ctx, now, update, func() bool { return news || edit != nil || len(sightings) > 0 })
	if err != nil {
		return nil, err
	}
	g.lookout.latest.Store(&datedVerdict{w.Verdict(), now})
	if news {
		g.attacked.Notify()
	}
	return w, nil
}

// updateWatch writes only what is worth it, so that an idle shop writes nothing.
func (g *Gate) updateWatch(
	ctx context.Context, now time.Time, update func(*watch.Watch), worthWriting func() bool,
) (*watch.Watch, error) {
	if !worthWriting() {
		w, err := store.ReadSlate[watch.Watch](ctx, g.Ledger.Store, watchSubject)
		if err != nil {
			return nil, err
		}
		update(w)
		if !worthWriting() {
			return w, nil
		}
	}
	return store.UpdateSlate(ctx, g.Ledger.Store, watchSubject, now.Add(watch.ByTheHourFor), update)
}

// headline is what changes when an attack begins, gains a mark or ends.
type headline struct {
	noticedAt, endedAt int64
	marks              int
}

func headlineOf(w *watch.Watch) headline {
	if len(w.Attacks) == 0 {
		return headline{}
	}
	return headlineOfAttack(w.Attacks[len(w.Attacks)-1])
}

func headlineOfAttack(a watch.Attack) headline { return headline{a.NoticedAt, a.EndedAt, len(a.Signatures)} }
