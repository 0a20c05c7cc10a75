package api

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Hold is the schema's Hold.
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
	return cmp.Or(order, &models.Order{ID: h.OrderID}).Number(), err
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
	byOrder := make(map[int64]*Hold, len(latest))
	for _, hold := range r.holds(slices.Collect(maps.Values(latest))) {
		byOrder[hold.OrderID] = hold
	}
	return byOrder, err
}

// HoldFilter is the schema's HoldFilter.
type HoldFilter struct {
	store.HoldFilter
	RuleID  *string
	Overdue *bool
}

func (q Queries) Holds(ctx context.Context, given *HoldFilter, first *int, after *string) (_ *HoldConnection, err error) {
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
	return pageByID("holds", first, after, func(h *Hold) int64 { return h.ID }, func(below int64, limit int) ([]*Hold, error) {
		found, err := r.view.Holds(filter, below, limit)
		return r.holds(found), err
	}, func() (int, error) { return r.view.CountHolds(filter) })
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
func (m Mutations) decideHold(ctx context.Context, id string, decide func(*ledger.Change, int64, models.Actor) (*models.Hold, error)) (*Hold, error) {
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
