// Package graph serves Goodfaith's GraphQL API. The schema is in schema/, its Go side in internal/api, and gqlgen's
// output in internal/generated.
package graph

//go:generate go tool gqlgen generate

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/handler"
	"github.com/99designs/gqlgen/graphql/handler/extension"
	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/goodfaith-dev/goodfaith/graph/internal/api"
	"github.com/goodfaith-dev/goodfaith/graph/internal/generated"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
)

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
			server.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), socketKey{}, r.Header.Get("Authorization"))))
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
