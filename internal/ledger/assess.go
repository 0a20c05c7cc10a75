package ledger

import (
	"cmp"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/parallel"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// assess works out all that follows from the customers' own orders.
func (w *worksheet) assess() error {
	ids, orders := keys(w.causes), w.orders
	err := w.load(ids)
	if err != nil || w.assessed {
		return err
	}
	if orders == nil {
		orders, err = w.Tx.OrdersOf(ids)
	}
	if err != nil {
		return err
	}
	tainted, err := TaintedAmong(w.Tx.View, orders)
	if err != nil {
		return err
	}
	for _, id := range ids {
		if customer := w.change(id); w.edit != nil {
			w.edit(customer)
		}
	}
	parallel.Each(len(ids), func(i int) {
		customer, own := w.working[ids[i]], orders[ids[i]]
		slices.SortFunc(own, models.CompareOrders)
		if len(own) > 0 {
			customer.Email, customer.Name, customer.Mailbox = own[0].Email, "", own[0].Fingerprints.Mailbox
			if claim := own[0].Claim; claim != nil {
				customer.Impersonates = claim.CustomerID
			}
		}
		for _, order := range own {
			customer.Name = cmp.Or(order.Name, customer.Name)
		}
		customer.Own = w.Scorer.Assess(own, tainted, w.Now)
		customer.Holdings, customer.Coupons = w.Scorer.Holdings(own), nil
		if !customer.Own.Placeholder {
			customer.Coupons = w.Scorer.CouponUses(own)
		}
	})
	return w.replaceDeeds(ids, orders)
}

// TaintedAmong gives the tainted devices that some customers' orders came from.
func TaintedAmong(view store.View, orders map[string][]*models.Order) (map[models.Fingerprint]bool, error) {
	var devices []models.Fingerprint
	for _, own := range orders {
		for _, order := range own {
			if device := order.Fingerprints.Device; device != 0 {
				devices = append(devices, device)
			}
		}
	}
	taints, err := view.Taints(devices)
	tainted := make(map[models.Fingerprint]bool, len(taints))
	for device := range taints {
		tainted[device] = true
	}
	return tainted, err
}
