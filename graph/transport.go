package graph

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	typeJSON     = "application/json"
	typeStream   = "text/event-stream"
	typeResponse = "application/graphql-response+json"
)

// overHTTP is the GraphQL over HTTP specification. gqlgen's own transports answer a query that does not validate
// with 422, have no limit on the body, and repeat a bad body back in full.
type overHTTP struct{}

func (overHTTP) Supports(*http.Request) bool { return true }

func (overHTTP) Do(w http.ResponseWriter, r *http.Request, exec graphql.GraphExecutor) {
	ctx := r.Context()
	params, status, problem := readRequest(w, r)
	if problem != nil {
		respond(w, r, status, exec.DispatchError(ctx, gqlerror.List{problem}))
		return
	}
	operation, problems := exec.CreateOperationContext(ctx, params)
	switch streaming := strings.Contains(r.Header.Get("Accept"), typeStream); {
	case problems != nil && streaming:
		stream(ctx, w, graphql.OneShot(exec.DispatchError(ctx, problems[:min(len(problems), 20)])))
	case problems != nil:
		response := exec.DispatchError(ctx, problems[:min(len(problems), 20)])
		respond(w, r, refusalStatus(r, response), response)
	case operation.Operation.Operation == ast.Mutation && r.Method == http.MethodGet:
		w.Header().Set("Allow", http.MethodPost)
		problem = refusal(models.CodeInvalidInput, "", "send a mutation with POST")
		respond(w, r, http.StatusMethodNotAllowed, exec.DispatchError(ctx, gqlerror.List{problem}))
	case streaming:
		next, ctx := exec.DispatchOperation(ctx, operation)
		stream(ctx, w, next)
	case operation.Operation.Operation == ast.Subscription:
		problem = refusal(models.CodeInvalidInput, "",
			"a subscription needs the header Accept: %s, or a WebSocket", typeStream)
		respond(w, r, http.StatusNotAcceptable, exec.DispatchError(ctx, gqlerror.List{problem}))
	default:
		next, ctx := exec.DispatchOperation(ctx, operation)
		respond(w, r, http.StatusOK, next(ctx))
	}
}

func readRequest(
	w http.ResponseWriter, r *http.Request,
) (params *graphql.RawParams, status int, problem *gqlerror.Error) {
	params = &graphql.RawParams{}
	var err error
	switch mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); {
	case r.Method == http.MethodGet:
		values := r.URL.Query()
		params.Query, params.OperationName = values.Get("query"), values.Get("operationName")
		if text := values.Get("variables"); text != "" {
			err = decodeJSON([]byte(text), &params.Variables)
		}
	case r.Method != http.MethodPost:
		w.Header().Set("Allow", "GET, POST")
		return nil, http.StatusMethodNotAllowed, refusal(models.CodeInvalidInput, "", "use GET or POST")
	case mediaType != typeJSON:
		return nil, http.StatusUnsupportedMediaType, refusal(models.CodeInvalidInput, "",
			"send the header Content-Type: %s", typeJSON)
	case r.ContentLength > largestBody:
		err = &http.MaxBytesError{Limit: largestBody}
	default:
		var body []byte
		if body, err = io.ReadAll(http.MaxBytesReader(w, r.Body, largestBody)); err == nil {
			err = decodeJSON(bytes.TrimPrefix(body, []byte("\uFEFF")), params)
		}
	}
	switch _, tooLarge := errors.AsType[*http.MaxBytesError](err); {
	case tooLarge:
		return nil, http.StatusRequestEntityTooLarge, refusal(models.CodeLimitExceeded, "",
			"the request's body is over the limit of %d bytes", largestBody)
	case err != nil:
		return nil, http.StatusBadRequest, refusal(models.CodeInvalidInput, "",
			`the request is not UTF-8 JSON such as {"query": "…", "variables": {}}: %v`, err)
	case params.Query == "":
		return nil, http.StatusBadRequest, refusal(models.CodeInvalidInput, "query", "the request has no query")
	}
	params.Headers = r.Header
	return params, http.StatusOK, nil
}

func decodeJSON(text []byte, into any) error {
	if !utf8.Valid(text) { // the decoder would quietly put question marks into a name or a note
		return errors.New("it has bytes of another encoding")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if decoder.More() {
		return errors.New("there is more after the first value")
	}
	return nil
}

// responseType takes the first of the two types that the client names.
func responseType(r *http.Request) string {
	for accepted := range strings.SplitSeq(r.Header.Get("Accept"), ",") {
		if mediaType, _, _ := mime.ParseMediaType(accepted); mediaType == typeJSON || mediaType == typeResponse {
			return mediaType
		}
	}
	return typeJSON
}

// refusalStatus is for a well-formed request that did not run. Under plain JSON the specification asks for 200.
func refusalStatus(r *http.Request, response *graphql.Response) int {
	switch {
	case responseType(r) == typeJSON:
		return http.StatusOK
	case response.Errors[0].Extensions["code"] == models.CodeForbidden:
		return http.StatusForbidden
	}
	return http.StatusBadRequest
}

func refuseUnauthenticated(w http.ResponseWriter, r *http.Request, problem *gqlerror.Error) {
	status := http.StatusInternalServerError
	if problem.Extensions["code"] == models.CodeUnauthenticated {
		status = http.StatusUnauthorized
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	respond(w, r, status, &graphql.Response{Errors: gqlerror.List{problem}})
}

func respond(w http.ResponseWriter, r *http.Request, status int, response *graphql.Response) {
	if response == nil { // the client has gone
		return
	}
	w.Header().Set("Content-Type", responseType(r)+"; charset=utf-8")
	w.WriteHeader(status)
	_ = encode(w, response)
}

// encode returns a request that did not run no data entry at all, which gqlgen's Response cannot express.
func encode(to io.Writer, response *graphql.Response) error {
	return json.NewEncoder(to).Encode(struct {
		Errors gqlerror.List   `json:"errors,omitempty"`
		Data   json.RawMessage `json:"data,omitempty"`
	}{response.Errors, response.Data})
}
