package training

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Interval is the longest time from one training to the next.
const Interval = 7 * 24 * time.Hour

const (
	// A change of settings brings a training forward, but to no sooner than this after the last.
	afterSettings = 10 * time.Minute
	// A training is also due once the shop has grown by a fifth, and by at least this many orders.
	fewestNewOrders = 50
	// A version that is dated further ahead than this is replaced.
	longestLead = 24 * time.Hour
	// Up to this many orders, the past is trained in seconds, so a reader waits for it.
	mostAwaited = 50_000
)

type Trainer struct {
	ledger   *ledger.Ledger
	busy     func() bool
	training *semaphore.Weighted
	waiting  atomic.Int32 // callers who want the training that is under way
	hasPast  atomic.Bool
}

// NewTrainer makes a Trainer whose background work slows down while busy reports that shoppers are checking out.
func NewTrainer(l *ledger.Ledger, busy func() bool) *Trainer {
	return &Trainer{ledger: l, busy: busy, training: semaphore.NewWeighted(1)}
}

func (t *Trainer) Job() background.Job {
	return background.Job{Name: "forecast", Every: 5 * time.Second, Run: t.RunDue}
}

// RunDue trains a version if one is due, and then those that the shop's past lacks.
func (t *Trainer) RunDue(ctx context.Context) error {
	if err := t.trainIf(ctx, isDue); err != nil {
		return err
	}
	return t.reconstruct(ctx)
}

// Ready waits for the first version, if the first import is done.
func (t *Trainer) Ready(ctx context.Context) error {
	return t.await(func() error { return t.trainIf(ctx, func(last, _ Version) bool { return last.Number == 0 }) })
}

// ReadyForPast waits for the versions that past orders need, unless the shop is large.
func (t *Trainer) ReadyForPast(ctx context.Context) error {
	if t.hasPast.Load() {
		return nil
	}
	progress, err := t.ledger.Store.View(ctx).Progress()
	if err != nil || !progress.Imported() || progress.Orders > mostAwaited {
		return err
	}
	if err := t.Ready(ctx); err != nil {
		return err
	}
	err = t.await(func() error { return t.reconstruct(ctx) })
	t.hasPast.Store(err == nil)
	return err
}

// TrainNow makes a new version, due or not.
func (t *Trainer) TrainNow(ctx context.Context) error {
	progress, err := t.ledger.Store.View(ctx).Progress()
	if err != nil {
		return err
	}
	if !progress.Imported() {
		return models.Errorf(models.CodeConflict, "", "the first import is not done: try again once it is")
	}
	return t.await(func() error { return t.trainIf(ctx, func(_, _ Version) bool { return true }) })
}

func (t *Trainer) await(work func() error) error {
	t.waiting.Add(1)
	defer t.waiting.Add(-1)
	return work()
}

func isDue(last, next Version) bool {
	age := next.From.Sub(last.From)
	grown := next.Orders-last.Orders >= max(last.Orders/5, fewestNewOrders)
	outdated := age >= Interval || (age >= afterSettings && next.Settings != last.Settings)
	return last.Number == 0 || grown || outdated
}

func (t *Trainer) trainIf(ctx context.Context, wanted func(last, next Version) bool) error {
	view := t.ledger.Store.View(ctx)
	if _, due, err := t.plan(view, wanted); err != nil || !due {
		return err
	}
	if err := t.training.Acquire(ctx, 1); err != nil {
		return err
	}
	defer t.training.Release(1)
	next, due, err := t.plan(view, wanted)
	if err != nil || !due {
		return err
	}
	history, err := t.read(ctx, next.From, next.From)
	if err != nil {
		return err
	}
	model := history.Train(next.From)
	return t.ledger.Update(ctx, func(c *ledger.Change) error {
		// Another replica may have been quicker.
		version, due, err := t.plan(c.Tx.View, wanted)
		if err != nil || !due {
			return err
		}
		version.Settings, version.Orders = next.Settings, next.Orders
		return storeVersion(c, version, model)
	})
}

// plan describes the version that a training would now make, and reports whether it is wanted.
func (t *Trainer) plan(view store.View, wanted func(last, next Version) bool) (next Version, due bool, err error) {
	progress, err := view.Progress()
	if err != nil || !progress.Imported() {
		return next, false, err
	}
	last, err := NewVersions(view).Latest()
	if err != nil {
		return next, false, err
	}
	_, settings, err := view.Settings()
	next = Version{From: t.ledger.Now(), Settings: settings, Orders: progress.Orders}
	switch {
	case last.From.Sub(next.From) > longestLead && !next.From.Before(progress.ImportedAt):
		last = Version{} // a clock that ran ahead dated it, and storeVersion drops it
	case next.From.Before(last.From):
		next.From = last.From // this replica's clock is behind
	}
	return next, wanted(last, next), err
}

