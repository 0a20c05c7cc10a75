package api

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/reports"
	"github.com/goodfaith-dev/goodfaith/internal/protect/disputes"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// DisputeInput is the schema's DisputeInput.
type DisputeInput struct {
	disputes.Entry
	OrderID string
	Number  *int
}

func (m Mutations) changeDispute(ctx context.Context, orderID string, work func(*ledger.Change, int64, models.Actor) error) (*Order, error) {
	id, err := parseNumber("orderId", orderID)
	if err == nil {
		err = m.change(ctx, func(c *ledger.Change, by models.Actor) error { return work(c, id, by) })
	}
	if err != nil {
		return nil, err
	}
	return read(ctx, m.App).order(id)
}

func (m Mutations) EnterDispute(ctx context.Context, input DisputeInput) (*Order, error) {
	return m.changeDispute(ctx, input.OrderID, func(c *ledger.Change, id int64, by models.Actor) error {
		input.Entry.OrderID, input.Entry.Number = id, or(input.Number, 1)
		return disputes.Enter(c, input.Entry, by)
	})
}

func (m Mutations) VoidDispute(ctx context.Context, orderID string, number *int) (*Order, error) {
	return m.EnterDispute(ctx, DisputeInput{disputes.Entry{Status: models.DisputeVoid}, orderID, number})
}

func (m Mutations) RevertDispute(ctx context.Context, orderID string, number *int) (*Order, error) {
	return m.changeDispute(ctx, orderID, func(c *ledger.Change, id int64, by models.Actor) error {
		return disputes.Revert(c, id, or(number, 1), by)
	})
}

// DisputeRatio is the schema's DisputeRatio.
type DisputeRatio struct {
	Month, Level     string
	Orders, Disputes int
	Ratio            float64
}

func (q Queries) DisputeRatios(ctx context.Context, months *int) (ratios []*DisputeRatio, err error) {
	if err := within("months", or(months, 12), 1, 24); err != nil {
		return nil, err
	}
	scorer, scorerErr := ledger.Scorer(q.Store.View(ctx))
	snapshot, err := q.Overviews.Recent(ctx)
	if err := cmp.Or(scorerErr, err); err != nil {
		return nil, err
	}
	limits := scorer.Settings().Disputes
	for at := q.Ledger.Now(); len(ratios) < or(months, 12); {
		from, to := reports.Period(models.ReportMonthly, at, scorer.Shop().Location())
		month := snapshot.Between(from, to)
		ratio := &DisputeRatio{from.Format("2006-01"), "OK", month.Orders, month.Disputes, models.Percentage(month.Disputes, max(month.Orders, 1))}
		if ratio.Ratio >= limits.CriticalRatio {
			ratio.Level = "CRITICAL"
		} else if ratio.Ratio >= limits.WarningRatio {
			ratio.Level = "WARNING"
		}
		ratios, at = append(ratios, ratio), from.Add(-time.Second)
	}
	return ratios, nil
}

// DisputeEvidence is the schema's DisputeEvidence.
type DisputeEvidence struct {
	Dispute       *Dispute
	EarlierOrders []EarlierOrder
	Findings      []string
}

// EarlierOrder is the schema's EarlierOrder.
type EarlierOrder struct {
	Order      *Order
	DaysBefore int
	Shared     []models.FingerprintKind
}

func (q Queries) DisputeEvidence(ctx context.Context, orderID string, number *int) (*DisputeEvidence, error) {
	order, err := q.Order(ctx, orderID)
	if err != nil || order == nil {
		return nil, err
	}
	all := order.Disputes()
	i := slices.IndexFunc(all, func(d *Dispute) bool { return d.Number == or(number, 1) })
	theirs, err := order.set.view.OrdersOf([]string{order.CustomerID})
	if err != nil || i < 0 {
		return nil, err
	}
	evidence := disputes.Gather(order.set.engine, order.storedOrder, all[i].Dispute, theirs[order.CustomerID])
	orders, err := order.set.orders(mapped(evidence.Earlier, func(e disputes.Earlier) *models.Order { return e.Order }), nil)
	result := &DisputeEvidence{Dispute: all[i], Findings: evidence.Findings}
	for n, wrapped := range orders {
		result.EarlierOrders = append(result.EarlierOrders, EarlierOrder{wrapped, evidence.Earlier[n].DaysBefore, evidence.Earlier[n].Shared.Names()})
	}
	return result, err
}
