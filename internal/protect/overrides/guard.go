package overrides

import (
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Guard answers for one rule and one customer.
type Guard struct {
	View     store.View
	Scorer   *engine.Scorer
	Rule     *models.Rule
	Customer *models.Customer
	// Unstored are the events of the open transaction, which the store does not have yet.
	Unstored []models.Event
}

// Refusal says why the rule must not set a mark, or is "" if it may.
func (g Guard) Refusal(mark Label) (string, error) {
	if mark.Kind == models.ActionAllowlist {
		refusal, err := g.standingBlock()
		if refusal != "" || err != nil {
			return refusal, err
		}
	}
	lift, err := g.lift(mark)
	if lift == nil || err != nil {
		return "", err
	}
	outdated, err := g.somethingNewSince(lift.At, mark)
	if outdated || err != nil {
		return "", err
	}
	day := lift.At.In(g.Scorer.Shop().Location()).Format(time.DateOnly)
	if ledger.IsUndo(*lift) {
		return fmt.Sprintf("%s undid %s on %s, and the rule is as it was then", lift.Actor, mark, day), nil
	}
	return fmt.Sprintf("%s lifted %s on %s, and no rule overrides a person", lift.Actor, mark, day), nil
}

func (m Label) String() string {
	switch m.Kind {
	case models.ActionBlock:
		return "the block"
	case models.ActionAllowlist:
		return "the allowlisting"
	case models.ActionFlag:
		return "the flag"
	}
	return "the tag " + m.Tag
}

// standingBlock looks at aliases too, since a block covers them and an allowlisting would let one through.
func (g Guard) standingBlock() (string, error) {
	blocked, err := g.View.BlockedAliases(g.Customer.Mailbox)
	if err != nil {
		return "", err
	}
	if g.Customer.Blocked() {
		blocked[g.Customer.ID] = g.Customer
	}
	for _, customer := range blocked {
		byPerson, err := ByPerson(g.View, customer.Block)
		if byPerson || err != nil {
			return customer.Block.By + " has blocked the customer, and no rule overrides a person", err
		}
	}
	return "", nil
}

// lift finds a person's last word on a mark, if that was to lift it.
func (g Guard) lift(mark Label) (*models.Event, error) {
	events, err := g.View.LabelEventsOf([]string{g.Customer.ID})
	if err != nil {
		return nil, err
	}
	own := events[g.Customer.ID]
	for i := range g.Unstored {
		if g.Unstored[i].CustomerID == g.Customer.ID {
			own = append(own, g.Unstored[i])
		}
	}
	for _, event := range slices.Backward(own) {
		about, set := LabelOf(event)
		switch {
		case about != mark:
			continue
		case set:
			return nil, nil
		case !ledger.IsUndo(event):
			byPerson, err := ByPerson(g.View, event.Decision())
			if byPerson || err != nil {
				return &event, err
			}
		case event.Code == ledger.UndoCode(g.Rule):
			return &event, nil // an undo finds fault with the rule, and says nothing of the customer
		}
	}
	return nil, nil
}

// somethingNewSince reports whether the customer has done something that whoever lifted a mark could not know of.
// A flag only asks for another look, so it takes less than a block. To order is the very thing an unblocking allows.
func (g Guard) somethingNewSince(at time.Time, mark Label) (bool, error) {
	if mark.Kind == models.ActionAllowlist {
		return false, nil
	}
	orders, err := g.View.OrdersOf([]string{g.Customer.ID})
	return slices.ContainsFunc(orders[g.Customer.ID], func(order *models.Order) bool {
		disputed := slices.ContainsFunc(order.Disputes, func(d models.Dispute) bool { return d.OpenedAt.After(at) })
		if disputed || mark.Kind != models.ActionFlag {
			return disputed
		}
		returned := g.Scorer.ReturnOf(order)
		return order.CreatedAt.After(at) ||
			returned != nil && returned.Refunds[len(returned.Refunds)-1].CreatedAt.After(at)
	}), err
}
