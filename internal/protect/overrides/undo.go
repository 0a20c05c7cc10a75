package overrides

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// perStep is how many customers or holds one transaction changes.
const perStep = 250

// UndoOutcome is what an undo does about one thing.
type UndoOutcome string

// The outcomes.
const (
	Undone       UndoOutcome = "UNDONE"
	Kept         UndoOutcome = "KEPT"
	Irreversible UndoOutcome = "IRREVERSIBLE"
)

// UndoEntry is one thing that the rule did.
type UndoEntry struct {
	Outcome    UndoOutcome
	Kind       models.ActionKind
	At         time.Time
	CustomerID string
	OrderID    int64
	HoldID     int64
	Tag        string
	Times      int // more than 1 only for notes and messages
	Detail     string

	restores *models.Decision // the block that an allowlisting replaced
	jobID    int64
}

// UndoRequest names a rule, deleted or not, and a period with both of its ends.
type UndoRequest struct {
	RuleID   int64
	From, To time.Time
	Kinds    []models.ActionKind // nil for all
}

func (r UndoRequest) covers(at time.Time) bool { return !at.Before(r.From) && !at.After(r.To) }

// before is the end of the period as the store takes it.
func (r UndoRequest) before() time.Time { return r.To.Add(time.Second) }

// plan reads what an undo would do to some part of the shop.
type plan func(store.View) ([]UndoEntry, error)

// undoer works on one request.
type undoer struct {
	UndoRequest
	rule    *models.Rule
	authors authors
}

func newUndoer(view store.View, request UndoRequest) (*undoer, []plan, error) {
	if request.To.Before(request.From) {
		return nil, nil, models.Invalid("to", "is before from")
	}
	rule, err := view.Rule(request.RuleID)
	if err != nil {
		return nil, nil, err
	}
	if rule == nil {
		return nil, nil, models.Errorf(models.CodeNotFound, "id", "no rule has the id %d", request.RuleID)
	}
	u := &undoer{UndoRequest: request, rule: rule}
	u.authors, err = loadAuthors(view, rule.ID)
	if err != nil {
		return nil, nil, err
	}
	ofLabels, err := u.labelPlans(view)
	if err != nil {
		return nil, nil, err
	}
	ofHolds, err := u.holdPlans(view)
	// A cancellation that is still queued is the most urgent.
	return u, slices.Concat([]plan{u.planOutward}, ofLabels, ofHolds), err
}

func (u *undoer) read(view store.View, part plan) ([]UndoEntry, error) {
	entries, err := part(view)
	unwanted := func(e UndoEntry) bool { return u.Kinds != nil && !slices.Contains(u.Kinds, e.Kind) }
	return slices.DeleteFunc(entries, unwanted), err
}

// PreviewUndo lists what Undo would do, and changes nothing.
func PreviewUndo(view store.View, request UndoRequest) (all []UndoEntry, err error) {
	u, plans, err := newUndoer(view, request)
	if err != nil {
		return nil, err
	}
	for _, part := range plans {
		entries, err := u.read(view, part)
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}

// CountUndo counts the things with an outcome.
func CountUndo(entries []UndoEntry, outcome UndoOutcome) (count int) {
	for _, entry := range entries {
		if entry.Outcome == outcome {
			count += entry.Times
		}
	}
	return count
}

// Undo takes back a rule's work in short transactions. Each reads its part again, so that a person's decision in the
// meantime is kept, and an interrupted undo can simply be run again.
func Undo(
	ctx context.Context, l *ledger.Ledger, queue *holds.Queue, request UndoRequest, by models.Actor,
) (all []UndoEntry, err error) {
	view := l.Store.View(ctx)
	u, plans, err := newUndoer(view, request)
	if err != nil {
		return nil, err
	}
	audit := func(action, result string) error {
		from, to := request.From.UTC().Format(time.RFC3339), request.To.UTC().Format(time.RFC3339)
		subject := fmt.Sprintf("%s (rule %d, %s to %s)%s", u.rule.Name, u.rule.ID, from, to, result)
		return l.Update(ctx, func(c *ledger.Change) error { return c.Tx.Audit(c.Now, by, action, subject) })
	}
	if err := audit("RULE_UNDO_STARTED", ""); err != nil {
		return nil, err
	}
	for _, part := range plans {
		var entries []UndoEntry
		err := l.Update(ctx, func(c *ledger.Change) (err error) {
			entries, err = u.read(c.Tx.View, part)
			if err != nil {
				return err
			}
			return c.Undoing(u.rule, func() error { return u.apply(c, queue, entries, by) })
		})
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	result := fmt.Sprintf(": %d undone, %d kept, %d irreversible",
		CountUndo(all, Undone), CountUndo(all, Kept), CountUndo(all, Irreversible))
	return all, audit("RULE_UNDONE", result)
}

func (u *undoer) apply(c *ledger.Change, queue *holds.Queue, entries []UndoEntry, by models.Actor) error {
	reason := fmt.Sprintf("Undoing the rule %q.", u.rule.Name)
	if err := dropJobs(c, entries, by, reason); err != nil {
		return err
	}
	if err := liftLabels(c, entries, by, reason); err != nil {
		return err
	}
	return releaseHolds(c, queue, entries, by, reason)
}
