package engine

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderChange is one order going from one version to the next. Before is nil for a new order.
type OrderChange struct{ Before, After *models.Order }

// Past is the input of a replay.
type Past struct {
	Orders     []*models.Order
	Neighbours []NeighbourChange
	// Marks are the customer's recorded blocks, allowlistings and flags, oldest first. Other events pass through.
	Marks []models.Event
}

// Step is one moment of a customer's past.
type Step struct {
	At     time.Time
	Orders []OrderChange
	// Events has all that happened at this moment, as it would have been seen then.
	Events []models.Event
	Before *models.Customer
	After  *models.Customer
	// Renewal is set if only the shop's baselines have changed. Such a step fires no rule.
	Renewal bool
}

type orderMoment struct {
	at    time.Time
	order *models.Order
}

// Replay walks through a customer's past up to a moment, and scores each step with only what was known by then. Its
// cost grows in proportion to the number of orders. No device counts as flagged.
func (s *Scorer) Replay(past Past, until time.Time) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		if s.isPlaceholder(past.Orders) {
			return
		}
		byTime := func(a, b NeighbourChange) int { return a.At.Compare(b.At) }
		r := replay{
			tally: newTally(s, nil), versions: map[int64]*classified{}, moments: s.sortedMoments(past.Orders),
			labelEvents: past.Marks,
			neighbours:  slices.SortedStableFunc(slices.Values(past.Neighbours), byTime),
		}
		r.all = past.Orders
		current := models.NewCustomer("")
		for at := r.next(current); !at.IsZero() && !at.After(until); at = r.next(current) {
			step := r.step(current, at)
			current = step.After
			if !yield(step) {
				return
			}
		}
	}
}

// replay holds what has been seen so far, and what is still to come.
type replay struct {
	*tally
	versions    map[int64]*classified
	moments     []orderMoment
	neighbours  []NeighbourChange
	labelEvents []models.Event
}

func (r *replay) next(current *models.Customer) time.Time {
	at := earlier(current.Own.ValidUntil, r.nextRefresh())
	if len(r.moments) > 0 {
		at = earlier(at, r.moments[0].at)
	}
	if len(r.neighbours) > 0 {
		at = earlier(at, r.neighbours[0].At)
	}
	if len(r.labelEvents) > 0 {
		at = earlier(at, r.labelEvents[0].At)
	}
	return at
}

func (r *replay) step(current *models.Customer, at time.Time) Step {
	if r.refreshIsDue(at) {
		return r.refreshStep(current, at)
	}
	r.week = r.baselineWeekAt(at)
	next, cause := new(*current), models.CauseTime
	step := Step{At: at, Before: current, After: next}
	for ; len(r.moments) > 0 && !r.moments[0].at.After(at); r.moments = r.moments[1:] {
		order := r.moments[0].order
		change := r.advance(order, at)
		step.Orders = append(step.Orders, change)
		step.Events = append(step.Events, r.Events(change, at)...)
		next.ID, next.Email, next.Name = order.CustomerID, order.Email, cmp.Or(order.Name, next.Name)
	}
	for ; len(r.neighbours) > 0 && !r.neighbours[0].At.After(at); r.neighbours = r.neighbours[1:] {
		next.Neighbours, cause = next.Neighbours.Plus(r.neighbours[0].Delta), models.CauseLink
		if link := r.neighbours[0].Found; link != nil {
			step.Events = append(step.Events, models.Event{
				Kind: models.EventLinkFound, CustomerID: link.CustomerID, LinkedID: link.LinkedID, Via: link.Via(),
			})
		}
	}
	for ; len(r.labelEvents) > 0 && !r.labelEvents[0].At.After(at); r.labelEvents = r.labelEvents[1:] {
		applyLabel(next, r.labelEvents[0])
		next.ID, step.Events = r.labelEvents[0].CustomerID, append(step.Events, r.labelEvents[0])
	}
	if len(step.Orders) > 0 {
		cause = CauseOf(step.Orders)
	} else if next.Allowlisted() != current.Allowlisted() {
		cause = models.CauseAllowlist
	}
	next.Own = r.assess(at)
	r.Conclude(next)
	step.Events = append(step.Events, CustomerEvents(current, next, cause)...)
	for i := range step.Events {
		step.Events[i].At = at
	}
	return step
}

// advance brings an order to how it stood at a moment.
func (r *replay) advance(order *models.Order, at time.Time) OrderChange {
	before, after := r.versions[order.ID], r.classify(r.orderAt(order, at), at)
	r.replace(before, after)
	r.versions[order.ID] = &after
	if before == nil {
		return OrderChange{After: after.Order}
	}
	return OrderChange{Before: before.Order, After: after.Order}
}

