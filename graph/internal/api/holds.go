package api

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Hold struct {
	*models.Hold
	refs *references
}

func (r *reading) holds(found []*models.Hold) []*Hold {
	refs := r.references()
	return mapped(found, func(hold *models.Hold) *Hold {
		refs.note(hold.CustomerID, hold.OrderID, 0)
		return &Hold{hold, refs}
	})
}

func (h *Hold) Open() bool                   { return h.Status.Open() }
func (h *Hold) ShopChanged() bool            { return !h.HeldAt.IsZero() }
func (h *Hold) Order() (*Order, error)       { return h.refs.order(h.OrderID) }
func (h *Hold) Customer() (*Customer, error) { return h.refs.customer(h.CustomerID) }
func (h *Hold) Rule() (*Rule, error)         { return h.refs.rule(h.RuleID) }

// Detail adds why a change is not being made, while all changes are stopped.
func (h *Hold) Detail() (string, error) {
	if !h.inTransit() {
		return h.Hold.Detail, nil
	}
	watch, err := h.refs.watch()
	if watch.Stop == nil {
		return h.Hold.Detail, err
	}
	return "The shop has not been changed yet. " + holds.StopWarning(watch.Stop), err
}

func (h *Hold) inTransit() bool {
	return h.Status == models.HoldHolding || h.Status == models.HoldReleasing || h.Status == models.HoldCancelling
}

func (h *Hold) storedOrder() (*models.Order, error) {
	order, err := h.Order()
	if order == nil {
		return nil, err
	}
	return order.storedOrder, err
}

func (h *Hold) OrderNumber() (string, error) {
	order, err := h.storedOrder()
	return cmp.Or(order, &models.Order{ID: cmp.Or(h.OrderID, h.FormerOrderID)}).Number(), err
}

func (h *Hold) ReleaseEffect() (string, error) {
	order, err := h.storedOrder()
	return h.refs.app.Holds.ReleaseEffect(h.Hold, order), err
}

func (h *Hold) CancelEffect() (string, error) {
	scorer, err := h.refs.scorer()
	if err != nil {
		return "", err
	}
	order, err := h.storedOrder()
	return h.refs.app.Holds.CancelEffect(scorer, order), err
}

func (h *Hold) SecondsInHold() int {
	if h.Open() {
		return int(h.refs.app.Ledger.Now().Sub(h.CreatedAt).Seconds())
	}
	return int(h.ClosedAt.Sub(h.CreatedAt).Seconds())
}

func (o *Order) Hold() (*Hold, error) { return lookUp(o.set.holds, o.ID) }

func (r *reading) holdsOfOrders(ids []int64) (map[int64]*Hold, error) {
	latest, err := r.view.LatestHolds(ids)
	return indexed(r.holds(slices.Collect(maps.Values(latest))), func(h *Hold) int64 { return h.OrderID }), err
}

type HoldFilter struct {
	store.HoldFilter
	RuleID  *string
	Overdue *bool
}

func (q Queries) Holds(
	ctx context.Context, given *HoldFilter, first *int, after *string,
) (_ *HoldConnection, err error) {
	r, filter := read(ctx, q.App), or(given, HoldFilter{}).HoldFilter
	if filter.RuleID, err = optionalNumber("filter.ruleId", or(given, HoldFilter{}).RuleID); err != nil {
		return nil, err
	}
	filter.Among = or(given, HoldFilter{}).Overdue
	if filter.Among != nil {
		filter.IDs, err = overdueHolds(r.view)
		if err != nil {
			return nil, err
		}
	}
	fetch := func(below int64, limit int) ([]*Hold, error) {
		found, err := r.view.Holds(filter, below, limit)
		return r.holds(found), err
	}
	count := func() (int, error) { return r.view.CountHolds(filter) }
	return pageByID("holds", first, after, func(h *Hold) int64 { return h.ID }, fetch, count)
}

func (q Queries) Hold(ctx context.Context, id string) (*Hold, error) {
	number, err := parseNumber("id", id)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	found, err := r.view.HoldsByID([]int64{number})
	return one(r.holds(found), err)
}

