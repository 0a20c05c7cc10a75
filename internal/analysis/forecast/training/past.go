package training

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

const (
	// The past gets a version for each month of the last year, and for each quarter of the year before.
	monthlyFor   = 12
	quarterlyFor = 24

	yearsKept    = 3
	mostVersions = 300
)

// reconstruct trains the versions that were not there to be in force, each on the shop as it then stood.
func (t *Trainer) reconstruct(ctx context.Context) error {
	view := t.ledger.Store.View(ctx)
	moments, err := missingMoments(view, t.ledger.Now())
	if err != nil || len(moments) == 0 {
		return err
	}
	if err := t.turn.Acquire(ctx, 1); err != nil {
		return err
	}
	defer t.turn.Release(1)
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
			return shelve(c, Version{From: moment, Reconstructed: true}, model)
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

// shelve stores a model as the newest version or, if it is reconstructed, as the oldest. It drops those past keeping.
func shelve(c *ledger.Change, version Version, model *forecast.Model) error {
	versions, err := NewVersions(c.Tx.View).versions()
	if err != nil {
		return err
	}
	version.Number, version.Key = int(c.NextID("forecast")), secret.RandomHex(8)
	if version.Reconstructed {
		versions = slices.Insert(versions, 0, version)
	} else {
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
