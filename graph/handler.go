// Package graph serves Goodfaith's GraphQL API. The schema is in schema/, its Go side in internal/api, and gqlgen's
// output in internal/generated.
package graph

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/handler"
	"github.com/99designs/gqlgen/graphql/handler/extension"
	"github.com/99designs/gqlgen/graphql/handler/lru"
	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/graph/internal/api"
	"github.com/goodfaith-dev/goodfaith/graph/internal/generated"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/models"
)

//go:generate go tool gqlgen generate

// The limits on a request. docs/api.md states them.
const (
	largestBody   = 1 << 20
	mostTokens    = 2500
	deepest       = 12
	largestPage   = 200
	longestList   = 2000
	highestCost   = 200_000
	mostValues    = 500_000
	longestQuery  = time.Minute
	longestCached = 16 << 10
)

type roots struct {
	app           *app.App
	subscriptions *atomic.Int64
}

func (r roots) Query() generated.QueryResolver       { return api.Queries{App: r.app} }
func (r roots) Mutation() generated.MutationResolver { return api.Mutations{App: r.app} }
func (r roots) Subscription() generated.SubscriptionResolver {
	return api.Subscriptions{App: r.app, Open: r.subscriptions}
}

// NewHandler serves the API of an App.
func NewHandler(a *app.App) http.Handler {
	schema := generated.NewExecutableSchema(generated.Config{Resolvers: roots{a, new(atomic.Int64)}})
	server := handler.New(schema)
	server.AddTransport(overWebSocket(a))
	server.AddTransport(overHTTP{})
	server.SetParserTokenLimit(mostTokens)
	server.SetQueryCache(newQueryCache())
	server.Use(extension.Introspection{})
	server.Use(keyRecheck{a.Keys})
	server.Use(guard{schema.Schema()})
	server.AroundResponses(limitTime)
	server.SetErrorPresenter(presenter{a.Log}.present)
	server.SetRecoverFunc(recovered)

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		if (transport.Websocket{}).Supports(r) { // a browser can send its key only in the first message
			ctx := context.WithValue(r.Context(), socketKey{}, r.Header.Get("Authorization"))
			server.ServeHTTP(w, r.WithContext(ctx))
			return
		}
		ctx, err := a.Keys.Admit(r.Context(), auth.CredentialsOf(r.Header))
		if err != nil {
			refuseUnauthenticated(w, r, presenter{a.Log}.present(r.Context(), err))
			return
		}
		server.ServeHTTP(w, r.WithContext(ctx))
	})
}

// limitTime leaves mutations alone, since a sync takes as long as it takes.
func limitTime(ctx context.Context, next graphql.ResponseHandler) *graphql.Response {
	if !graphql.HasOperationContext(ctx) {
		return next(ctx)
	}
	if operation := graphql.GetOperationContext(ctx).Operation; operation == nil || operation.Operation != ast.Query {
		return next(ctx)
	}
	ctx, cancel := context.WithTimeout(ctx, longestQuery)
	defer cancel()
	return next(ctx)
}

// queryCache keeps parsed queries, but not long ones, so that its memory is bounded.
type queryCache struct{ *lru.LRU[*ast.QueryDocument] }

func newQueryCache() queryCache { return queryCache{lru.New[*ast.QueryDocument](256)} }

func (c queryCache) Add(ctx context.Context, query string, document *ast.QueryDocument) {
	if len(query) <= longestCached {
		c.LRU.Add(ctx, query, document)
	}
}

const longestMessage = 1000

// presenter returns every error one of the API's codes, and hides the text of any that was not written for the user.
type presenter struct{ log *slog.Logger }

func (p presenter) present(ctx context.Context, err error) *gqlerror.Error {
	presented := *graphql.DefaultErrorPresenter(ctx, err)
	known := p.classify(ctx, &presented, err)
	// The parser quotes its input, which can be a megabyte.
	presented.Message = fmt.Sprintf("%.*s", longestMessage, known.Message)
	presented.Extensions = map[string]any{"code": known.Code}
	if known.Field != "" {
		presented.Extensions["field"] = known.Field
	}
	return &presented
}

func (p presenter) classify(ctx context.Context, located *gqlerror.Error, err error) models.Error {
	fieldDepth := len(graphql.GetPath(ctx))
	if known, ok := errors.AsType[*models.Error](err); ok {
		return *known
	}
	switch shopError, isShops := errors.AsType[ingest.ShopError](err); {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		return models.Error{
			Code:    models.CodeLimitExceeded,
			Message: fmt.Sprintf("the query ran for over %s: ask for less at once", longestQuery),
		}
	case ctx.Err() != nil:
		return models.Error{Code: models.CodeInternal, Message: "the request was cancelled"}
	case isShops:
		return models.Error{Code: models.CodeInternal, Message: shopError.Error()}
	case strings.Contains(located.Message, "exceeded token limit"):
		return models.Error{
			Code:    models.CodeLimitExceeded,
			Message: fmt.Sprintf("the query has over %d tokens: shorten it, and pass values as variables", mostTokens),
		}
	case len(located.Path) > fieldDepth && fieldDepth > 0: // an argument that its scalar refused
		return *invalidAt(located.Path[fieldDepth:].String(), located.Message)
	case located.Extensions["code"] != nil && len(located.Path) > 1: // a variable of the wrong type
		return *invalidAt(located.Path[1:].String(), located.Message)
	case located.Extensions["code"] != nil: // the parser's or the validator's
		return models.Error{Code: models.CodeInvalidInput, Message: located.Message}
	}
	reference := secret.RandomHex(4)
	p.log.Error("a request failed", "reference", reference, "path", located.Path.String(), "error", err)
	return models.Error{
		Code:    models.CodeInternal,
		Message: "internal error; the server's log has the cause under the reference " + reference,
	}
}

func invalidAt(field, message string) *models.Error {
	return &models.Error{Code: models.CodeInvalidInput, Field: field, Message: field + ": " + message}
}

func recovered(_ context.Context, cause any) error {
	return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
}

func refusal(code models.ErrorCode, field, format string, args ...any) *gqlerror.Error {
	refused := gqlerror.Wrap(models.Errorf(code, field, format, args...))
	// gqlgen's WebSocket transport sends some refusals without the presenter.
	refused.Extensions = map[string]any{"code": code}
	if field != "" {
		refused.Extensions["field"] = field
	}
	return refused
}
