package engine

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// nextRenewal is when the next edition of the norms that matters to the customer takes effect, or zero.
func (r *replay) nextRenewal() time.Time {
	if r.norms == nil || r.totals.RefundedOrders == 0 || r.edition >= r.norms.Latest {
		return time.Time{}
	}
	judged := r.totals.Orders+r.totals.RefusedParcels >= min(r.settings.MinimumOrders, fewestOrdersForReturns)
	if r.everyRenewal || (judged && r.settings.Returns.CompareWithShop) {
		return max(r.edition+1, r.norms.First()).Start()
	}
	return time.Time{}
}

func (r *replay) renewalIsDue(at time.Time) bool {
	own := r.nextRenewal()
	return (!own.IsZero() && !own.After(at)) || r.neighbourWasRenewed(at)
}

func (r *replay) neighbourWasRenewed(at time.Time) bool {
	return len(r.neighbours) > 0 && r.neighbours[0].Renewal && !r.neighbours[0].At.After(at)
}

// renew makes a step of a renewal alone. Whatever else happens at that moment is left for the next step.
func (r *replay) renew(current *models.Customer, at time.Time) Step {
	next := new(*current)
	for ; r.neighbourWasRenewed(at); r.neighbours = r.neighbours[1:] {
		next.Neighbours = next.Neighbours.Plus(r.neighbours[0].Delta)
	}
	r.edition = r.editionAt(at)
	next.Own = r.assess(at.Add(-time.Nanosecond))
	r.Conclude(next)
	step := Step{At: at, Before: current, After: next, Renewal: true}
	for _, event := range CustomerEvents(current, next, models.CauseTime) {
		event.At = at
		step.Events = append(step.Events, event)
	}
	return step
}
