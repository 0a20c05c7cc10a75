package woo

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

const maxStatusChanges = 40

// needsStatusHistory reports whether it matters if an order had been accepted or shipped, and its dates do not say.
func needsStatusHistory(order *models.Order) bool {
	completed, refunded := !order.CompletedAt.IsZero(), len(order.Refunds) > 0
	switch {
	case refunded && (!completed || order.Refunds[0].CreatedAt.Before(order.CompletedAt)):
		return true
	case order.Status == models.StatusCancelled:
		return true
	case order.Status == models.StatusFailed, order.Status == models.StatusRefunded:
		return !completed
	case plugins.IsCoreStatus(order.Status):
		return false
	}
	// Some shops leave every finished order in a custom status, so a paid order in such a status is normal.
	return refunded || completed || order.PaidAt.IsZero()
}

// readStatuses reads the notes of the few orders that need a status history, and of the orders in a custom status,
// whose notes show the label of that status.
func (b *batch) readStatuses(ctx context.Context, orders []*models.Order) error {
	wanted := map[int64]*models.Order{}
	for _, order := range orders {
		if needsStatusHistory(order) || !plugins.IsCoreStatus(order.Status) {
			wanted[order.ID] = order
		}
	}
	type statusNote struct {
		id, order  int64
		date, text string
	}
	var notes []statusNote
	query := "SELECT comment_ID, comment_post_ID, comment_date_gmt, comment_content FROM {}comments WHERE " +
		b.isOrderNote() + " AND comment_post_ID IN ({ids})"
	err := b.eachIn(ctx, query, slices.Sorted(maps.Keys(wanted)), func(row row) {
		notes = append(notes, statusNote{row[0].int(), row[1].int(), row[2].text(), row[3].text()})
	})
	if err != nil {
		return err
	}
	slices.SortFunc(notes, func(a, b statusNote) int { return cmp.Compare(a.id, b.id) })
	for _, n := range notes {
		order := wanted[n.order]
		if change, isChange := plugins.ParseStatusNote(n.text, order.Traces.Statuses); isChange {
			change.At = cmp.Or(b.date(n.date, time.UTC), order.ModifiedAt, order.CreatedAt)
			order.Traces.Statuses = append(order.Traces.Statuses, change)
		}
	}
	for _, order := range wanted {
		changes := sortAndLimit(order.Traces.Statuses)
		order.Traces.Statuses, order.Traces.StatusLabel = nil, customStatusLabel(order, changes)
		if needsStatusHistory(order) {
			order.Traces.Statuses = changes
		}
	}
	return nil
}

// customStatusLabel returns the label in the last note. Plugins define their labels in code, so only a note shows
// which label belongs to which status.
func customStatusLabel(order *models.Order, changes []models.StatusChange) string {
	if len(changes) == 0 || plugins.IsCoreStatus(order.Status) || plugins.IsCoreStatus(changes[len(changes)-1].To) {
		return ""
	}
	return changes[len(changes)-1].To
}

// sortAndLimit sorts changes by time. A card tester can leave hundreds on one order, so it drops the middle ones.
func sortAndLimit(changes []models.StatusChange) []models.StatusChange {
	slices.SortStableFunc(changes, func(a, b models.StatusChange) int { return a.At.Compare(b.At) })
	if len(changes) <= maxStatusChanges {
		return changes
	}
	return slices.Delete(changes, maxStatusChanges/2, len(changes)-maxStatusChanges/2)
}
