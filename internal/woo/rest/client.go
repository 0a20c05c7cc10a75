// Package rest is a client for WooCommerce's REST API. Goodfaith changes orders only through this API, because raw SQL
// would bypass the shop's caches, stock and hooks. The package also checks that the API and the database belong to the
// same shop.
package rest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
)

// Client calls one shop's API. It sends only GET and POST, because web firewalls often refuse the other methods.
type Client struct {
	// Transport is optional, and defaults to http.DefaultTransport.
	Transport http.RoundTripper

	base        *url.URL
	key, secret string
	workingAuth atomic.Pointer[authMethod] // set once the shop has refused the default method
}

// New validates the settings and returns a client. It returns nil if neither a key nor a secret is set.
func New(shopURL, key, secret string) (*Client, error) {
	if key == "" && secret == "" {
		return nil, nil
	}
	base, err := url.Parse(strings.TrimSuffix(strings.TrimRight(strings.TrimSpace(shopURL), "/"), "/wp-json"))
	if err != nil || base.Host == "" || (base.Scheme != "http" && base.Scheme != "https") {
		return nil, errors.New("GOODFAITH_SHOP_URL must be the shop's address, such as https://shop.example.com")
	}
	if key == "" || secret == "" {
		return nil, errors.New("GOODFAITH_SHOP_KEY and GOODFAITH_SHOP_SECRET go together: " +
			"make them under WooCommerce, Settings, Advanced, REST API")
	}
	return &Client{base: base, key: key, secret: secret}, nil
}

// Error is a response from the shop that is not a success.
type Error struct {
	Status        int
	Code, Message string
}

func (e *Error) Error() string {
	remedy := ""
	switch {
	case e.Status/100 == 3:
		remedy = "; set GOODFAITH_SHOP_URL to the shop's final address"
	case e.Status == http.StatusUnauthorized || e.Status == http.StatusForbidden:
		remedy = "; GOODFAITH_SHOP_KEY and GOODFAITH_SHOP_SECRET must be a Read/Write key of this shop"
	case e.Code == "" && e.Status < 500:
		remedy = "; check GOODFAITH_SHOP_URL, and that the shop's permalinks are not set to Plain"
	}
	said := cmp.Or(e.Message, "with something other than its API")
	return fmt.Sprintf("the shop answered %d %.200s%s", e.Status, said, remedy)
}

// IsNoSuchOrder reports whether the shop said that an order does not exist.
func IsNoSuchOrder(err error) bool {
	refusal, ok := errors.AsType[*Error](err)
	return ok && strings.HasSuffix(refusal.Code, "order_invalid_id")
}

// Check tests whether the key may write. It sends an empty batch, which changes nothing.
func (c *Client) Check(ctx context.Context) error {
	nothing := map[string]any{"update": []int{}}
	return c.call(ctx, request{path: "wc/v3/orders/batch", fields: "id", body: nothing}, new(any))
}

// LacksPlugin reports whether WordPress answers that it has none of the plugin's routes. Any other failure says
// nothing about the plugin.
func (c *Client) LacksPlugin(ctx context.Context) bool {
	err := c.call(ctx, request{path: "wc-goodfaith/v1", fields: "namespace"}, new(any))
	refusal, answered := errors.AsType[*Error](err)
	return answered && refusal.Code == "rest_no_route"
}

// Unpair asks the plugin to delete its keys, including the key with which this request is made.
func (c *Client) Unpair(ctx context.Context) error {
	return c.call(ctx, request{path: "wc-goodfaith/v1/unpair", fields: "unpaired", body: struct{}{}}, new(any))
}

// request is a GET, or a POST if it has a body.
type request struct {
	path, fields string
	query        url.Values
	body         any
}

// call sends a request and decodes the response. After a 401, it looks for another way to authenticate and retries.
func (c *Client) call(ctx context.Context, req request, into any) error {
	if c == nil { // the plugin was unpaired after the caller had looked for a key
		return errors.New("there is no REST key for the shop any more")
	}
	err := c.send(ctx, c.auth(), req, into)
	if !isUnauthorized(err) {
		return err
	}
	working, err := c.findAuth(ctx, err)
	if err != nil {
		return err
	}
	c.workingAuth.Store(&working)
	return c.send(ctx, working, req, into)
}

func (c *Client) send(ctx context.Context, auth authMethod, req request, into any) error {
	method, sent := http.MethodGet, []byte(nil)
	if req.body != nil {
		method = http.MethodPost
		sent, _ = json.Marshal(req.body) // cannot fail: the bodies hold only strings, numbers and lists
	}
	query := url.Values{"_fields": {req.fields}}
	maps.Copy(query, req.query)
	address := c.base.JoinPath("wp-json", req.path)
	address.RawQuery = query.Encode()
	outgoing, err := http.NewRequestWithContext(ctx, method, address.String(), bytes.NewReader(sent))
	if err != nil {
		return fmt.Errorf("build the request for %s: %w", req.path, err)
	}
	outgoing.Header.Set("Content-Type", "application/json")
	outgoing.Header.Set("Cache-Control", "no-cache")
	c.authorize(outgoing, auth, req.path)

	// A redirect would turn a POST into a GET, which succeeds and changes nothing.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := (&http.Client{Transport: c.Transport, CheckRedirect: stay}).Do(outgoing)
	// The url.Error is unwrapped because its text contains the signed URL.
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("cannot reach the shop at %s: %w", c.base.Redacted(), failure.Err)
	}
	defer response.Body.Close()
	return readResponse(response, into)
}

func readResponse(response *http.Response, into any) error {
	answer, err := io.ReadAll(io.LimitReader(response.Body, 8<<20))
	if err != nil {
		return fmt.Errorf("the shop's answer was cut short: %w", err)
	}
	// If a plugin's PHP file was saved with a byte-order mark, every response begins with that mark.
	answer = bytes.TrimLeft(answer, "\uFEFF")
	if response.StatusCode/100 == 2 && json.Unmarshal(answer, into) == nil {
		return nil
	}
	var said struct{ Code, Message string }
	_ = json.Unmarshal(answer, &said)
	return &Error{response.StatusCode, said.Code, said.Message}
}
