package woo

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostStatusChanges = 40
	longestLabels     = 200 // bytes, of both together
)

func isCoreStatus(status string) bool { return slices.Contains(coreStatuses, status) }

// leavesAQuestion reports whether an order's dates fail to tell if it had been accepted or sent when it matters.
func leavesAQuestion(order *models.Order) bool {
	completed, refunded := !order.CompletedAt.IsZero(), len(order.Refunds) > 0
	switch {
	case refunded && (!completed || order.Refunds[0].CreatedAt.Before(order.CompletedAt)):
		return true
	case order.Status == models.StatusCancelled:
		return true
	case order.Status == models.StatusFailed, order.Status == models.StatusRefunded:
		return !completed
	case isCoreStatus(order.Status):
		return false
	}
	// A paid order that rests in a status of the shop's own is how some shops finish all of theirs.
	return refunded || completed || order.PaidAt.IsZero()
}

// readStatuses reads the notes of the few orders that need them, and of those that show what a status is called.
func (b *batch) readStatuses(ctx context.Context, orders []*models.Order) error {
	asking := map[int64]*models.Order{}
	for _, order := range orders {
		if leavesAQuestion(order) || !isCoreStatus(order.Status) {
			asking[order.ID] = order
		}
	}
	type statusNote struct {
		id, order  int64
		date, text string
	}
	var notes []statusNote
	query := "SELECT comment_ID, comment_post_ID, comment_date_gmt, comment_content FROM {}comments WHERE " +
		b.isOrderNote() + " AND comment_post_ID IN ({ids})"
	err := b.eachIn(ctx, query, slices.Sorted(maps.Keys(asking)), func(row row) {
		notes = append(notes, statusNote{row[0].int(), row[1].int(), row[2].text(), row[3].text()})
	})
	if err != nil {
		return err
	}
	slices.SortFunc(notes, func(a, b statusNote) int { return cmp.Compare(a.id, b.id) })
	for _, n := range notes {
		order := asking[n.order]
		if change, isChange := parseStatusNote(n.text, order.Traces.Statuses); isChange {
			change.At = firstTime(b.date(n.date, time.UTC), order.ModifiedAt, order.CreatedAt)
			order.Traces.Statuses = append(order.Traces.Statuses, change)
		}
	}
	for _, order := range asking {
		changes := firstAndLast(order.Traces.Statuses)
		order.Traces.Statuses, order.Traces.StatusLabel = nil, labelOfStatus(order, changes)
		if leavesAQuestion(order) {
			order.Traces.Statuses = changes
		}
	}
	return nil
}

// labelOfStatus gives the label in the last note. Plugins keep their labels in code, so only a note pairs the two.
func labelOfStatus(order *models.Order, changes []models.StatusChange) string {
	if len(changes) == 0 || isCoreStatus(order.Status) || isCoreStatus(changes[len(changes)-1].To) {
		return ""
	}
	return changes[len(changes)-1].To
}

// firstAndLast sorts changes, and drops the middle of the hundreds that a card tester can leave on one order.
func firstAndLast(changes []models.StatusChange) []models.StatusChange {
	slices.SortStableFunc(changes, func(a, b models.StatusChange) int { return a.At.Compare(b.At) })
	if len(changes) <= mostStatusChanges {
		return changes
	}
	return slices.Delete(changes, mostStatusChanges/2, len(changes)-mostStatusChanges/2)
}

// parseStatusNote reads the sentence with which WooCommerce ends a note.
func parseStatusNote(text string, earlier []models.StatusChange) (models.StatusChange, bool) {
	text = strings.TrimRight(unescaped(repaired(text)), ".。 \r\n")
	previous := ""
	if len(earlier) > 0 {
		previous = earlier[len(earlier)-1].To
	}
	for _, language := range wordings {
		labels, begins := afterLast(text, language.before)
		labels, ends := strings.CutSuffix(labels, language.after)
		if begins && ends && len(labels) <= longestLabels && strings.Contains(labels, language.between) {
			change := splitLabels(strings.Split(plain(labels), language.between), language.between, previous)
			return change, change.To != ""
		}
	}
	if label, found := afterLast(text, "Order status set to "); found && !strings.Contains(label, ".") {
		change := models.StatusChange{To: statusOf(plain(label))}
		return change, change.To != ""
	}
	timedOut := models.StatusChange{From: models.StatusPending, To: models.StatusCancelled}
	return timedOut, strings.Contains(text, timerNote)
}

func afterLast(text, separator string) (string, bool) {
	at := strings.LastIndex(text, separator)
	if at < 0 {
		return "", false
	}
	return text[at+len(separator):], true
}

// splitLabels copes with labels that have the separator in them, as "Ready to ship" has, by the status that it knows.
func splitLabels(pieces []string, between, previous string) (change models.StatusChange) {
	for i := len(pieces) - 1; i > 0; i-- {
		change.From = statusOf(strings.Join(pieces[:i], between))
		change.To = statusOf(strings.Join(pieces[i:], between))
		if change.From == previous || isCoreStatus(change.From) || isCoreStatus(change.To) {
			break
		}
	}
	return change
}

func statusOf(label string) string {
	slug := slugOf(label)
	return cmp.Or(statusByLabel[slug], slug)
}
