package automation

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// Each commit empties the caches that checkouts read through, so in a rush the batches are large and far apart.
	restPerRow = 2 * time.Millisecond
	// lastWords is how long the log may hold up a shutdown.
	lastWords = 3 * time.Second
)

// Job writes what checkouts leave behind: at once, and when the server stops.
func (k *Checkouts) Job() background.Job {
	return background.Job{
		Name: "checkout log", Every: 5 * time.Second, On: &k.backlog.grown, Run: k.keepUp, Wait: k.flushAtTheEnd,
	}
}

func (k *Checkouts) flushAtTheEnd() {
	ctx, cancel := context.WithTimeout(context.Background(), lastWords)
	defer cancel()
	if err := k.Flush(ctx); err != nil {
		cmp.Or(k.engine.Log, slog.Default()).Error("the last checkouts are not in the rules' log", "error", err)
	}
}

func (k *Checkouts) keepUp(ctx context.Context) error {
	if k.rules.set.Load() == nil { // so that the first shopper does not wait for the lists
		if _, err := k.rules.current(k.engine, k.engine.Ledger.Store.View(ctx), 0); err != nil {
			return err
		}
	}
	for {
		rows, err := k.writeBatch(ctx, summaryInterval, k.busy)
		if err != nil || rows == 0 {
			return err
		}
		select {
		case <-time.After(time.Duration(rows) * restPerRow):
		case <-ctx.Done():
			return nil
		}
	}
}

// Flush writes all that checkouts have left behind so far.
func (k *Checkouts) Flush(ctx context.Context) error {
	for {
		rows, err := k.writeBatch(ctx, 0, nil)
		if err != nil || rows < rowsPerBatch { // in a rush there is always a little more
			return err
		}
	}
}

func (k *Checkouts) writeBatch(ctx context.Context, omittedFor time.Duration, busy func() bool) (rows int, err error) {
	k.backlog.writing.Lock()
	defer k.backlog.writing.Unlock()
	l := k.engine.Ledger
	next := k.backlog.peek(l.Now().Add(-omittedFor))
	if next.rows == 0 {
		return 0, nil
	}
	// Explaining is most of the work, and needs no lock.
	pacer, explained := background.Pacer{Busy: busy}, map[*verdict]*models.Evaluation{}
	for _, v := range next.visits {
		for i := range v.verdicts {
			pacer.GiveWay()
			explained[&v.verdicts[i]] = v.explain(v.verdicts[i])
		}
	}
	var w *logWriter
	err = l.Update(ctx, func(c *ledger.Change) error {
		w = newLogWriter(k.engine, c, explained)
		return w.write(next)
	})
	if err != nil {
		return 0, err
	}
	k.limits.settle(w.severe, l.Clock.Now())
	k.backlog.remove(next, l.Now())
	return next.rows, nil
}
