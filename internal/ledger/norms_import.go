package ledger

import (
	"context"
	"reflect"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/norms"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// ImportNorms gathers the norms while the first import has the orders at hand, which spares reading them all back.
// It goes by the settings and habits of the start, so it is of use only if those still hold at the end.
type ImportNorms struct {
	scorer *engine.Scorer
	edits  int64
	tally  *norms.Tally // nil for an import that goes on from an earlier one
}

// NewImportNorms starts on the norms of a first import, which reads the orders above an id.
func (l *Ledger) NewImportNorms(ctx context.Context, after int64) (*ImportNorms, error) {
	view := l.Store.View(ctx)
	progress, err := view.Progress()
	if err != nil || after > 0 {
		return &ImportNorms{}, err
	}
	scorer, _, err := loadScorer(view)
	return &ImportNorms{scorer, progress.Norms.Edits, norms.NewTally(norms.WeekAt(l.Now()))}, err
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
