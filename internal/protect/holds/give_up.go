package holds

import (
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// giveUp settles a hold whose job will not be tried again. With no word from the REST API, it goes by the database.
func (d *Queue) giveUp(c *ledger.Change, hold *models.Hold, cause error) error {
	orders, err := ordersOf(c.Tx.View, []*models.Hold{hold})
	if err != nil {
		return err
	}
	order := orders[hold.OrderID]
	if order == nil {
		return d.apply(c, hold, outcome{status: models.HoldOvertaken, detail: orderIsGone})
	}
	return d.apply(c, hold, afterFailure(hold, membersAmong(orders, c.Scorer, order), cause))
}

func afterFailure(hold *models.Hold, members []*member, cause error) outcome {
	putOnHold := slices.ContainsFunc(members, func(m *member) bool { return m.onHold() && !m.authorised() })
	unsure := outcome{
		status: models.HoldHeld,
		detail: fmt.Sprintf("The order is on hold, but Goodfaith could not check that with the shop: %v.", cause),
		learn: func(c *ledger.Change, hold *models.Hold) error {
			hold.Seen = statusesOf(members) // or the patrol would ask again without end
			if hold.HeldAt.IsZero() {
				hold.HeldAt = c.Now
			}
			return nil
		},
	}
	switch {
	case hold.Status == models.HoldHeld && !slices.ContainsFunc(members, (*member).onHold):
		return standingUnheld(members)
	case hold.Status == models.HoldHeld:
		return unsure
	case hold.Status == models.HoldHolding && putOnHold: // a try got through, and its answer was lost
		return unsure
	case hold.Status == models.HoldHolding || hold.HeldAt.IsZero():
		return outcome{status: models.HoldReviewOnly, detail: fmt.Sprintf("The shop was not changed: %v.", cause)}
	}
	return outcome{status: models.HoldHeld, detail: fmt.Sprintf("The order is still on hold: %v.", cause)}
}
