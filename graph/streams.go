package graph

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/handler/transport"
	"github.com/coder/websocket"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
)

const (
	keepAliveEvery = 15 * time.Second
	// A client that takes nothing for this long has gone.
	longestWrite = time.Minute
)

// stream is the distinct-connections mode of GraphQL over Server-Sent Events. The headers go out after the
// subscription has begun, so a client that has them misses nothing.
func stream(ctx context.Context, w http.ResponseWriter, next graphql.ResponseHandler) {
	w.Header().Set("Content-Type", typeStream+"; charset=utf-8")
	w.Header().Set("X-Accel-Buffering", "no") // for nginx
	ctx, cancel := context.WithCancel(ctx)
	responses := make(chan *graphql.Response)
	go func() {
		defer close(responses)
		for response := next(ctx); response != nil; response = next(ctx) {
			copied := *response
			copied.Data = bytes.Clone(response.Data) // gqlgen uses the buffer again
			responses <- &copied
		}
	}()
	defer func() {
		for cancel(); <-responses != nil; {
		}
	}()

	control, keepAlive := http.NewResponseController(w), time.NewTicker(keepAliveEvery)
	defer keepAlive.Stop()
	for message, open := bytes.NewBufferString(":\n\n"), true; ; {
		_ = control.SetWriteDeadline(time.Now().Add(longestWrite))
		if _, err := message.WriteTo(w); err != nil || control.Flush() != nil || !open {
			_ = control.SetWriteDeadline(time.Time{})
			return
		}
		var response *graphql.Response
		select {
		case <-keepAlive.C:
			message.WriteString(":\n\n")
		case response, open = <-responses:
			if !open {
				message.WriteString("event: complete\ndata:\n\n")
				break
			}
			message.WriteString("event: next\ndata: ")
			_ = encode(message, response)
			message.WriteString("\n")
		}
	}
}

// socketKey marks a WebSocket's context, and holds its Authorization header.
type socketKey struct{}

func overWebSocket(a *app.App) transport.Websocket {
	// The origin has been checked already, with those that CORS allows.
	accept := websocket.AcceptOptions{InsecureSkipVerify: true}
	return transport.Websocket{
		Implementation:        transport.CoderWebsocketImplementation{AcceptOptions: accept},
		InitTimeout:           10 * time.Second,
		KeepAlivePingInterval: keepAliveEvery,
		PongOnlyInterval:      keepAliveEvery,
		PayloadReadLimit:      new(int64(largestBody)),
		InitFunc: func(
			ctx context.Context, payload transport.InitPayload,
		) (context.Context, *transport.InitPayload, error) {
			header, _ := ctx.Value(socketKey{}).(string)
			token := auth.BearerToken(cmp.Or(payload.Authorization(), header))
			ctx, err := a.Keys.Admit(ctx, auth.Credentials{Token: token})
			if err != nil {
				return ctx, nil, errors.New(presenter{a.Log}.present(ctx, err).Message)
			}
			return ctx, nil, nil
		},
	}
}

// keyRecheck refuses an operation on a WebSocket whose key has been revoked since it was opened.
type keyRecheck struct{ keys *auth.Keys }

func (keyRecheck) ExtensionName() string                   { return "keyRecheck" }
func (keyRecheck) Validate(graphql.ExecutableSchema) error { return nil }

func (k keyRecheck) MutateOperationParameters(ctx context.Context, _ *graphql.RawParams) *gqlerror.Error {
	if key := auth.KeyOf(ctx); key != nil && ctx.Value(socketKey{}) != nil {
		return gqlerror.WrapIfUnwrapped(k.keys.Recheck(ctx))
	}
	return nil
}
