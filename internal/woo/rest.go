package woo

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

// REST is a client of WooCommerce's REST API. Orders change only through it, since raw SQL would skip the shop's
// caches, stock and hooks. It sends only GET and POST, since web firewalls often refuse the other methods.
type REST struct {
	// Transport is nil for the usual one.
	Transport http.RoundTripper

	base        *url.URL
	key, secret string
	found       atomic.Pointer[login] // the way in that has worked, if the usual one has not
}

// NewREST reads the settings, and gives nil if there is no key.
func NewREST(shopURL, key, secret string) (*REST, error) {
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
	return &REST{base: base, key: key, secret: secret}, nil
}

// RESTError is an answer of the shop's that is not a success.
type RESTError struct {
	Status        int
	Code, Message string
}

func (e *RESTError) Error() string {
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
	refusal, ok := errors.AsType[*RESTError](err)
	return ok && strings.HasSuffix(refusal.Code, "order_invalid_id")
}

// Check finds out whether the key may write, by sending an empty batch, which changes nothing.
func (r *REST) Check(ctx context.Context) error {
	nothing := map[string]any{"update": []int{}}
	return r.call(ctx, request{path: "wc/v3/orders/batch", fields: "id", body: nothing}, new(any))
}

// request is a GET, or a POST if it has a body.
type request struct {
	path, fields string
	query        url.Values
	body         any
}

func (r *REST) call(ctx context.Context, asked request, into any) error {
	if r == nil { // the plugin was unpaired after the caller had looked for a key
		return errors.New("there is no REST key for the shop any more")
	}
	tried := r.login()
	err := r.send(ctx, tried, asked, into)
	if !isUnauthorized(err) {
		return err
	}
	working, err := r.findLogin(ctx, err)
	if err != nil {
		return err
	}
	r.found.Store(&working)
	return r.send(ctx, working, asked, into)
}

func (r *REST) send(ctx context.Context, as login, asked request, into any) error {
	method, sent := http.MethodGet, []byte(nil)
	if asked.body != nil {
		method = http.MethodPost
		sent, _ = json.Marshal(asked.body) // only strings, numbers and lists of them
	}
	query := url.Values{"_fields": {asked.fields}}
	maps.Copy(query, asked.query)
	address := r.base.JoinPath("wp-json", asked.path)
	address.RawQuery = query.Encode()
	outgoing, err := http.NewRequestWithContext(ctx, method, address.String(), bytes.NewReader(sent))
	if err != nil {
		return err
	}
	outgoing.Header.Set("Content-Type", "application/json")
	outgoing.Header.Set("Cache-Control", "no-cache")
	r.authorize(outgoing, as, asked.path)

	// A redirect would turn a POST into a GET, which succeeds and changes nothing.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := (&http.Client{Transport: r.Transport, CheckRedirect: stay}).Do(outgoing)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("cannot reach the shop at %s: %w", r.base.Redacted(), failure.Err) // without the signed URL
	}
	defer response.Body.Close()
	return readAnswer(response, into)
}

func readAnswer(response *http.Response, into any) error {
	answer, err := io.ReadAll(io.LimitReader(response.Body, 8<<20))
	if err != nil {
		return fmt.Errorf("the shop's answer was cut short: %w", err)
	}
	// A plugin's file that was saved with a byte-order mark puts one before every answer.
	answer = bytes.TrimLeft(answer, "\uFEFF")
	if response.StatusCode/100 == 2 && json.Unmarshal(answer, into) == nil {
		return nil
	}
	var said struct{ Code, Message string }
	_ = json.Unmarshal(answer, &said)
	return &RESTError{response.StatusCode, said.Code, said.Message}
}

// Unpair has the plugin delete its keys, and the one that this request is made with.
func (r *REST) Unpair(ctx context.Context) error {
	return r.call(ctx, request{path: "wc-goodfaith/v1/unpair", fields: "unpaired", body: struct{}{}}, new(any))
}