// decideHold also tries the shop at once, so that the answer usually shows the decision carried out.
func (m Mutations) decideHold(ctx context.Context, id string, decide mutationOf[*models.Hold]) (*Hold, error) {
	hold, err := changeByID(ctx, m, id, decide)
	if err != nil {
		return nil, err
	}
	var decided *Hold
	err = m.Dispatcher.Expedite(ctx, store.OrderLane(hold.OrderID), func() (settled bool, err error) {
		decided, err = Queries(m).Hold(ctx, id)
		if err != nil {
			return true, err
		}
		watch, err := decided.refs.watch()
		return !decided.inTransit() || watch.Stop != nil, err
	})
	return decided, err
}

func (m Mutations) ReleaseHold(ctx context.Context, id string, reason *string, despiteDispute *bool) (*Hold, error) {
	return m.decideHold(ctx, id, func(c *ledger.Change, id int64, by models.Actor) (*models.Hold, error) {
		if or(despiteDispute, false) {
			return m.Holds.ReleaseDespiteDispute(c, id, by, or(reason, ""))
		}
		return m.Holds.Decide(c, id, true, by, or(reason, ""))
	})
}

func (m Mutations) CancelHold(ctx context.Context, id string, reason *string) (*Hold, error) {
	return m.decideHold(ctx, id, func(c *ledger.Change, id int64, by models.Actor) (*models.Hold, error) {
		return m.Holds.Decide(c, id, false, by, or(reason, ""))
	})
}

func (m Mutations) AllowlistHold(ctx context.Context, id string, reason *string) (*Hold, error) {
	return m.decideHold(ctx, id, func(c *ledger.Change, id int64, by models.Actor) (*models.Hold, error) {
		hold, err := m.Holds.Decide(c, id, true, by, or(reason, ""))
		if err != nil {
			return nil, err
		}
		return hold, c.SetListed([]string{hold.CustomerID}, ledger.Allowlist, true, by, or(reason, ""))
	})
}

func (h *Hold) Overdue() bool { return holds.Overdue(h.Hold) }

func (h *Hold) AuthorisationLapsesAt() (*time.Time, error) {
	scorer, err := h.refs.scorer()
	if err != nil {
		return nil, err
	}
	order, err := h.storedOrder()
	return optional(holds.LapsesAt(scorer.Settings().Reminders, h.Hold, order)), err
}

// overdueHolds reads the queue, since no column says which holds are overdue.
func overdueHolds(view store.View) (ids []int64, err error) {
	open, err := view.Holds(store.HoldFilter{Open: new(true)}, 0, -1)
	for _, hold := range open {
		if holds.Overdue(hold) {
			ids = append(ids, hold.ID)
		}
	}
	return ids, err
}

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
	return mapped(found, func(event models.Event) *Alert {
		return &Alert{refs.event(explain.Entry{Event: event})}
	}), err
}

var alertKind = []models.EventKind{models.EventOrderAlert}

func (q Queries) Alerts(
	ctx context.Context, customerID *string, from *time.Time, first *int, after *string,
) (*AlertConnection, error) {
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

type OrderScores struct {
	models.Rating
	ReturnRisk     int
	ReturnRiskTier models.ReturnRiskTier
	Reconstructed  bool
	Scored         bool
}

func (o *Order) ScoresWhenPlaced() (*OrderScores, error) { return lookUp(o.set.scores, o.ID) }

func (r *reading) scoresWhenPlaced(orders []*models.Order, ids []int64) (map[int64]*OrderScores, error) {
	facts, err := r.view.OrderFacts(ids)
	if err != nil {
		return nil, err
	}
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
	return all, err
}

func (m Mutations) FlagCustomers(ctx context.Context, ids []string, reason *string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		return c.SetFlagged(ids, true, by, or(reason, ""))
	})
}

func (m Mutations) UnflagCustomers(ctx context.Context, ids []string, reason *string) ([]*Customer, error) {
	return m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		return c.SetFlagged(ids, false, by, or(reason, ""))
	})
}

func (m Mutations) SetHoldThreshold(ctx context.Context, id string, threshold *int) (*Customer, error) {
	if given := or(threshold, 1); given < 1 || given > models.MaxScore+1 {
		return nil, models.Invalid("threshold", "must be from 1 to 101, not %d", given)
	}
	return one(m.changeCustomers(ctx, []string{id}, func(c *ledger.Change, by models.Actor) error {
		return c.SetHoldThreshold(id, or(threshold, 0), by)
	}))
}