// read loads the orders that are needed to train as of any moment of a period.
func (t *Trainer) read(ctx context.Context, from, until time.Time) (*forecast.History, error) {
	view := t.ledger.Store.View(ctx)
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	pacer := background.Pacer{Busy: func() bool { return ctx.Err() == nil && t.waiting.Load() == 0 && t.busy() }}
	history := forecast.NewHistory(scorer)
	history.Pause = func() { pacer.GiveWay() }
	if err := view.EachOrderPlaced(from.Add(-forecast.Lookback), until, history.Pause, history.Add); err != nil {
		return nil, fmt.Errorf("read the orders to train on: %w", err)
	}
	return history, nil
}

const (
	// The past gets a version for each month of the last year, and for each quarter of the year before.
	monthlyFor   = 12
	quarterlyFor = 24

	yearsKept    = 3
	mostVersions = 300
)

// reconstruct trains the missing versions for past months, each on the shop as it then stood.
func (t *Trainer) reconstruct(ctx context.Context) error {
	view := t.ledger.Store.View(ctx)
	moments, err := missingMoments(view, t.ledger.Now())
	if err != nil || len(moments) == 0 {
		return err
	}
	if err := t.training.Acquire(ctx, 1); err != nil {
		return err
	}
	defer t.training.Release(1)
	moments, err = missingMoments(view, t.ledger.Now())
	if err != nil || len(moments) == 0 {
		return err
	}
	history, err := t.read(ctx, moments[len(moments)-1], moments[0])
	if err != nil {
		return err
	}
	for _, moment := range moments {
		model := history.Train(moment)
		err := t.ledger.Update(ctx, func(c *ledger.Change) error {
			missing, err := missingMoments(c.Tx.View, c.Now)
			if err != nil || !slices.ContainsFunc(missing, moment.Equal) {
				return err
			}
			return storeVersion(c, Version{From: moment, Reconstructed: true}, model)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// missingMoments lists, newest first, the starts of months between the shop's first order and the oldest version.
func missingMoments(view store.View, now time.Time) (moments []time.Time, err error) {
	versions, err := NewVersions(view).versions()
	if err != nil || len(versions) == 0 || len(versions) >= mostVersions {
		return nil, err
	}
	first, err := view.FirstOrderAt()
	if err != nil || first.IsZero() {
		return nil, err
	}
	now = now.UTC()
	for back := range quarterlyFor + 1 {
		start := time.Date(now.Year(), now.Month()-time.Month(back), 1, 0, 0, 0, 0, time.UTC)
		startsQuarter := start.Month()%3 == 1
		if (back <= monthlyFor || startsQuarter) && start.After(first) && start.Before(versions[0].From) {
			moments = append(moments, start)
		}
	}
	return moments, nil
}

// storeVersion stores a model as the newest version or, if it is reconstructed, as the oldest. It drops expired ones.
func storeVersion(c *ledger.Change, version Version, model *forecast.Model) error {
	versions, err := NewVersions(c.Tx.View).versions()
	if err != nil {
		return err
	}
	version.Number, version.Key = int(c.NextID("forecast")), secret.RandomHex(8)
	if version.Reconstructed {
		versions = slices.Insert(versions, 0, version)
	} else {
		if versions, err = dropAfter(c, versions, version.From); err != nil {
			return err
		}
		versions = append(versions, version)
	}
	oldestNeeded := c.Now.AddDate(-yearsKept, 0, 0)
	for len(versions) > mostVersions || (len(versions) > 1 && versions[1].From.Before(oldestNeeded)) {
		if err := c.Tx.DeleteDocument(modelPrefix + versions[0].Key); err != nil {
			return err
		}
		versions = versions[1:]
	}
	if err := c.Tx.PutDocument(modelPrefix+version.Key, model); err != nil {
		return err
	}
	if err := c.Tx.PutDocument(versionsDocument, versions); err != nil {
		return err
	}
	return c.Tx.PutDocument(latestDocument, versions[len(versions)-1])
}

// dropAfter deletes the versions that are dated after a moment, and returns the others.
func dropAfter(c *ledger.Change, versions []Version, moment time.Time) ([]Version, error) {
	for last := len(versions) - 1; last >= 0 && versions[last].From.After(moment); last-- {
		if err := c.Tx.DeleteDocument(modelPrefix + versions[last].Key); err != nil {
			return nil, err
		}
		versions = versions[:last]
	}
	return versions, nil
}
