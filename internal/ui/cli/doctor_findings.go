package cli

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

const mostListed = 10

func showUnderstanding(r *report, view store.View, env *Environment) error {
	summary, err := advice.ReadUnderstanding(view, env.Clock.Now())
	if err != nil {
		return err
	}
	for _, status := range summary.Statuses {
		meaning := strings.ToLower(string(status.Meaning))
		switch {
		case status.Overruled:
			r.ok("Status "+printable(status.Status), "%d orders, read as %s by your setting", status.Orders, meaning)
		case status.Assumed:
			r.warn("Status "+printable(status.Status), "%d orders, read as %s. %s",
				status.Orders, meaning, status.Evidence)
		default:
			r.ok("Status "+printable(status.Status), "%d orders, read as %s", status.Orders, meaning)
		}
	}
	if summary.CompletesOrders {
		r.ok("Dispatch", "the shop marks the orders that it has sent. %s", summary.CompletionEvidence)
	} else {
		r.warn("Dispatch", "the shop does not complete its orders, so age makes one sent. %s",
			summary.CompletionEvidence)
	}
	for _, network := range summary.Networks {
		if !network.Overruled {
			r.ok("Network", "%s links nobody; %d orders came through it", network.Name, network.Orders)
		}
	}
	if summary.ImpossibleDates > 0 {
		r.warn("Dates", "%d orders have an impossible date of creation", summary.ImpossibleDates)
	}
	return showSharedDetails(r, view, summary)
}

func showSharedDetails(r *report, view store.View, summary *advice.Understanding) error {
	ids, err := summary.PlaceholderIDs(mostListed)
	if err != nil {
		return err
	}
	placeholders, err := view.Customers(ids)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if customer := placeholders[id]; customer != nil {
			r.warn("Placeholder", "%s is nobody's: many different people placed its %d orders",
				customer.Email, customer.Own.Stats.LiveOrders)
		}
	}
	count, err := summary.PickupPointCount()
	if err != nil || count == 0 {
		return err
	}
	r.ok("Pickup points", "%d addresses are taken as no home, and link nobody", count)
	pickups, err := summary.Pickups(mostListed)
	for _, pickup := range pickups {
		if !pickup.Overruled {
			r.ok("Pickup point", "%d orders of %d customers, such as order %s: %s",
				pickup.Orders, pickup.Customers, pickup.Latest.Number(), pickup.Evidence)
		}
	}
	return err
}
