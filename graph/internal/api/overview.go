package api

import (
	"context"
	"math"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/reports"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const categoriesShown = 5

type Overview struct {
	snapshot *overview.Snapshot
	engine   *engine.Scorer
	reading  *reading
}

func (q Queries) Overview(ctx context.Context) (*Overview, error) {
	r := read(ctx, q.App)
	scorer, err := r.scorer()
	if err != nil {
		return nil, err
	}
	snapshot, err := q.Overviews.Recent(ctx)
	return &Overview{snapshot, scorer, r}, err
}

func (o *Overview) ComputedAt() time.Time                { return o.snapshot.At }
func (o *Overview) Products() []*overview.ProductFigures { return o.snapshot.Products }
func (o *Overview) UsualProductReturnRate() float64      { return o.snapshot.UsualProductRate }

type TrendPoint struct {
	At           time.Time
	Customers    int
	AverageScore float64
	Segments     []SegmentCount
}

type SegmentCount struct {
	Segment       models.Segment
	CustomerCount int
}

func (o *Overview) Trend() []TrendPoint {
	return mapped(o.snapshot.Trend, func(stored overview.TrendPoint) TrendPoint {
		point := TrendPoint{At: stored.At}
		for i, segment := range models.Segments() {
			point.Customers += stored.Counts[i]
			point.Segments = append(point.Segments, SegmentCount{segment, stored.Counts[i]})
		}
		point.AverageScore = math.Round(models.Percentage(stored.ScoreSum, point.Customers)) / 100
		return point
	})
}

type DayActivity struct {
	Date     string
	Activity models.Activity
}

func (o *Overview) Activity(days *int) (activity []DayActivity, err error) {
	today := o.reading.app.Ledger.Now().In(o.engine.Shop().Location())
	if err := within("days", or(days, 90), 1, 730); err != nil {
		return nil, err
	}
	for back := or(days, 90) - 1; back >= 0; back-- {
		date := time.Date(today.Year(), today.Month(), today.Day()-back, 12, 0, 0, 0, time.UTC).Format(time.DateOnly)
		activity = append(activity, DayActivity{date, o.snapshot.Days[date]})
	}
	return activity, nil
}

// customers fills a list from each filter in turn, until the list is full.
func (o *Overview) customers(
	first *int, order store.CustomerOrder, filters ...store.CustomerFilter,
) ([]*Customer, error) {
	var ids []string
	for _, filter := range filters {
		found, err := o.reading.view.SearchCustomers(filter, order, nil, or(first, 10)-len(ids))
		if err != nil {
			return nil, err
		}
		ids = append(ids, mapped(found, positionID)...)
	}
	return o.reading.customers(ids...)
}

func (o *Overview) TopReturners(first *int) ([]*Customer, error) {
	return o.customers(first, "RETURN_RISK_DESC", store.CustomerFilter{MinReturnRisk: new(1)})
}

func (o *Overview) NeedsAttention(first *int) ([]*Customer, error) {
	yes, no, caution := new(true), new(false), o.engine.Settings().Segments.Caution
	return o.customers(first, "SCORE_ASC",
		store.CustomerFilter{Concerns: []string{string(models.ConcernBlockOutdated)}},
		store.CustomerFilter{Flagged: yes, Blocked: no, Allowlisted: no},
		store.CustomerFilter{MaxScore: new(caution - 1), Flagged: no, Blocked: no, Allowlisted: no},
		store.CustomerFilter{Concerned: yes, MinScore: &caution, Flagged: no, Blocked: no, Allowlisted: no},
	)
}

type CategoryHotSpot struct {
	*overview.CategoryFigures
	Category Category
}

func (o *Overview) Categories() (spots []CategoryHotSpot) {
	for _, figures := range o.snapshot.Categories {
		category, exists := categoryOf(o.engine, figures.CategoryID)
		if exists && figures.ReturnedOrders > 0 && len(spots) < categoriesShown {
			spots = append(spots, CategoryHotSpot{figures, category})
		}
	}
	return spots
}

func (q Queries) Report(ctx context.Context, kind models.ReportKind, at *time.Time) (*models.Report, error) {
	shop, err := q.Store.View(ctx).Shop()
	if err != nil {
		return nil, err
	}
	start, _ := reports.Period(kind, q.Ledger.Now(), shop.Location())
	if at != nil && q.Ledger.Now().Sub(*at) > 2*365*24*time.Hour {
		return nil, models.Errorf(models.CodeLimitExceeded, "at", "reports reach back two years")
	}
	return q.Reporter.Make(ctx, kind, or(at, start.Add(-time.Second)))
}

func (q Queries) Reports(
	ctx context.Context, kind *models.ReportKind, first *int, after *string,
) (*ReportConnection, error) {
	return pageByID("reports", first, after, func(report *models.Report) int64 { return report.ID },
		func(below int64, limit int) ([]*models.Report, error) {
			return q.Store.View(ctx).Reports(kind, below, limit)
		}, nil)
}
