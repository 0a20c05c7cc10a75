// Package overview computes the figures of the whole shop. That needs a replay of every customer, so the result is kept
// as a snapshot, and is rebuilt as often as its cost allows.
package overview

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/sync/semaphore"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Snapshot is the shop's figures at one moment.
type Snapshot struct {
	At       time.Time `cbor:"1,keyasint"`
	Revision int64     `cbor:"2,keyasint"`
	Settings int64     `cbor:"3,keyasint"`

	Days       map[string]models.Activity `cbor:"4,keyasint"` // by date in the shop's time zone
	Trend      []TrendPoint               `cbor:"5,keyasint"` // weekly, oldest first
	Categories []*CategoryFigures         `cbor:"6,keyasint"` // the highest return rate first
	Products   []*ProductFigures          `cbor:"7,keyasint"` // those that stand out, the worst first
	// UsualProductRate is the percentage of a product's buyers who return it, over all products.
	UsualProductRate float64 `cbor:"8,keyasint"`
	LastEvent        int64   `cbor:"9,keyasint"`

	Lost LostDisputes `cbor:"20,keyasint"`
}

// TrendPoint is how the customers were spread at one moment.
type TrendPoint struct {
	At       time.Time `cbor:"1,keyasint"`
	Counts   [6]int    `cbor:"2,keyasint"` // in the order of models.Segments
	ScoreSum int       `cbor:"3,keyasint"`
}

// CategoryFigures are one category's, over all counted orders of customers.
type CategoryFigures struct {
	models.CategoryStats `cbor:"1,keyasint"`
	Sales                decimal.Decimal `cbor:"2,keyasint"`
	ElevatedCustomers    int             `cbor:"3,keyasint"`
}

// ProductFigures are one product's, among customers whose return risk is below HIGH.
type ProductFigures struct {
	ProductID int64  `cbor:"1,keyasint"`
	Name      string `cbor:"2,keyasint"`
	Buyers    int    `cbor:"3,keyasint"`
	Returners int    `cbor:"4,keyasint"`
}

// ReturnRate is the percentage of buyers who have returned the product.
func (p *ProductFigures) ReturnRate() float64 { return models.Percentage(p.Returners, p.Buyers) }

// Between adds up the days from one midnight in the shop's time zone until another.
func (s *Snapshot) Between(from, to time.Time) (total models.Activity) {
	for day := from; day.Before(to); day = day.AddDate(0, 0, 1) {
		total = total.Plus(s.Days[day.Format(time.DateOnly)])
	}
	return total
}

const (
	document = "overview"
	// Up to this many orders, a snapshot takes so little time that an outdated one is never served.
	smallShop = 3000
	// A larger shop's snapshot lasts one minute for each this many orders, which costs a few percent of one core.
	ordersPerMinute = 30_000
)

// Cache builds and stores snapshots.
type Cache struct {
	ledger   *ledger.Ledger
	busy     func() bool
	building *semaphore.Weighted
	waiting  atomic.Int32 // callers who want the snapshot that is being made
}

// NewCache returns a Cache whose background work slows down while busy reports that shoppers are checking out.
func NewCache(l *ledger.Ledger, busy func() bool) *Cache {
	return &Cache{ledger: l, busy: busy, building: semaphore.NewWeighted(1)}
}

func (c *Cache) shouldYield() bool { return c.waiting.Load() == 0 && c.busy() }

// Job rebuilds the snapshot in the background.
func (c *Cache) Job() background.Job {
	isDue := func(p store.Progress, age time.Duration) bool {
		interval := time.Duration(1+p.Orders/ordersPerMinute) * time.Minute
		return p.Imported() && p.Rescore == nil && p.Orders > smallShop && age > interval
	}
	return background.Job{Name: "overview", Every: 5 * time.Second, Run: func(ctx context.Context) error {
		_, err := c.get(ctx, c.shouldYield, isDue)
		return err
	}}
}

// Recent gives a snapshot for showing, which in a large shop can be some minutes old.
func (c *Cache) Recent(ctx context.Context) (*Snapshot, error) {
	return c.get(ctx, nil, func(p store.Progress, age time.Duration) bool {
		return p.Imported() && (p.Orders <= smallShop || age == math.MaxInt64)
	})
}

// Current returns a snapshot that includes everything in Goodfaith's database.
func (c *Cache) Current(ctx context.Context) (*Snapshot, error) {
	return c.get(ctx, nil, func(store.Progress, time.Duration) bool { return true })
}

// rebuildPolicy decides whether an outdated snapshot of some age is worth rebuilding.
type rebuildPolicy func(p store.Progress, age time.Duration) bool

func (c *Cache) get(ctx context.Context, busy func() bool, isDue rebuildPolicy) (*Snapshot, error) {
	stored, next, err := c.check(ctx, isDue)
	if err != nil || next == nil {
		return stored, err
	}
	c.waiting.Add(1)
	err = c.building.Acquire(ctx, 1)
	c.waiting.Add(-1)
	if err != nil {
		return nil, err
	}
	defer c.building.Release(1)
	if stored, next, err = c.check(ctx, isDue); err != nil || next == nil {
		return stored, err
	}
	if err := build(ctx, c.ledger.Store.View(ctx), next, busy); err != nil {
		return nil, fmt.Errorf("build the overview: %w", err)
	}
	return next, c.ledger.Store.Update(ctx, func(tx store.Tx) error { return tx.PutDocument(document, next) })
}

// check returns the stored snapshot and, if that is to be rebuilt, an empty one to fill.
func (c *Cache) check(ctx context.Context, isDue rebuildPolicy) (stored, next *Snapshot, err error) {
	view := c.ledger.Store.View(ctx)
	snapshot, err := store.Document[Snapshot](view, document)
	if err != nil {
		return nil, nil, fmt.Errorf("load the overview: %w", err)
	}
	progress, err := view.Progress()
	if err != nil {
		return nil, nil, err
	}
	lastEvent, err := view.LastEventID()
	if err != nil {
		return nil, nil, err
	}
	_, version, err := view.Settings()
	if err != nil {
		return nil, nil, err
	}
	now := c.ledger.Now()
	age := now.Sub(snapshot.At).Abs() // the longest possible duration, if there is no snapshot
	same := progress.Revision == snapshot.Revision && version == snapshot.Settings && lastEvent == snapshot.LastEvent
	if (same && age <= time.Hour) || !isDue(progress, age) {
		return &snapshot, nil, nil
	}
	return &snapshot, &Snapshot{At: now, Revision: progress.Revision, Settings: version, LastEvent: lastEvent}, nil
}
