package automation

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// mostOrdersPerAction keeps one firing from acting on the whole backlog of a wholesale account.
const mostOrdersPerAction = 50

const noRESTKey = "the shop was not changed, because Goodfaith has no REST key for it"

// eachOrder plans for the trigger's order, or on a customer trigger for each of the customer's open ones.
func (f *firing) eachOrder(plan func(*models.Order) (effect, error)) (effects []effect, err error) {
	progress, err := f.view.Progress()
	if err != nil {
		return nil, err
	}
	orders := []*models.Order{f.Order}
	if f.Order == nil {
		all, err := f.view.OrdersOf([]string{f.Customer.ID})
		if err != nil {
			return nil, err
		}
		closed := func(order *models.Order) bool { return !f.scorer.IsOpen(order) }
		orders = slices.DeleteFunc(all[f.Customer.ID], closed)
		slices.SortFunc(orders, func(a, b *models.Order) int { return models.CompareOrders(b, a) })
	}
	if len(orders) == 0 {
		return skip("the customer has no open order")
	}
	for _, order := range orders[:min(len(orders), mostOrdersPerAction)] {
		if f.learntTooLate(order, progress.SyncedAt) {
			effects = append(effects, effect{what: fmt.Sprintf(tooOld, order.Number())})
			continue
		}
		planned, err := plan(order)
		if err != nil {
			return nil, err
		}
		effects = append(effects, planned)
	}
	if more := len(orders) - mostOrdersPerAction; more > 0 {
		what := fmt.Sprintf("%d older open orders are over the limit of %d", more, mostOrdersPerAction)
		effects = append(effects, effect{what: what})
	}
	return effects, nil
}

var holdAction = actionKind{needsCustomer: true, severe: true, plan: planHolds}

func planHolds(f *firing, action models.Action) ([]effect, error) {
	return f.eachOrder(func(order *models.Order) (effect, error) {
		refusal, err := holds.Refusal(f.view, f.scorer, order, f.Customer, true)
		if err != nil || refusal != "" {
			return effect{what: refusal}, err
		}
		return effect{"hold order " + order.Number(), func(c *ledger.Change, result *models.ActionResult) error {
			hold, err := f.Desk.Place(c, order, f.reason(action), f.grounds(order), f.actor())
			result.Status, result.HoldID = models.ActionQueued, hold.ID
			return err
		}}, nil
	})
}

var cancelAction = actionKind{needsCustomer: true, severe: true, plan: planCancellations}

func planCancellations(f *firing, action models.Action) ([]effect, error) {
	return f.eachOrder(func(order *models.Order) (effect, error) {
		refusal, err := holds.Refusal(f.view, f.scorer, order, f.Customer, false)
		if refusal == "" && f.Desk.CurrentREST() == nil {
			refusal = noRESTKey
		}
		if err != nil || refusal != "" {
			return effect{what: refusal}, err
		}
		return effect{"cancel order " + order.Number(), func(c *ledger.Change, result *models.ActionResult) error {
			job, err := holds.Cancel(c, order, "Cancelled by Goodfaith: "+f.reason(action), f.grounds(order))
			return queued(result, job, err)
		}}, nil
	})
}

var orderNoteAction = actionKind{
	needsCustomer: true,
	check: func(action models.Action, _ []*models.Endpoint) error {
		if strings.TrimSpace(action.Text) == "" {
			return errors.New("the note's text is empty")
		}
		return nil
	},
	plan: planNotes,
}

func planNotes(f *firing, action models.Action) ([]effect, error) {
	if f.Desk.CurrentREST() == nil {
		return skip(noRESTKey)
	}
	return f.eachOrder(func(order *models.Order) (effect, error) {
		what := "add a note to order " + order.Number()
		return effect{what, func(c *ledger.Change, result *models.ActionResult) error {
			job, err := holds.Note(c, order, action.Text, f.grounds(order))
			return queued(result, job, err)
		}}, nil
	})
}
