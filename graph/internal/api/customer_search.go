package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostFilterValues = 50

func positionID(at store.Position[string]) string { return at.ID }

func (q Queries) Customers(
	ctx context.Context, given *store.CustomerFilter, orderBy *store.CustomerOrder, first *int, after *string,
) (*CustomerConnection, error) {
	order := or(orderBy, "SCORE_ASC")
	filter, err := ledger.CheckFilter(or(given, store.CustomerFilter{}))
	if err != nil {
		return nil, err
	}
	page, err := newPager(string(order), 1, first, after)
	if err != nil {
		return nil, err
	}
	var from *store.Position[string]
	if page.after != nil {
		from = &store.Position[string]{Value: page.after.Rank[0], ID: page.after.ID}
	}
	r := read(ctx, q.App)
	found, err := r.view.SearchCustomers(filter, order, from, page.limit())
	if err != nil {
		return nil, err
	}
	positions := indexed(found, positionID)
	customers, err := r.customers(mapped(found, positionID)...)
	return connect(page, customers,
		func(c *Customer) place { return place{Rank: []int64{positions[c.ID()].Value}, ID: c.ID()} },
		func() (int, error) { return r.view.CountCustomers(filter) }), err
}

type SegmentSummary struct {
	Segment                           models.Segment
	MinScore, MaxScore, CustomerCount int

	view          store.View
	minimumOrders int
}

func (s *SegmentSummary) UnscoredCount() (int, error) {
	if s.Segment != models.SegmentNormal {
		return 0, nil
	}
	return s.view.CountUnscored(s.minimumOrders)
}

func (q Queries) Segments(ctx context.Context) ([]*SegmentSummary, error) {
	view := q.Store.View(ctx)
	settings, _, err := view.Settings()
	if err != nil {
		return nil, err
	}
	counts, err := view.SegmentCounts()
	highest := models.MaxScore
	return mapped(models.Segments(), func(segment models.Segment) *SegmentSummary {
		summary := &SegmentSummary{
			Segment: segment, MinScore: settings.Segments.Lowest(segment), MaxScore: highest,
			CustomerCount: counts[segment], view: view, minimumOrders: settings.MinimumOrders,
		}
		highest = summary.MinScore - 1
		return summary
	}), err
}

func (Queries) SignalCodes(context.Context) ([]string, error) { return engine.SignalCodes(), nil }

func (q Queries) Tags(ctx context.Context) ([]*store.TagCount, error) {
	counts, err := q.Store.View(ctx).TagCounts(200)
	return pointers(counts), err
}
