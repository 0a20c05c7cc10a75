package woo

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// markKey is the order meta in which Goodfaith notes its last change. It is written in the same request as the
// status, so it tells a repeat, and tells our hold from any other.
const markKey = "_goodfaith_hold"

// REST is a client of WooCommerce's REST API. Orders change only through it, since raw SQL would skip the shop's
// caches, stock and hooks.
type REST struct {
	base        *url.URL
	key, secret string
	client      *http.Client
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
		return nil, errors.New("GOODFAITH_SHOP_KEY and GOODFAITH_SHOP_SECRET go together: make them under WooCommerce, Settings, Advanced, REST API")
	}
	// A redirect would turn a PUT into a GET, which succeeds and changes nothing.
	client := &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	return &REST{base, key, secret, client}, nil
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
	return fmt.Sprintf("the shop answered %d %.200s%s", e.Status, cmp.Or(e.Message, "with something other than its API"), remedy)
}

// IsNoSuchOrder reports whether the shop said that an order does not exist.
func IsNoSuchOrder(err error) bool {
	refusal, ok := errors.AsType[*RESTError](err)
	return ok && strings.HasSuffix(refusal.Code, "order_invalid_id")
}

// RemoteOrder is an order as the shop has it now.
type RemoteOrder struct{ Status, Mark string }

// Order reads an order.
func (r *REST) Order(ctx context.Context, id int64) (RemoteOrder, error) {
	return r.order(ctx, http.MethodGet, id, nil)
}

// SetStatus changes an order's status and our mark on it. There is no conditional update, so read it just before.
func (r *REST) SetStatus(ctx context.Context, id int64, status, mark string) (RemoteOrder, error) {
	return r.order(ctx, http.MethodPut, id, map[string]any{"status": status, "meta_data": []map[string]string{{"key": markKey, "value": mark}}})
}

func (r *REST) order(ctx context.Context, method string, id int64, body any) (RemoteOrder, error) {
	var answer struct {
		Status string
		Meta   []struct {
			Key   string
			Value any
		} `json:"meta_data"`
	}
	err := r.call(ctx, method, fmt.Sprint("orders/", id), "id,status,meta_data", body, &answer)
	if err == nil && answer.Status == "" {
		err = &RESTError{Status: http.StatusOK}
	}
	order := RemoteOrder{Status: answer.Status}
	for _, meta := range answer.Meta {
		if meta.Key == markKey {
			order.Mark, _ = meta.Value.(string)
		}
	}
	return order, err
}

// AddNote adds a private note to an order. The shop takes HTML, so the text is escaped.
func (r *REST) AddNote(ctx context.Context, id int64, text string) error {
	return r.call(ctx, http.MethodPost, fmt.Sprintf("orders/%d/notes", id), "id", map[string]string{"note": html.EscapeString(text)}, new(struct{}))
}

// HasNote reports whether any note on an order has some text in it.
func (r *REST) HasNote(ctx context.Context, id int64, text string) (bool, error) {
	var notes []struct{ Note string }
	err := r.call(ctx, http.MethodGet, fmt.Sprintf("orders/%d/notes", id), "note", nil, &notes)
	return slices.ContainsFunc(notes, func(note struct{ Note string }) bool { return strings.Contains(note.Note, text) }), err
}

// Check finds out whether the key may write, by sending an empty batch, which changes nothing.
func (r *REST) Check(ctx context.Context) error {
	return r.call(ctx, http.MethodPost, "orders/batch", "id", map[string]any{"update": []int{}}, new(any))
}

func (r *REST) call(ctx context.Context, method, path, fields string, body, into any) error {
	var sent []byte
	if body != nil {
		sent, _ = json.Marshal(body)
	}
	address, query := r.base.JoinPath("wp-json/wc/v3", path), url.Values{"_fields": {fields}}
	if address.Scheme == "http" {
		SignOAuth(method, address, query, r.key, r.secret, time.Now())
	}
	address.RawQuery = query.Encode()
	request, err := http.NewRequestWithContext(ctx, method, address.String(), bytes.NewReader(sent))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Cache-Control", "no-cache")
	if address.Scheme == "https" {
		request.SetBasicAuth(r.key, r.secret)
	}
	response, err := r.client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("cannot reach the shop at %s: %w", r.base.Redacted(), failure.Err) // without the signed URL
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, 8<<20))
	if err != nil {
		return fmt.Errorf("the shop's answer was cut short: %w", err)
	}
	// A plugin's file that was saved with a byte-order mark puts one before every answer.
	if answer = bytes.TrimLeft(answer, "\uFEFF"); response.StatusCode/100 == 2 && json.Unmarshal(answer, into) == nil {
		return nil
	}
	var said struct{ Code, Message string }
	_ = json.Unmarshal(answer, &said)
	return &RESTError{response.StatusCode, said.Code, said.Message}
}
