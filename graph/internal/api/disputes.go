package api

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/reports"
	"github.com/goodfaith-dev/goodfaith/internal/protect/disputes"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Dispute struct {
	models.Dispute
	ID    string
	Order *Order
}

func (d *Dispute) Amount() *decimal.Decimal { return d.Details.Amount }
func (d *Dispute) Reference() *string       { return optional(d.Details.Reference) }
func (d *Dispute) EnteredBy() *string       { return optional(d.Details.EnteredBy) }

func (o *Order) Disputes() []*Dispute {
	disputes := make([]*Dispute, len(o.storedOrder.Disputes))
	for i, dispute := range o.storedOrder.Disputes {
		disputes[i] = &Dispute{dispute, fmt.Sprintf("%d-%d", o.ID, dispute.Number), o}
	}
	return disputes
}

func (c *Customer) Disputes() ([]*Dispute, error) {
	orders, err := c.allOrders()
	disputes := slices.Concat(mapped(orders, (*Order).Disputes)...)
	slices.SortStableFunc(disputes, func(a, b *Dispute) int { return b.OpenedAt.Compare(a.OpenedAt) })
	return disputes, err
}

type DisputeInput struct {
	disputes.Entry
	OrderID     string
	Number      *int
	ClearAmount *bool
}

func (m Mutations) changeDispute(
	ctx context.Context, orderID string, work func(*ledger.Change, int64, models.Actor) error,
) (*Order, error) {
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
		input.Entry.ClearAmount = or(input.ClearAmount, false)
		return disputes.Enter(c, input.Entry, by)
	})
}

func (m Mutations) VoidDispute(ctx context.Context, orderID string, number *int) (*Order, error) {
	return m.EnterDispute(ctx, DisputeInput{disputes.Entry{Status: models.DisputeVoid}, orderID, number, nil})
}

func (m Mutations) RevertDispute(ctx context.Context, orderID string, number *int) (*Order, error) {
	return m.changeDispute(ctx, orderID, func(c *ledger.Change, id int64, by models.Actor) error {
		return disputes.Revert(c, id, or(number, 1), by)
	})
}

type DisputeRatio struct {
	Month, Level     string
	Orders, Disputes int
	Ratio            float64
}

func (q Queries) DisputeRatios(ctx context.Context, months *int) (ratios []*DisputeRatio, err error) {
	if err := within("months", or(months, 12), 1, 24); err != nil {
		return nil, err
	}
	o, err := q.Overview(ctx)
	if err != nil {
		return nil, err
	}
	limits := o.engine.Settings().Disputes
	for at := q.Ledger.Now(); len(ratios) < or(months, 12); {
		from, to := reports.Period(models.ReportMonthly, at, o.engine.Shop().Location())
		month := o.snapshot.Between(from, to)
		percent := models.Percentage(month.Disputes, max(month.Orders, 1))
		ratio := &DisputeRatio{from.Format("2006-01"), "OK", month.Orders, month.Disputes, percent}
		if ratio.Ratio >= limits.CriticalRatio {
			ratio.Level = "CRITICAL"
		} else if ratio.Ratio >= limits.WarningRatio {
			ratio.Level = "WARNING"
		}
		ratios = append(ratios, ratio)
		at = from.Add(-time.Second)
	}
	return ratios, nil
}

type DisputeEvidence struct {
	Dispute       *Dispute
	EarlierOrders []EarlierOrder
	Findings      []string
}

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
	stored := mapped(evidence.Earlier, func(e disputes.Earlier) *models.Order { return e.Order })
	orders, err := order.set.orders(stored, nil)
	result := &DisputeEvidence{Dispute: all[i], Findings: evidence.Findings}
	for n, earlier := range orders {
		found := evidence.Earlier[n]
		result.EarlierOrders = append(result.EarlierOrders,
			EarlierOrder{earlier, found.DaysBefore, found.Shared.Names()})
	}
	return result, err
}
