package ledger

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The norms are made again when a week begins, and when the past is rewritten: an old order is edited, added or
// erased, or returns are read in another way. A pass then carries them to everybody, so a renewal fires no rule.

// In the background, a rewritten past waits a minute for each this many orders, since a renewal reads them all.
const ordersPerMinuteOfWaiting = 10_000

// changesNorms reports whether a setting can decide which orders count, or what a return is.
func changesNorms(change models.FieldChange) bool {
	fields := []string{"countedStatuses", "returns.ignoredReasons", "returns.minimumRefundPercent"}
	return slices.Contains(fields, change.Field) || strings.HasPrefix(change.Field, "understanding.")
}

// noteRewrittenPast marks the norms as outdated if some changes of orders alter an edition that is in force by now.
func (c *Change) noteRewrittenPast(changes []engine.OrderChange) {
	difference := baselines.NewTally(max(baselines.WeekAt(c.Now), c.Progress.Norms.Week))
	for _, change := range changes {
		if change.Before != nil {
			c.Scorer.CountInNorms(difference, change.Before, -1)
		}
		if change.After != nil {
			c.Scorer.CountInNorms(difference, change.After, +1)
		}
	}
	if !difference.Empty() {
		c.Progress.Norms.Edits++
	}
}

// weekIsOver allows for a replica whose clock is ahead, and mends what a clock that was far ahead has left.
func weekIsOver(state store.NormsState, now time.Time) bool {
	return state.Week < baselines.WeekAt(now) || state.Week > baselines.WeekAt(now)+1
}

func normsAreDue(p store.Progress, now time.Time) bool {
	return p.ImportRead && !p.Outdated() && (weekIsOver(p.Norms, now) || p.Norms.Edits != p.Norms.EditsSeen)
}

// GatherNorms works out the norms from the stored orders, as a scorer reads them. busy may be nil.
func GatherNorms(view store.View, scorer *engine.Scorer, week baselines.Week, busy func() bool) (*baselines.Table, error) {
	tally, pacer := baselines.NewTally(week), background.Pacer{Busy: busy}
	for after := int64(0); ; {
		orders, err := view.OrdersAfter(after)
		if err != nil || len(orders) == 0 {
			return tally.Table(), err
		}
		for _, order := range orders {
			pacer.GiveWay()
			scorer.CountInNorms(tally, order, +1)
			after = order.ID
		}
	}
}

// KeepNorms is RenewNorms for the background. It slows down while busy reports that shoppers are checking out.
func (l *Ledger) KeepNorms(ctx context.Context, busy func() bool) error {
	p, err := l.Store.View(ctx).Progress()
	if err != nil || !p.Imported() || p.Rescore != nil {
		return err
	}
	wait := time.Duration(p.Orders/ordersPerMinuteOfWaiting) * time.Minute
	if !weekIsOver(p.Norms, l.Now()) && l.Now().Sub(p.Norms.MadeAt) < wait {
		return nil
	}
	return l.renewNorms(ctx, busy)
}

// RenewNorms brings the norms up to date, and starts the pass that applies them.
func (l *Ledger) RenewNorms(ctx context.Context) error { return l.renewNorms(ctx, nil) }

func (l *Ledger) renewNorms(ctx context.Context, busy func() bool) error {
	view := l.Store.View(ctx)
	before, err := view.Progress()
	if err != nil || !normsAreDue(before, l.Now()) {
		return err
	}
	config, err := view.Snapshot()
	if err != nil {
		return err
	}
	week := before.Norms.Week
	if weekIsOver(before.Norms, l.Now()) {
		week = baselines.WeekAt(l.Now())
	}
	table, err := GatherNorms(view, config.Scorer, week, busy)
	if err != nil {
		return err
	}
	// What time alone has done to a score is news, which the pass would take for history.
	if before.Rescore == nil {
		if err := l.RescoreDue(ctx); err != nil {
			return err
		}
	}
	packed := store.PackNorms(table)
	return l.Update(ctx, func(c *Change) error {
		if now := c.Progress.Norms; now.Week != before.Norms.Week || now.EditsSeen != before.Norms.EditsSeen {
			return nil // another process has renewed them meanwhile
		}
		return c.putNorms(packed, week, before.Norms.Edits)
	})
}

func (c *Change) putNorms(packed store.PackedNorms, week baselines.Week, editsSeen int64) error {
	state := &c.Progress.Norms
	state.Week, state.EditsSeen, state.MadeAt = week, editsSeen, c.Now
	if state.Digest == packed.Digest {
		return nil
	}
	state.Digest = packed.Digest
	c.useNorms(packed.Table)
	cause := models.CauseTime
	if pass := c.Progress.Rescore; pass != nil {
		cause = pass.Cause
	}
	c.startRescore(cause, false)
	return c.Tx.PutNorms(packed)
}

func (c *Change) useNorms(table *baselines.Table) {
	c.norms = table
	c.Scorer = c.Scorer.WithNorms(table)
}

// ImportNorms gathers the norms while the first import has the orders at hand, which spares reading them all back.
// It goes by the settings and habits of the start, so it is of use only if those still hold at the end.
type ImportNorms struct {
	scorer *engine.Scorer
	edits  int64
	tally  *baselines.Tally // nil for an import that goes on from an earlier one
}

// NewImportNorms starts on the norms of a first import, which reads the orders above an id.
func (l *Ledger) NewImportNorms(ctx context.Context, after int64) (*ImportNorms, error) {
	view := l.Store.View(ctx)
	progress, err := view.Progress()
	if err != nil || after > 0 {
		return &ImportNorms{}, err
	}
	config, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	return &ImportNorms{config.Scorer, progress.Norms.Edits, baselines.NewTally(baselines.WeekAt(l.Now()))}, nil
}

// Add counts orders, each of which it must be given once.
func (n *ImportNorms) Add(orders []*models.Order) {
	if n.tally == nil {
		return
	}
	for _, order := range orders {
		n.scorer.CountInNorms(n.tally, order, +1)
	}
}

// PutImportNorms stores the norms after FinishReading, if they hold.
func (c *Change) PutImportNorms(n *ImportNorms) error {
	if n.tally == nil || n.edits != c.Progress.Norms.Edits {
		return nil
	}
	if !reflect.DeepEqual(n.scorer.Shop().Habits, c.Scorer.Shop().Habits) {
		return nil
	}
	return c.putNorms(store.PackNorms(n.tally.Table()), n.tally.Latest(), n.edits)
}