func applyLabel(customer *models.Customer, event models.Event) {
	decision := event.Decision()
	switch event.Kind {
	case models.EventBlocked:
		customer.Block = decision
	case models.EventUnblocked:
		customer.Block = nil
	case models.EventAllowlisted:
		customer.Allowlist = decision
	case models.EventAllowlistRemoved:
		customer.Allowlist = nil
	case models.EventFlagged:
		customer.Flag = decision
	case models.EventUnflagged:
		customer.Flag = nil
	}
}

func (s *Scorer) sortedMoments(orders []*models.Order) []orderMoment {
	var moments []orderMoment
	for _, order := range orders {
		if order.PartOf != 0 {
			continue
		}
		for _, at := range s.moments(order) {
			moments = append(moments, orderMoment{at, order})
		}
	}
	slices.SortFunc(moments, func(a, b orderMoment) int {
		return cmp.Or(a.at.Compare(b.at), models.CompareOrders(a.order, b.order))
	})
	return moments
}

// nextRefresh is when the next weekly baselines that matter to the customer take effect, or zero.
func (r *replay) nextRefresh() time.Time {
	if r.baselines == nil || r.totals.RefundedOrders == 0 || r.week >= r.baselines.Latest {
		return time.Time{}
	}
	judged := r.totals.Orders+r.totals.RefusedParcels >= min(r.settings.MinimumOrders, fewestOrdersForReturns)
	if r.everyRefresh || (judged && r.settings.Returns.CompareWithShop) {
		return max(r.week+1, r.baselines.First()).Start()
	}
	return time.Time{}
}

func (r *replay) refreshIsDue(at time.Time) bool {
	own := r.nextRefresh()
	return (!own.IsZero() && !own.After(at)) || r.neighbourRefreshed(at)
}

func (r *replay) neighbourRefreshed(at time.Time) bool {
	return len(r.neighbours) > 0 && r.neighbours[0].Renewal && !r.neighbours[0].At.After(at)
}

// refreshStep makes a step for a baseline refresh alone. Other changes at that moment are left for the next step.
func (r *replay) refreshStep(current *models.Customer, at time.Time) Step {
	next := new(*current)
	for ; r.neighbourRefreshed(at); r.neighbours = r.neighbours[1:] {
		next.Neighbours = next.Neighbours.Plus(r.neighbours[0].Delta)
	}
	r.week = r.baselineWeekAt(at)
	next.Own = r.assess(at.Add(-time.Nanosecond))
	r.Conclude(next)
	step := Step{At: at, Before: current, After: next, Renewal: true}
	for _, event := range CustomerEvents(current, next, models.CauseTime) {
		event.At = at
		step.Events = append(step.Events, event)
	}
	return step
}

// NeighbourChange is a difference in a customer's Neighbours at some moment of the past.
type NeighbourChange struct {
	At    time.Time
	Delta models.Neighbours
	Found *models.Link // set where the change is the link's beginning
	// Renewal is set if a refresh of the shop's baselines caused the change.
	Renewal bool
}

// Standings lists how a customer's contribution to their neighbours changed, starting as a plain linked account.
func (s *Scorer) Standings(past Past, until time.Time) (changes []NeighbourChange) {
	for step := range s.Wordless().ForScoresAlone().Replay(Past{Orders: past.Orders, Marks: past.Marks}, until) {
		if before, after := step.Before.AsNeighbour(), step.After.AsNeighbour(); before != after {
			changes = append(changes,
				NeighbourChange{At: step.At, Delta: after.Plus(negated(before)), Renewal: step.Renewal})
		}
	}
	return changes
}

// NeighbourHistory gives the changes that one link brought, given the Standings of the account at its far end.
func (s *Scorer) NeighbourHistory(link models.Link, standings []NeighbourChange) []NeighbourChange {
	since, total := s.LinkedSince(link.Evidence), models.Neighbours{Linked: 1}
	changes := []NeighbourChange{{At: since, Delta: total, Found: &link}}
	for _, change := range standings {
		if link.Dismissal == nil || change.At.Before(link.Dismissal.At) {
			change.At, change.Renewal = later(change.At, since), change.Renewal && change.At.After(since)
			changes, total = append(changes, change), total.Plus(change.Delta)
		}
	}
	if link.Dismissal != nil {
		changes = append(changes, NeighbourChange{At: later(link.Dismissal.At, since), Delta: negated(total)})
	}
	return changes
}

func negated(n models.Neighbours) models.Neighbours {
	return models.Neighbours{
		Linked: -n.Linked, HighRisk: -n.HighRisk, Blocked: -n.Blocked, EarlierCoupons: -n.EarlierCoupons,
	}
}
