// Package ingest keeps the stored orders, and with them the scores, in step with the shop.
package ingest

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Syncer copies one shop into Goodfaith's database. Several Syncers may safely work on the same pair.
type Syncer struct {
	// Patience is how old a new order or refund must be before a poll stores it. Sync does not wait.
	Patience time.Duration

	shop    *woo.Shop
	ledger  *ledger.Ledger
	hasher  *identity.Hasher
	tempDir string
	busy    func() bool

	watcher woo.Watcher
	fresh   freshOrders
	silence silence
	// A comparison takes long, so it runs beside the polls, and the two take turns only to read and write a batch.
	polling, comparing, refreshing fairLock
}

// New makes a Syncer. It keeps the rows of a large shop in tempDir while it reads all of it, and slows
// that work down while busy reports that shoppers are checking out.
func New(shop *woo.Shop, ledger *ledger.Ledger, hasher *identity.Hasher, tempDir string, busy func() bool) *Syncer {
	return &Syncer{
		Patience: defaultPatience, shop: shop, ledger: ledger, hasher: hasher, tempDir: tempDir, busy: busy,
		polling: newFairLock(), comparing: newFairLock(), refreshing: newFairLock(),
	}
}

// Sync returns once what was in the shop at the call is scored. Without full, that leaves out the changes that no
// poll can see, such as a deleted refund.
func (s *Syncer) Sync(ctx context.Context, full bool) error {
	before, err := s.progress(ctx)
	if err != nil {
		return err
	}
	if err := s.poll(ctx, true); err != nil {
		return err
	}
	after, err := s.progress(ctx)
	if err != nil {
		return err
	}
	// An import that began during this call has read everything already.
	startedNow := before.Cursor.Storage == ""
	if askedFor := (full && !startedNow) || after.ComparedAt.IsZero(); askedFor || needsComparison(after) {
		if err := s.compare(ctx, askedFor); err != nil {
			return err
		}
	}
	if err := s.ledger.RenewBaselines(ctx); err != nil {
		return fmt.Errorf("refresh the baselines: %w", err)
	}
	if err := s.ledger.FinishRescore(ctx); err != nil {
		return fmt.Errorf("rescore the customers: %w", err)
	}
	return s.ledger.RescoreDue(ctx)
}

// Reread reads some customers' known orders from the shop again.
func (s *Syncer) Reread(ctx context.Context, customerIDs []string) error {
	orders, err := s.ledger.Store.View(ctx).OrdersOf(customerIDs)
	if err != nil {
		return fmt.Errorf("load the orders to read again: %w", err)
	}
	var ids []int64
	for _, own := range orders {
		for _, order := range own {
			ids = append(ids, order.ID)
		}
	}
	return s.RereadOrders(ctx, ids)
}

// RereadOrders reads some orders from the shop again.
func (s *Syncer) RereadOrders(ctx context.Context, ids []int64) error {
	if progress, err := s.progress(ctx); err != nil || !progress.Imported() || progress.Outdated() {
		return err
	}
	reader, err := s.inspect(ctx)
	if err != nil {
		return err
	}
	return s.refresh(ctx, reader, ids, 0)
}

func (s *Syncer) progress(ctx context.Context) (store.Progress, error) {
	return s.ledger.Store.View(ctx).Progress()
}

// ShopError is a failure to read the shop, as opposed to Goodfaith's own database. Its text is for the user.
type ShopError struct{ Err error }

func (e ShopError) Error() string { return e.Err.Error() }
func (e ShopError) Unwrap() error { return e.Err }

func fromShop(err error) error {
	if err == nil {
		return nil
	}
	return ShopError{err}
}

// errConcurrentWrite means that another process wrote while this one was reading, so what it read may be out of date.
var errConcurrentWrite = &models.Error{
	Code: models.CodeConflict, Message: "another Goodfaith process keeps changing the same orders; try again",
}

const conflictAttempts = 10

func retryOnConflict(work func() error) (err error) {
	for range conflictAttempts {
		if err = work(); !errors.Is(err, errConcurrentWrite) {
			break
		}
	}
	return err
}

// fairLock is a first-come, first-served lock that a caller can stop waiting for.
type fairLock chan struct{}

func newFairLock() fairLock { return make(fairLock, 1) }

func (t fairLock) run(ctx context.Context, work func() error) error {
	select {
	case t <- struct{}{}:
		defer func() { <-t }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

const retryComparisonAfter = time.Minute

// Jobs are the background work that keeps the database current: the poll, the full comparison, the scores that change
// with time, and the baselines.
func (s *Syncer) Jobs(pollInterval time.Duration, comparisons background.Schedule) []background.Job {
	var failedAt time.Time
	var failure error
	compareIfDue := func(ctx context.Context) error {
		if s.ledger.Now().Sub(failedAt).Abs() < retryComparisonAfter {
			return failure
		}
		due, err := s.comparisonDue(ctx, comparisons)
		if err != nil || !due {
			return err
		}
		if failure = s.compare(ctx, false); failure != nil {
			failedAt = s.ledger.Now()
		}
		return failure
	}
	keepBaselines := func(ctx context.Context) error { return s.ledger.MaintainBaselines(ctx, s.busy) }
	return []background.Job{
		{Name: "poll", Every: pollInterval, Run: func(ctx context.Context) error { return s.poll(ctx, false) }},
		{Name: "look again", Every: 100 * time.Millisecond, Run: s.readDeferred},
		{Name: "compare", Every: time.Second, Run: compareIfDue},
		{Name: "age scores", Every: time.Minute, Run: s.ledger.RescoreDue},
		{Name: "norms", Every: 10 * time.Second, Run: keepBaselines},
		{Name: "watch the poll", Every: time.Second, Run: s.watchPoll},
	}
}

func (s *Syncer) comparisonDue(ctx context.Context, spec background.Schedule) (bool, error) {
	progress, err := s.progress(ctx)
	if err != nil || !progress.Imported() || progress.Outdated() || progress.Failure != "" {
		return false, err
	}
	view := s.ledger.Store.View(ctx)
	if answered, err := answeredStatuses(view); err != nil || len(answered) > 0 {
		return err == nil, err
	}
	shop, err := view.Shop()
	return needsComparison(progress) || spec.Due(progress.ComparedAt, s.ledger.Now(), shop.Location()), err
}

// inspect gives a reader of the shop as it is set up now, under the settings in force.
func (s *Syncer) inspect(ctx context.Context) (*woo.Reader, error) {
	settings, _, err := s.ledger.Store.View(ctx).Settings()
	if err != nil {
		return nil, err
	}
	reader, err := s.shop.Inspect(ctx)
	if err != nil {
		return nil, fromShop(err)
	}
	reader.Now = s.ledger.Now()
	reader.SharedRanges = woo.SharedRanges(settings)
	return reader, nil
}

// withShop runs a transaction with the facts about the shop brought up to date. Call it after reading orders, so
// that every category which they name is known.
func (s *Syncer) withShop(ctx context.Context, reader *woo.Reader, work func(*ledger.Change) error) error {
	shop, err := reader.Describe(ctx)
	if err != nil {
		return fromShop(err)
	}
	return s.ledger.Update(ctx, func(c *ledger.Change) error {
		if err := c.SetShop(shop); err != nil {
			return err
		}
		return work(c)
	})
}
