package console

import (
	"net/http"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showOrders(v *visit) error {
	filter, err := orderFilter(v)
	if err != nil {
		return err
	}
	answer, err := api.Orders(v.Context(), filter, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Orders(answer))
}

func orderFilter(v *visit) (api.OrderFilter, error) {
	in := &reader{visit: v}
	filter := api.OrderFilter{
		Statuses:     chosen[string](v, "status"),
		PlacedFrom:   in.day("placedFrom"),
		PlacedBefore: in.day("placedBefore"),
		Held:         v.yesOrNo("held"),
		Alerted:      v.yesOrNo("alerted"),
		Disputed:     v.yesOrNo("disputed"),
	}
	if number := strings.TrimPrefix(v.text("number"), "#"); number != "" {
		filter.Number = &number
	}
	who := api.CustomerFilter{
		Search: optional[string](v, "search"), Segments: chosen[api.Segment](v, "segment"),
		Blocked: v.yesOrNo("blocked"), Concerned: v.yesOrNo("concern"),
	}
	// Even an empty filter on customers would leave out the orders that are not attributed to a customer.
	if who.Search != nil || who.Segments != nil || who.Blocked != nil || who.Concerned != nil {
		filter.Customer = &who
	}
	return filter, in.err
}

func showOrder(v *visit) error {
	answer, err := api.OrderEvidence(v.Context(), v.id())
	if err != nil {
		return err
	}
	order := answer.Order
	switch {
	case order == nil:
		return v.render(http.StatusNotFound, view.UnknownOrder(v.id()))
	case order.PartOf != nil:
		return v.goTo("/orders/" + *order.PartOf)
	}
	var refusals []api.RefusalRow
	if order.Customer != nil {
		found, err := api.Refusals(v.Context(), api.RefusalFilter{CustomerId: &order.Customer.Id}, nil)
		if err != nil {
			return err
		}
		refusals = found.Refusals.Nodes
	}
	return v.show(view.Order(order, answer.Evaluations, refusals))
}

// showAddresses is a POST since it writes to the audit log, which no link or prefetch should do.
func showAddresses(v *visit) error {
	answer, err := api.OrderAddresses(v.Context(), v.id())
	if err != nil {
		return err
	}
	if v.text("dialog") != "" {
		return v.showPart("Addresses", view.AddressesInDialog(answer.OrderAddresses))
	}
	return v.showPart("Addresses", view.Addresses(answer.OrderAddresses))
}

// typedOrder returns the id of the order that a merchant has named in an input. An exact match of the order number
// takes precedence over another order's id or digits, since the number is what the merchant sees.
func typedOrder(v *visit, input string) (string, error) {
	typed := strings.TrimPrefix(v.text(input), "#")
	if typed == "" {
		return "", api.Invalid(input, "give the order’s number")
	}
	answer, err := api.OrdersNumbered(v.Context(), typed)
	if err != nil {
		return "", err
	}
	matches := answer.Orders.Nodes
	var exact []api.OrdersNumberedOrdersOrderConnectionNodesOrder
	for _, order := range matches {
		if strings.EqualFold(strings.TrimPrefix(order.Number, "#"), typed) {
			exact = append(exact, order)
		}
	}
	if len(exact) > 0 {
		matches = exact
	}
	switch {
	case len(matches) == 0:
		return "", api.Invalid(input, "no order has the number %.100s", typed)
	case len(matches) > 1:
		var names []string
		for _, order := range matches {
			names = append(names, view.OrderTitle(order.Number)+" (id "+order.Id+")")
		}
		return "", api.Invalid(input, "that fits several orders, so give the whole number or the id of one: %s",
			strings.Join(names, ", "))
	case matches[0].PartOf != nil:
		return *matches[0].PartOf, nil
	}
	return matches[0].Id, nil
}
