package automation

import (
	"cmp"
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Try puts a rule to one customer or order as they stand, and does nothing. For the fields of event it takes the
// latest event of theirs that the trigger is about, and zeros if there is none. The pause and the cooldown are ignored.
func (e *Engine) Try(
	ctx context.Context, definition models.RuleDefinition, customerID string, orderID int64,
) (*models.Evaluation, error) {
	view := e.Ledger.Store.View(ctx)
	rule, err := accept(view, definition)
	if err != nil {
		return nil, err
	}
	s, err := findSubject(view, rule, customerID, orderID)
	if err != nil {
		return nil, err
	}
	s.Event.At = e.Ledger.Now()
	scorer, lists, err := evaluator.ScorerAndLists(view)
	if err != nil {
		return nil, err
	}
	var at *checkoutFiring
	if rule.Trigger == models.TriggerCheckout {
		at = asCheckout(&s, scorer)
	}
	if err := s.LoadCounts(rule, view, scorer); err != nil {
		return nil, err
	}
	if err := s.LoadForecast(rule, view, scorer); err != nil {
		return nil, err
	}
	evaluation := rule.Match(s, scorer, lists)
	if evaluation.Outcome == models.OutcomeFired {
		f := &firing{Engine: e, Subject: s, view: view, scorer: scorer, rule: rule, checkout: at}
		evaluation.Actions, err = f.act(nil)
	}
	return evaluation, err
}

func findSubject(
	view store.View, rule *evaluator.Compiled, customerID string, orderID int64,
) (s evaluator.Subject, err error) {
	if !rule.TriggerInfo.HasCustomer {
		attacks, err := view.Events(store.EventFilter{Kinds: []models.EventKind{models.EventCardTestingAttack}}, 0, 1)
		if len(attacks) > 0 {
			s.Event = attacks[0]
		}
		return s, err
	}
	named, err := view.Orders([]int64{orderID})
	switch order := named[orderID]; {
	case err != nil:
		return s, err
	case orderID != 0 && (order == nil || order.CustomerID == ""):
		return s, models.Errorf(models.CodeNotFound, "orderId", "no live order of a customer has the id %d", orderID)
	case orderID != 0:
		customerID = order.CustomerID
	}
	ids := []string{customerID}
	customers, err := view.Customers(ids)
	if err != nil {
		return s, err
	}
	orders, err := view.OrdersOf(ids)
	if err != nil {
		return s, err
	}
	tags, err := view.TagsOf(ids)
	if err != nil {
		return s, err
	}
	s.Customer, s.Tags = customers[customerID], tags[customerID]
	if s.Customer == nil {
		return s, ledger.NoSuchCustomer(customerID)
	}
	if rule.TriggerInfo.HasOrder {
		if len(orders[customerID]) == 0 {
			return s, models.Invalid("customerId", "has no order, and the trigger %s needs one", rule.Trigger)
		}
		s.Order = cmp.Or(named[orderID], slices.MaxFunc(orders[customerID], models.CompareOrders))
		s.Event.OrderID = s.Order.ID
	}
	s.Event.CustomerID = customerID
	timelines, err := explain.Timelines(view, []*models.Customer{s.Customer})
	for _, entry := range timelines[customerID] {
		if language.TriggeredBy(entry.Event, rule.Trigger) && (s.Order == nil || entry.OrderID == s.Order.ID) {
			s.Event = entry.Event
		}
	}
	return s, err
}

// asCheckout turns a stored order and its customer, as they stand, into a checkout.
func asCheckout(s *evaluator.Subject, scorer *engine.Scorer) *checkoutFiring {
	customer := *s.Customer
	if scorer.Accepts(s.Order) {
		customer.Own.Stats.AcceptedOrders--
	}
	s.Customer, s.Order, s.Event.Kind = &customer, evaluator.BeforePayment(s.Order), evaluator.EventCheckout
	return &checkoutFiring{CheckoutFacts: evaluator.FactsOf(*s)}
}
