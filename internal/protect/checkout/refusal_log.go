package checkout

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostUnwritten   = 10_000
	refusalsPerStep = 500
	lastWriteWithin = 5 * time.Second
)

// refusalLog holds refusals until a job writes them, since a checkout cannot wait for the write lock.
type refusalLog struct {
	mu        sync.Mutex
	unwritten []*models.RefusedCheckout
	dropped   int

	writing sync.Mutex
}

func (l *refusalLog) add(refusal *models.RefusedCheckout) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.unwritten) >= mostUnwritten {
		l.dropped++
		return
	}
	l.unwritten = append(l.unwritten, refusal)
}

func (l *refusalLog) waiting() []*models.RefusedCheckout {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.unwritten)
}

// written lets go of the oldest refusals, and says how many have been dropped since it was last called.
func (l *refusalLog) written(count int) (dropped int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unwritten = slices.Delete(l.unwritten, 0, count)
	dropped, l.dropped = l.dropped, 0
	return dropped
}

func (g *Gate) refusalsJob() background.Job {
	return background.Job{Name: "keep refusals", Every: time.Second, Run: g.WriteRefusals, Wait: func() {
		ctx, cancel := context.WithTimeout(context.Background(), lastWriteWithin)
		defer cancel()
		if err := g.WriteRefusals(ctx); err != nil {
			g.Log.Error("the latest refusals are lost", "error", err)
		}
	}}
}

// WriteRefusals stores this replica's refusals so far. Those that it cannot store wait for the next call.
func (g *Gate) WriteRefusals(ctx context.Context) error {
	g.refusals.writing.Lock()
	defer g.refusals.writing.Unlock()
	for step := range slices.Chunk(g.refusals.waiting(), refusalsPerStep) {
		err := g.Ledger.Store.Update(store.Expendable(ctx), func(tx store.Tx) error {
			return addUnlessErased(tx, step)
		})
		if err != nil {
			return err
		}
		if dropped := g.refusals.written(len(step)); dropped > 0 {
			g.Log.Warn("refusals came faster than they could be kept", "dropped", dropped)
		}
	}
	return nil
}

// addUnlessErased leaves out the shoppers who were erased while their refusals waited.
func addUnlessErased(tx store.Tx, refusals []*models.RefusedCheckout) error {
	var ids []string
	for _, refusal := range refusals {
		ids = append(ids, refusal.CustomerID, refusal.RelatedID)
	}
	erasures, err := tx.Erasures(ids)
	if err != nil {
		return err
	}
	return tx.AddRefusals(slices.DeleteFunc(slices.Clone(refusals), func(r *models.RefusedCheckout) bool {
		return r.At.Before(erasures[r.CustomerID]) || r.At.Before(erasures[r.RelatedID])
	}))
}
