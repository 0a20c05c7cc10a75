package graph

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
)

// MutateOperationParameters spares the validator an overlong basket. No input but CheckoutInput has such a field.
func (guard) MutateOperationParameters(_ context.Context, request *graphql.RawParams) *gqlerror.Error {
	for _, variable := range request.Variables {
		shortenBasket(variable)
	}
	return nil
}

// shortenBasket drops the entries of a CheckoutInput's lists that the decision would leave out, before they are
// decoded.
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
