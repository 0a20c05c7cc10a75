package ledger

import (
	"context"
	"fmt"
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

// The baselines are recomputed when a week begins, and when the past is rewritten: an old order is edited, added or
// erased, or the definition of a return changes. A rescore run then applies them to every customer, and fires no rule.

// After the past is rewritten, the background job waits one minute for every this many orders, since it reads them all.
const ordersPerMinuteOfWaiting = 10_000

// changesBaselines reports whether a setting can decide which orders count, or what a return is.
func changesBaselines(change models.FieldChange) bool {
	fields := []string{"countedStatuses", "returns.ignoredReasons", "returns.minimumRefundPercent"}
	return slices.Contains(fields, change.Field) || strings.HasPrefix(change.Field, "understanding.")
}

// noteRewrittenPast marks the baselines as outdated if some changes to orders affect a baseline that is already in
// force.
func (c *Change) noteRewrittenPast(changes []engine.OrderChange) {
	difference := baselines.NewTally(max(baselines.WeekAt(c.Now), c.Progress.Baselines.Week))
	for _, change := range changes {
		if change.Before != nil {
			c.Scorer.CountInNorms(difference, change.Before, -1)
		}
		if change.After != nil {
			c.Scorer.CountInNorms(difference, change.After, +1)
		}
	}
	if !difference.Empty() {
		c.Progress.Baselines.Edits++
	}
}

// weekIsOver tolerates a replica whose clock is up to a week ahead. A week further ahead came from a wrong clock, and
// is replaced.
func weekIsOver(state store.BaselinesState, now time.Time) bool {
	return state.Week < baselines.WeekAt(now) || state.Week > baselines.WeekAt(now)+1
}

func baselinesAreDue(p store.Progress, now time.Time) bool {
	return p.ImportRead && !p.Outdated() && (weekIsOver(p.Baselines, now) || p.Baselines.Edits != p.Baselines.EditsSeen)
}

// GatherBaselines computes the baselines from the stored orders. busy may be nil.
func GatherBaselines(
	view store.View, scorer *engine.Scorer, week baselines.Week, busy func() bool,
) (*baselines.Table, error) {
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

// MaintainBaselines is RenewBaselines for the background job. It slows down while busy reports that shoppers are
// checking out.
func (l *Ledger) MaintainBaselines(ctx context.Context, busy func() bool) error {
	p, err := l.Store.View(ctx).Progress()
	if err != nil || !p.Imported() || p.Rescore != nil {
		return err
	}
	wait := time.Duration(p.Orders/ordersPerMinuteOfWaiting) * time.Minute
	if !weekIsOver(p.Baselines, l.Now()) && l.Now().Sub(p.Baselines.MadeAt).Abs() < wait {
		return nil
	}
	return l.renewBaselines(ctx, busy)
}

// RenewBaselines brings the baselines up to date, and starts the rescore run that applies them.
func (l *Ledger) RenewBaselines(ctx context.Context) error { return l.renewBaselines(ctx, nil) }

func (l *Ledger) renewBaselines(ctx context.Context, busy func() bool) error {
	view := l.Store.View(ctx)
	before, err := view.Progress()
	if err != nil || !baselinesAreDue(before, l.Now()) {
		return err
	}
	config, err := view.Snapshot()
	if err != nil {
		return err
	}
	week := before.Baselines.Week
	if weekIsOver(before.Baselines, l.Now()) {
		week = baselines.WeekAt(l.Now())
	}
	table, err := GatherBaselines(view, config.Scorer, week, busy)
	if err != nil {
		return fmt.Errorf("compute the baselines: %w", err)
	}
	// Score changes that time alone has caused may fire rules. The run would record them as history, so they come
	// first.
	if before.Rescore == nil {
		if err := l.RescoreDue(ctx); err != nil {
			return err
		}
	}
	packed := store.PackBaselines(table)
	return l.Update(ctx, func(c *Change) error {
		if now := c.Progress.Baselines; now.Week != before.Baselines.Week ||
			now.EditsSeen != before.Baselines.EditsSeen {
			return nil // another process has renewed them meanwhile
		}
		return c.putBaselines(packed, week, before.Baselines.Edits)
	})
}

func (c *Change) putBaselines(packed store.PackedBaselines, week baselines.Week, editsSeen int64) error {
	state := &c.Progress.Baselines
	state.Week, state.EditsSeen, state.MadeAt = week, editsSeen, c.Now
	if state.Digest == packed.Digest {
		return nil
	}
	state.Digest = packed.Digest
	c.useBaselines(packed.Table)
	cause := models.CauseTime
	if run := c.Progress.Rescore; run != nil {
		cause = run.Cause
	}
	c.startRescore(cause, false)
	return c.Tx.PutBaselines(packed)
}

func (c *Change) useBaselines(table *baselines.Table) {
	c.baselines = table
	c.Scorer = c.Scorer.WithNorms(table)
}

// ImportBaselines computes the baselines while the first import has the orders in memory, to avoid reading them back.
// The result is used only if the settings and the shop's status usage are unchanged at the end of the import.
type ImportBaselines struct {
	scorer *engine.Scorer
	edits  int64
	tally  *baselines.Tally // nil for a resumed import
}

// NewImportBaselines starts the baselines of a first import, which reads the orders above an id.
func (l *Ledger) NewImportBaselines(ctx context.Context, after int64) (*ImportBaselines, error) {
	view := l.Store.View(ctx)
	progress, err := view.Progress()
	if err != nil || after > 0 {
		return &ImportBaselines{}, err
	}
	config, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	return &ImportBaselines{config.Scorer, progress.Baselines.Edits, baselines.NewTally(baselines.WeekAt(l.Now()))}, nil
}

// Add counts orders. Each order must be added exactly once.
func (n *ImportBaselines) Add(orders []*models.Order) {
	if n.tally == nil {
		return
	}
	for _, order := range orders {
		n.scorer.CountInNorms(n.tally, order, +1)
	}
}

// PutImportBaselines stores the baselines if they are still valid. Call it after FinishReading.
func (c *Change) PutImportBaselines(n *ImportBaselines) error {
	if n.tally == nil || n.edits != c.Progress.Baselines.Edits {
		return nil
	}
	if !reflect.DeepEqual(n.scorer.Shop().Habits, c.Scorer.Shop().Habits) {
		return nil
	}
	return c.putBaselines(store.PackBaselines(n.tally.Table()), n.tally.Latest(), n.edits)
}
