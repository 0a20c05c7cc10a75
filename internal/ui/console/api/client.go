// Package api is the console's only way to Goodfaith's data: the operations in queries/, sent to the GraphQL handler
// in-process under the signed-in key.
package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/Khan/genqlient/graphql"
)

//go:generate sh generate.sh

type client struct {
	site http.Handler
	key  string
}

type clientKey struct{}

// WithKey makes the operations that are run under the context go to a site's /graphql with a key.
func WithKey(ctx context.Context, site http.Handler, key string) context.Context {
	return context.WithValue(ctx, clientKey{}, client{site, key})
}

func clientOf(ctx context.Context) (client, error) {
	c, found := ctx.Value(clientKey{}).(client)
	if !found {
		return c, errors.New("nobody is signed in")
	}
	return c, nil
}

// MakeRequest implements graphql.Client. It returns the first error of an answer as an *Error.
func (c client) MakeRequest(ctx context.Context, operation *graphql.Request, into *graphql.Response) error {
	body, err := json.Marshal(operation)
	if err != nil {
		return err
	}
	request, err := c.request(ctx, http.MethodPost, "/graphql", body)
	if err != nil {
		return err
	}
	answer := recorder{header: http.Header{}}
	c.site.ServeHTTP(&answer, request)
	decoder := json.NewDecoder(&answer)
	decoder.UseNumber()
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("reading the answer to %s: %w", operation.OpName, err)
	}
	if len(into.Errors) == 0 {
		return nil
	}
	first := into.Errors[0]
	code, _ := first.Extensions["code"].(string)
	field, _ := first.Extensions["field"].(string)
	return &Error{Code: Code(code), Field: field, Message: first.Message}
}

func (c client) request(ctx context.Context, method, address string, body []byte) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.key)
	request.Header.Set("Content-Type", "application/json")
	return request, nil
}

// Do runs an operation whose text is not known until run time.
func Do(ctx context.Context, query string, data any) error {
	c, err := clientOf(ctx)
	if err != nil {
		return err
	}
	return c.MakeRequest(ctx, &graphql.Request{Query: query}, &graphql.Response{Data: data})
}

// Download streams the answer of another route that takes an API key.
func Download(ctx context.Context, w http.ResponseWriter, address string) error {
	c, err := clientOf(ctx)
	if err != nil {
		return err
	}
	request, err := c.request(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	c.site.ServeHTTP(w, request)
	return nil
}

// recorder drops the status, since the body's errors say more.
type recorder struct {
	bytes.Buffer
	header http.Header
}

func (r *recorder) Header() http.Header { return r.header }
func (r *recorder) WriteHeader(int)     {}

type Code string

// The API's error codes.
const (
	Unauthenticated Code = "UNAUTHENTICATED"
	Forbidden       Code = "FORBIDDEN"
	InvalidInput    Code = "INVALID_INPUT"
	NotFound        Code = "NOT_FOUND"
	Conflict        Code = "CONFLICT"
	LimitExceeded   Code = "LIMIT_EXCEEDED"
	Internal        Code = "INTERNAL"
)

// Error is a failure whose message was written for the user.
type Error struct {
	Code    Code
	Field   string // the input at fault, if there is one
	Message string
}

func (e *Error) Error() string { return e.Message }

// Invalid is for input that cannot even be put to the API.
func Invalid(field, format string, args ...any) error {
	return &Error{InvalidInput, field, fmt.Sprintf(format, args...)}
}

// Missing is for a query that gave null.
func Missing(what string) error {
	return &Error{Code: NotFound, Message: "there is no such " + what}
}

// Is reports whether an error has a code.
func Is(err error, code Code) bool {
	known, ok := errors.AsType[*Error](err)
	return ok && known.Code == code
}
