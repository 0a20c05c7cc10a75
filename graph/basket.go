package graph

import "github.com/goodfaith-dev/goodfaith/internal/checkout"

// shortenBasket drops the entries of a CheckoutInput's lists that the decision would leave out, before they are decoded.
func shortenBasket(input any) {
	shopper, _ := input.(map[string]any)
	basket := shopper["basket"]
	shorten(basket, "coupons", checkout.MostCoupons)
	for _, line := range shorten(basket, "lines", checkout.MostLines) {
		shorten(line, "attributes", checkout.MostAttributes)
	}
}

func shorten(value any, field string, limit int) []any {
	object, _ := value.(map[string]any)
	list, _ := object[field].([]any)
	if len(list) > limit {
		list = list[:limit]
		object[field] = list
	}
	return list
}
