package testkit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
)

// Client calls a Goodfaith over HTTP.
type Client struct {
	T   testing.TB
	URL string
	Key string
}

// Response is an HTTP response that has been read.
type Response struct {
	Status int
	Header http.Header
	Body   string
}

// HTTP sends a request with the client's key. Headers are given as name, value, name, value.
func (c Client) HTTP(method, path string, body []byte, headers ...string) Response {
	c.T.Helper()
	request, err := http.NewRequestWithContext(c.T.Context(), method, c.URL+path, bytes.NewReader(body))
	Must(c.T, err)
	if c.Key != "" {
		request.Header.Set("Authorization", "Bearer "+c.Key)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	Must(c.T, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	Must(c.T, err)
	return Response{response.StatusCode, response.Header, string(text)}
}

// JSON reads the response's body.
func (r Response) JSON(t T) Value {
	t.Helper()
	var value any
	if err := json.Unmarshal([]byte(r.Body), &value); err != nil {
		t.Fatalf("%v in the answer %d: %s", err, r.Status, r.Body)
	}
	return Value{value}
}

// Try sends an operation and gives the whole answer. Variables are given as name, value, name, value.
func (c Client) Try(query string, variables ...any) Value {
	c.T.Helper()
	named := map[string]any{}
	for i := 0; i < len(variables); i += 2 {
		named[fmt.Sprint(variables[i])] = variables[i+1]
	}
	body, err := json.Marshal(map[string]any{"query": query, "variables": named})
	Must(c.T, err)
	return c.HTTP(http.MethodPost, "/graphql", body, "Content-Type", "application/json").JSON(c.T)
}

// Do gives the data of an operation that must succeed.
func (c Client) Do(query string, variables ...any) Value {
	c.T.Helper()
	answer := c.Try(query, variables...)
	if errors := answer.Get("errors"); !errors.IsNull() {
		c.T.Fatalf("%s\nfailed: %s", query, errors)
	}
	return answer.Get("data")
}

// Failure is a GraphQL error.
type Failure struct{ Code, Field, Message string }

// Fail gives the first error of an operation that must fail.
func (c Client) Fail(query string, variables ...any) Failure {
	c.T.Helper()
	answer := c.Try(query, variables...)
	first := answer.Get("errors.0")
	if first.IsNull() {
		c.T.Fatalf("%.300s\ndid not fail: %.300s", query, answer)
	}
	field, _ := first.Get("extensions.field").Raw.(string)
	return Failure{first.Get("extensions.code").String(), field, first.Get("message").String()}
}

// Is checks an error's code, its field and parts of its message.
func (f Failure) Is(t T, code, field string, parts ...string) {
	t.Helper()
	if f.Code != code || f.Field != field {
		t.Errorf("got %+v, want the code %s and the field %q", f, code, field)
	}
	Contains(t, f.Message, parts...)
}

// As makes a key with a role, and gives a client that uses it.
func (c Client) As(role string) Client {
	c.T.Helper()
	c.Key = c.Do(`mutation($name: String!, $role: Role!) { createApiKey(name: $name, role: $role) { secret } }`,
		"name", strings.ToLower(role), "role", role).Get("createApiKey.secret").String()
	return c
}
