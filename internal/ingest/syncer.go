// Package ingest keeps the stored orders, and with them the scores, in step with the shop.
package ingest

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Syncer reads one shop into one state. Several may work on the same pair without harm.
type Syncer struct {
	// Patience is how old a new order or refund must be before a poll takes it in. Sync takes them all.
	Patience time.Duration

	shop    *woo.Shop
	ledger  *ledger.Ledger
	hasher  *identity.Hasher
	tempDir string
	busy    func() bool

	watcher woo.Watcher
	fresh   freshOrders
	// A comparison takes long, so it runs beside the polls, and the two take turns only to read and write a batch.
	polling, comparing, refreshing turn
}

// New makes a Syncer. It keeps the rows of a large shop in tempDir while it reads all of it, and slows
// that work down while busy reports that shoppers are checking out.
func New(shop *woo.Shop, ledger *ledger.Ledger, hasher *identity.Hasher, tempDir string, busy func() bool) *Syncer {
	return &Syncer{
		Patience: usualPatience, shop: shop, ledger: ledger, hasher: hasher, tempDir: tempDir, busy: busy,
		polling: newTurn(), comparing: newTurn(), refreshing: newTurn(),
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
	if startedNow := before.Cursor.Storage == ""; (full && !startedNow) || after.ComparedAt.IsZero() {
		if err := s.compare(ctx, true); err != nil {
			return err
		}
	}
	if err := s.ledger.RenewBaselines(ctx); err != nil {
		return err
	}
	if err := s.ledger.FinishRescore(ctx); err != nil {
		return err
	}
	return s.ledger.RescoreDue(ctx)
}

// Reread reads some customers' known orders from the shop again.
func (s *Syncer) Reread(ctx context.Context, customerIDs []string) error {
	orders, err := s.ledger.Store.View(ctx).OrdersOf(customerIDs)
	if err != nil {
		return err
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

// ShopError is a failure to read the shop, as opposed to one of Goodfaith's own state. Its text is for the user.
type ShopError struct{ Err error }

func (e ShopError) Error() string { return e.Err.Error() }
func (e ShopError) Unwrap() error { return e.Err }

func fromShop(err error) error {
	if err == nil {
		return nil
	}
	return ShopError{err}
}

// errOvertaken means that another process wrote while this one was reading, so what it read may be out of date.
var errOvertaken = &models.Error{Code: models.CodeConflict, Message: "another Goodfaith process keeps changing the same orders; try again"}

const attemptsWhenOvertaken = 10

func retryIfOvertaken(work func() error) (err error) {
	for range attemptsWhenOvertaken {
		if err = work(); !errors.Is(err, errOvertaken) {
			break
		}
	}
	return err
}

// turn is a lock that a caller can give up waiting for, and that is handed on in the order of asking.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context, work func() error) error {
	select {
	case t <- struct{}{}:
		defer func() { <-t }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// FindByTransaction gives the id of the order with one of some transaction ids, freshly read, or 0.
func (s *Syncer) FindByTransaction(ctx context.Context, transactionIDs []string) (int64, error) {
	if progress, err := s.progress(ctx); err != nil || !progress.Imported() || progress.Outdated() {
		return 0, cmp.Or(err, errors.New("the shop's orders are still being read"))
	}
	reader, err := s.inspect(ctx)
	if err != nil {
		return 0, err
	}
	id, err := reader.FindByTransaction(ctx, transactionIDs)
	if err != nil || id == 0 {
		return 0, fromShop(err)
	}
	return id, s.refresh(ctx, reader, []int64{id}, 0)
}
