package woo

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
)

// The order meta that Goodfaith writes, in the same request as the status.
const (
	markKey       = "_goodfaith_hold" // the WordPress plugin reads it too
	markStatusKey = "_goodfaith_hold_from"
	markNoteKey   = "_goodfaith_hold_after_note"
)

const orderFields = "id,status,order_key,billing,total,transaction_id,date_created_gmt,date_modified_gmt,meta_data"

// Mark is Goodfaith's record, on an order, of its last change. It tells a repeat, and tells our hold from any other.
type Mark struct {
	Text     string
	HeldFrom string // the status that a release gives back
	LastNote int64  // the id of the newest note from before the hold
}

// RemoteOrder is an order as the REST API has it now.
type RemoteOrder struct {
	ID                    int64
	Status                string
	Mark                  Mark
	Key, Email, Total     string
	TransactionID         string
	GatewayHeldFrom       string
	CreatedAt, ModifiedAt time.Time
}

// Order reads an order.
func (r *REST) Order(ctx context.Context, id int64) (RemoteOrder, error) {
	return r.order(ctx, id, nil)
}

// SetStatus changes our mark on an order, and its status unless that is empty. There is no conditional update, so read
// the order just before.
func (r *REST) SetStatus(ctx context.Context, id int64, status string, mark Mark) (RemoteOrder, error) {
	meta := []orderMeta{{markKey, mark.Text}}
	if mark.HeldFrom != "" {
		meta = append(meta, orderMeta{markStatusKey, mark.HeldFrom})
		meta = append(meta, orderMeta{markNoteKey, strconv.FormatInt(mark.LastNote, 10)})
	}
	change := map[string]any{"meta_data": meta}
	if status != "" {
		change["status"] = status
	}
	return r.order(ctx, id, change)
}

func (r *REST) order(ctx context.Context, id int64, change any) (RemoteOrder, error) {
	var answer orderAnswer
	err := r.call(ctx, request{path: fmt.Sprint("wc/v3/orders/", id), fields: orderFields, body: change}, &answer)
	if err == nil && answer.Status == "" {
		err = &RESTError{Status: http.StatusOK}
	}
	return answer.order(), err
}

type orderMeta struct {
	Key   string `json:"key"`
	Value any    `json:"value"`
}

type orderAnswer struct {
	ID            int64
	Status        string
	Key           string `json:"order_key"`
	Billing       struct{ Email string }
	Total         any         // text, unless a plugin has made a number of it
	TransactionID string      `json:"transaction_id"`
	Created       string      `json:"date_created_gmt"`
	Modified      string      `json:"date_modified_gmt"`
	Meta          []orderMeta `json:"meta_data"`
}

func (a orderAnswer) order() RemoteOrder {
	meta := map[string]string{}
	for _, entry := range a.Meta {
		meta[entry.Key], _ = entry.Value.(string)
	}
	return RemoteOrder{
		ID: a.ID, Status: a.Status, Key: a.Key, Email: a.Billing.Email, Total: fmt.Sprint(a.Total),
		Mark:          Mark{meta[markKey], meta[markStatusKey], parse.ID(meta[markNoteKey])},
		TransactionID: a.TransactionID, GatewayHeldFrom: meta[plugins.HeldFromKey],
		CreatedAt: restTime(a.Created), ModifiedAt: restTime(a.Modified),
	}
}

// restTime gives zero for a date that is missing.
func restTime(text string) time.Time {
	at, _ := time.Parse("2006-01-02T15:04:05", text)
	return at
}
