package graph

import (
	"context"
	"reflect"
	"sync/atomic"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/models"
)

// guard is the one place where roles and limits are enforced. It checks an operation before any of it runs.
//
// That can only estimate the length of lists, and linked accounts of linked accounts can be far more than the
// estimate. So the guard also counts the values of the answer as its lists are made.
type guard struct{ schema *ast.Schema }

// budget is the count of one answer's values.
type budget struct {
	perEntry map[*ast.Field]int // the values in one entry of a list, not counting those in its own lists
	spent    atomic.Int64
}

func (guard) ExtensionName() string                   { return "guard" }
func (guard) Validate(graphql.ExecutableSchema) error { return nil }

func (g guard) MutateOperationContext(ctx context.Context, operation *graphql.OperationContext) *gqlerror.Error {
	key := auth.KeyOf(ctx)
	if key == nil {
		return refusal(models.CodeUnauthenticated, "", "an API key is needed")
	}
	s := survey{
		schema: g.schema, role: key.Role, variables: operation.Variables, fragments: map[fragmentUse]size{},
		perEntry: map[*ast.Field]int{},
	}
	total := s.selections(operation.Operation.SelectionSet, noPage)
	switch {
	case s.problem != nil:
		return s.problem
	case total.depth > deepest:
		return refusal(models.CodeLimitExceeded, "",
			"the query is %d levels deep, and the limit is %d", total.depth, deepest)
	case total.cost > highestCost:
		return refusal(models.CodeLimitExceeded, "",
			"the query's complexity is %d, and the limit is %d: "+
				"ask for smaller pages or fewer nested lists", total.cost, highestCost)
	}
	operation.Stats.SetExtension(g.ExtensionName(), &budget{perEntry: s.perEntry})
	return nil
}

func (g guard) budget(ctx context.Context) *budget {
	if !graphql.HasOperationContext(ctx) {
		return nil
	}
	b, _ := graphql.GetOperationContext(ctx).Stats.GetExtension(g.ExtensionName()).(*budget)
	return b
}

// InterceptField empties every list once the budget is spent, which ends the work without an error for each entry.
func (g guard) InterceptField(ctx context.Context, next graphql.Resolver) (any, error) {
	result, err := next(ctx)
	list := reflect.ValueOf(result)
	if err != nil || list.Kind() != reflect.Slice || list.Len() == 0 {
		return result, err
	}
	b := g.budget(ctx)
	perEntry := b.perEntry[graphql.GetFieldContext(ctx).Field.Field]
	if b.spent.Add(int64(list.Len()*perEntry)) > mostValues {
		return list.Slice(0, 0).Interface(), nil
	}
	return result, nil
}

func (g guard) InterceptResponse(ctx context.Context, next graphql.ResponseHandler) *graphql.Response {
	response := next(ctx)
	if b := g.budget(ctx); b != nil && b.spent.Swap(0) > mostValues {
		ctx = graphql.WithFreshResponseContext(ctx)
		graphql.AddError(ctx, models.Errorf(models.CodeLimitExceeded, "",
			"the answer would have over %d values: ask for smaller pages or fewer nested lists "+
				"(a mutation has still been applied)", mostValues))
		return &graphql.Response{Errors: graphql.GetErrors(ctx), Data: []byte("null")}
	}
	return response
}

// MutateOperationParameters shortens an overlong basket before validation. Only CheckoutInput has a field of that name.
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
