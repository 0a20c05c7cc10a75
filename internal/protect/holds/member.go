package holds

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// member is one of the shop's orders that make up a purchase. Most purchases have only one.
type member struct {
	stored *models.Order
	scorer *engine.Scorer
	// Order has only the stored status until the REST API has been asked.
	rest.Order
}

// membersOf lists an order's parts, and then the order. Changes go in that sequence, since a marketplace plugin
// passes a parent's status on to its children, who would then lack our mark.
func membersOf(view store.View, scorer *engine.Scorer, order *models.Order) ([]*member, error) {
	parts, err := view.Orders(order.Parts)
	return membersAmong(parts, scorer, order), err
}

func membersAmong(orders map[int64]*models.Order, scorer *engine.Scorer, order *models.Order) (members []*member) {
	add := func(stored *models.Order) {
		members = append(members, &member{stored, scorer, rest.Order{ID: stored.ID, Status: stored.Status}})
	}
	for _, id := range order.Parts {
		if part := orders[id]; part != nil {
			add(part)
		}
	}
	add(order)
	return members
}

func (m *member) onHold() bool { return m.Status == models.StatusOnHold }

func (m *member) means(meaning models.Meaning) bool {
	return m.Live() && m.scorer.StatusMeaning(m.Status) == meaning
}

// fulfilled leaves out a split order, whose date is that of the first of its parts.
func (m *member) fulfilled() bool {
	return len(m.stored.Parts) == 0 && !m.stored.Traces.FulfilledAt.IsZero()
}

// ready reports whether the order is paid and about to be shipped.
func (m *member) ready() bool { return !m.onHold() && m.means(models.MeaningPaid) && !m.fulfilled() }

// waiting reports whether the order may yet become ready.
func (m *member) waiting() bool { return m.onHold() || m.means(models.MeaningUnpaid) }

func (m *member) sent() bool {
	return m.means(models.MeaningSent) || (m.fulfilled() && (m.onHold() || m.means(models.MeaningPaid)))
}

func (m *member) stoppable() bool { return !m.sent() && (m.ready() || m.waiting()) }

// authorised reports whether the gateway has put the order on hold until its payment is captured.
func (m *member) authorised() bool { return m.onHold() && m.stored.Traces.Uncaptured }

// holdable is false for an unpaid order: holding it would reduce stock, mail the shopper and make it unpayable.
func (m *member) holdable() bool { return m.ready() || m.authorised() }

// marked reports whether a hold has ever reached the order.
func (m *member) marked(hold *models.Hold) bool {
	return strings.HasPrefix(m.HoldMeta.Text, hold.Token)
}

func (m *member) heldBy(hold *models.Hold) bool {
	return m.onHold() && m.marked(hold) && m.HoldMeta.Text != releasedMark(hold)
}

func releasedMark(hold *models.Hold) string { return hold.Token + " released" }

func statusesOf(members []*member) string {
	var text strings.Builder
	for _, m := range members {
		fmt.Fprintln(&text, m.stored.ID, m.Status, m.fulfilled())
	}
	return text.String()
}

// numbersOf names the members of which something is true.
func numbersOf(members []*member, which func(*member) bool) string {
	var numbers []string
	for _, m := range members {
		if which(m) {
			numbers = append(numbers, m.stored.Number())
		}
	}
	slices.Sort(numbers)
	return strings.Join(numbers, ", ")
}
