package api

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Alert is the schema's Alert.
type Alert struct{ event *Event }

func (a *Alert) ID() int64                    { return a.event.ID }
func (a *Alert) At() time.Time                { return a.event.At }
func (a *Alert) Kind() models.AlertKind       { return models.AlertKind(a.event.Code) }
func (a *Alert) Reason() string               { return a.event.Detail }
func (a *Alert) OrderID() int64               { return a.event.OrderID }
func (a *Alert) Order() (*Order, error)       { return a.event.order(a.event.OrderID) }
func (a *Alert) Customer() (*Customer, error) { return a.event.Customer() }

func (r *reading) alerts(filter store.EventFilter, below int64, limit int) ([]*Alert, error) {
	found, err := r.view.Events(filter, below, limit)
	refs := r.references()
	return mapped(found, func(event models.Event) *Alert { return &Alert{refs.event(explain.Entry{Event: event})} }), err
}

var alertKind = []models.EventKind{models.EventOrderAlert}

func (q Queries) Alerts(ctx context.Context, customerID *string, from *time.Time, first *int, after *string) (*AlertConnection, error) {
	r, filter := read(ctx, q.App), store.EventFilter{Kinds: alertKind, CustomerID: customerID, From: from}
	return pageByID("alerts", first, after, (*Alert).ID,
		func(below int64, limit int) ([]*Alert, error) { return r.alerts(filter, below, limit) },
		func() (int, error) { return r.view.CountEvents(filter) })
}

func (o *Order) Alerts() ([]*Alert, error) { return lookUp(o.set.alerts, o.ID) }

func (r *reading) alertsOfOrders(ids []int64) (map[int64][]*Alert, error) {
	alerts, err := r.alerts(store.EventFilter{Kinds: alertKind, OrderIDs: ids}, 0, -1)
	byOrder := map[int64][]*Alert{}
	for _, alert := range slices.Backward(alerts) {
		byOrder[alert.OrderID()] = append(byOrder[alert.OrderID()], alert)
	}
	return byOrder, err
}

// OrderScores is the schema's OrderScores.
type OrderScores struct {
	models.Rating
	ReturnRisk     int
	ReturnRiskTier models.ReturnRiskTier
	Reconstructed  bool
	Scored         bool
}

func (o *Order) ScoresWhenPlaced() (*OrderScores, error) { return lookUp(o.set.scores, o.ID) }

func (r *reading) scoresWhenPlaced(orders []*models.Order, ids []int64) (map[int64]*OrderScores, error) {
	facts, factsErr := r.view.OrderFacts(ids)
	var unrecorded []string
	for _, order := range orders {
		// A record does not tell a newcomer's neutral rating from one that was earned.
		if recorded := facts[order.ID].WhenPlaced; recorded == nil || recorded.Rating == models.NeutralRating() {
			unrecorded = append(unrecorded, order.CustomerID)
		}
	}
	replayed, err := explain.ScoresWhenPlaced(r.view, unrecorded)
	all := map[int64]*OrderScores{}
	for _, order := range orders {
		recorded := facts[order.ID].WhenPlaced
		scores := or(recorded, replayed[order.ID].ScoresAtMoment)
		if order.CustomerID != "" && scores.Tier != "" {
			scored := scores.Rating != models.NeutralRating() || replayed[order.ID].Scored
			all[order.ID] = &OrderScores{scores.Rating, scores.ReturnRisk, scores.Tier, recorded == nil, scored}
		}
	}
	return all, cmp.Or(factsErr, err)
}

func (m Mutations) FlagCustomers(ctx context.Context, ids []string, reason *string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error { return c.SetFlagged(ids, true, by, or(reason, "")) })
}

func (m Mutations) UnflagCustomers(ctx context.Context, ids []string, reason *string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error { return c.SetFlagged(ids, false, by, or(reason, "")) })
}

func (m Mutations) SetHoldThreshold(ctx context.Context, id string, threshold *int) (*Customer, error) {
	if given := or(threshold, 1); given < 1 || given > models.MaxScore+1 {
		return nil, models.Invalid("threshold", "must be from 1 to 101, not %d", given)
	}
	return one(m.changeCustomers(ctx, []string{id}, func(c *ledger.Change, by models.Actor) error { return c.SetHoldThreshold(id, or(threshold, 0), by) }))
}
