package rest

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
)

// lastNoteKey is the key of HoldMeta.LastNote. The table reader does not need it.
const lastNoteKey = "_goodfaith_hold_after_note"

const orderFields = "id,status,order_key,billing,total,transaction_id,date_created_gmt,date_modified_gmt,meta_data"

// HoldMeta is the order meta in which Goodfaith records its last change. It is written in the same request as the
// status. It shows whether a change was already made, and tells Goodfaith's hold from any other hold.
type HoldMeta struct {
	Text     string
	HeldFrom string // the status that a release restores
	LastNote int64  // the id of the newest note from before the hold
}

// Order is the current state of an order in the REST API.
type Order struct {
	ID                    int64
	Status                string
	HoldMeta              HoldMeta
	Key, Email, Total     string
	TransactionID         string
	GatewayHeldFrom       string
	CreatedAt, ModifiedAt time.Time
}

// Order reads an order.
func (c *Client) Order(ctx context.Context, id int64) (Order, error) {
	return c.order(ctx, id, nil)
}

// SetStatus writes an order's HoldMeta, and its status unless that is empty. WooCommerce has no conditional update, so
// read the order immediately before.
func (c *Client) SetStatus(ctx context.Context, id int64, status string, hold HoldMeta) (Order, error) {
	meta := []orderMeta{{plugins.HoldKey, hold.Text}}
	if hold.HeldFrom != "" {
		meta = append(meta, orderMeta{plugins.HoldFromKey, hold.HeldFrom})
		meta = append(meta, orderMeta{lastNoteKey, strconv.FormatInt(hold.LastNote, 10)})
	}
	change := map[string]any{"meta_data": meta}
	if status != "" {
		change["status"] = status
	}
	return c.order(ctx, id, change)
}

func (c *Client) order(ctx context.Context, id int64, change any) (Order, error) {
	var answer orderResponse
	err := c.call(ctx, request{path: fmt.Sprint("wc/v3/orders/", id), fields: orderFields, body: change}, &answer)
	if err == nil && answer.Status == "" {
		err = &Error{Status: http.StatusOK}
	}
	return answer.order(), err
}

type orderMeta struct {
	Key   string `json:"key"`
	Value any    `json:"value"`
}

type orderResponse struct {
	ID            int64
	Status        string
	Key           string `json:"order_key"`
	Billing       struct{ Email string }
	Total         any         // a string, unless a plugin has turned it into a number
	TransactionID string      `json:"transaction_id"`
	Created       string      `json:"date_created_gmt"`
	Modified      string      `json:"date_modified_gmt"`
	Meta          []orderMeta `json:"meta_data"`
}

func (a orderResponse) order() Order {
	meta := map[string]string{}
	for _, entry := range a.Meta {
		meta[entry.Key], _ = entry.Value.(string)
	}
	return Order{
		ID: a.ID, Status: a.Status, Key: a.Key, Email: a.Billing.Email, Total: fmt.Sprint(a.Total),
		HoldMeta:      HoldMeta{meta[plugins.HoldKey], meta[plugins.HoldFromKey], parse.ID(meta[lastNoteKey])},
		TransactionID: a.TransactionID, GatewayHeldFrom: strings.TrimPrefix(meta[plugins.HeldFromKey], "wc-"),
		CreatedAt: parseTime(a.Created), ModifiedAt: parseTime(a.Modified),
	}
}

// parseTime returns the zero time for a missing date.
func parseTime(text string) time.Time {
	at, _ := time.Parse("2006-01-02T15:04:05", text)
	return at
}

// Live reports whether an order is neither a draft nor in the trash.
func (o Order) Live() bool { return woo.IsLive(o.Status) && woo.IsLive("wc-"+o.Status) }
