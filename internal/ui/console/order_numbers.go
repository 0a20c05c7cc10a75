package console

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// typedOrder gives the id of the order that a merchant has named in an input. A whole number wins over another
// order's id or digits, since it is what the merchant sees.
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
