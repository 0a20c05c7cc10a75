package woo

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// joinFamilies makes one purchase of each parent and its parts. The orders are sorted by id.
func (b *batch) joinFamilies(orders []*models.Order) {
	if len(b.kin.parents) == 0 {
		return
	}
	byID := make(map[int64]*models.Order, len(orders))
	for _, order := range orders {
		byID[order.ID] = order
	}
	partsOf, isChild := map[int64][]part{}, map[int64]bool{}
	for _, order := range orders {
		parent, r := byID[b.kin.parents[order.ID]], b.records[order.ID]
		if parent == nil {
			continue
		}
		if child := (part{order, namedShare(order, r)}); isPart(parent, child, r) {
			partsOf[parent.ID] = append(partsOf[parent.ID], child)
			isChild[order.ID] = true
		}
	}
	// Orders that name each other in a circle have no root, and stay as they are.
	for _, order := range orders {
		if !isChild[order.ID] {
			b.gather(order, order, partsOf)
			slices.Sort(order.Parts)
		}
	}
}

// gather brings into a parent what its parts have, once they have what theirs have.
func (b *batch) gather(root, parent *models.Order, partsOf map[int64][]part) {
	parts := partsOf[parent.ID]
	if len(parts) == 0 {
		return
	}
	workOutShares(parent, isSet(b.records[parent.ID].meta(splitKey)), parts)
	for _, p := range parts {
		p.PartOf = root.ID
		if p.Email != "" && p.Email != root.Email {
			p.CustomerID, p.Email, p.Name, p.Fingerprints = root.CustomerID, root.Email, root.Name, root.Fingerprints
			p.Anonymized = root.Anonymized
		}
		root.Parts = append(root.Parts, p.ID)
		b.gather(root, p.Order, partsOf)
	}
	addsNothing := func(p part) bool { return p.share != shareRepeated && !wasPaid(p.Order) }
	parts = slices.DeleteFunc(slices.Clone(parts), addsNothing)
	whole := newPurchase(parent, parts)
	// The copies come first, while the parent's total and refunds are still only its own.
	for _, p := range parts {
		if p.share == shareRepeated {
			whole.addRepeated(p)
		}
	}
	for _, p := range parts {
		if p.share != shareRepeated {
			whole.addFurther(p)
		}
	}
	whole.finish()
}

// wasPaid is true of a further order whose money came, or is to come with the parcel.
func wasPaid(order *models.Order) bool {
	switch order.Status {
	case models.StatusPending, models.StatusCancelled, models.StatusFailed:
		return len(order.Disputes) > 0
	case models.StatusProcessing, models.StatusCompleted:
		return true
	}
	return !order.PaidAt.IsZero() || hasLeft(order)
}

func hasLeft(order *models.Order) bool {
	return !order.CompletedAt.IsZero() || !order.Traces.FulfilledAt.IsZero() || order.Status == models.StatusCompleted
}

// mayHaveLeft also allows for the shop's own statuses, whose meaning is not known here.
func mayHaveLeft(order *models.Order) bool {
	maySend := func(status string) bool {
		return status == models.StatusCompleted || (status != "" && !isCoreStatus(status))
	}
	mayShow := func(change models.StatusChange) bool { return maySend(change.From) || maySend(change.To) }
	return hasLeft(order) || maySend(order.Status) || slices.ContainsFunc(order.Traces.Statuses, mayShow)
}
