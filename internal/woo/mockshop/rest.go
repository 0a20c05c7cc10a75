package mockshop

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

// These are the keys that the mock of the REST API accepts.
const (
	RESTKey         = "ck_stand_in"
	RESTReadOnlyKey = "ck_stand_in_read_only"
	RESTSecret      = "cs_stand_in"
)

const noSuchOrder = "woocommerce_rest_shop_order_invalid_id"

var coreStatuses = []string{
	"auto-draft", "pending", "processing", "on-hold", "completed", "cancelled", "refunded", "failed", "checkout-draft",
}

type response struct {
	status int
	body   any
}

type handler func(w *Writer, id int64, r *http.Request) response

type object = map[string]any

func errorResponse(status int, code, message string) response {
	return response{status, object{"code": code, "message": message, "data": object{"status": status}}}
}

type restAPI struct {
	nonces sync.Map
	// statuses stands in for the statuses that plugins register. It holds every status in which an order has been read.
	statuses sync.Map
}

// RESTStandIn serves the routes of WooCommerce's REST API that Goodfaith uses, from the shop's tables. It responds as
// WooCommerce 10.9.1 does with Stripe and PayPal. For example, a change restores an order from the trash.
func (s *Shop) RESTStandIn(now func() time.Time) http.Handler {
	mux, api := http.NewServeMux(), new(restAPI)
	route := func(pattern string, handle handler) {
		mux.HandleFunc(pattern, func(out http.ResponseWriter, r *http.Request) {
			var reply response
			id, _ := strconv.ParseInt(r.PathValue("id"), 10, 64)
			// Like PHP, the handler finishes its work even if the client has disconnected.
			err := s.Write(context.WithoutCancel(r.Context()), now(), func(w *Writer) { reply = handle(w, id, r) })
			if err != nil {
				reply = errorResponse(http.StatusInternalServerError, "internal_server_error", err.Error())
			}
			out.Header().Set("Content-Type", "application/json")
			out.WriteHeader(reply.status)
			_ = json.NewEncoder(out).Encode(reply.body)
		})
	}
	route("GET /wp-json", index)
	route("GET /wp-json/wc/v3/orders", api.authenticated(listOrders))
	route("GET /wp-json/wc/v3/orders/{id}", api.authenticated(api.getOrder))
	route("POST /wp-json/wc/v3/orders/{id}", api.authenticated(api.changeOrder))
	route("PUT /wp-json/wc/v3/orders/{id}", api.authenticated(api.changeOrder))
	route("GET /wp-json/wc/v3/orders/{id}/notes", api.authenticated(listNotes))
	route("POST /wp-json/wc/v3/orders/{id}/notes", api.authenticated(addNote))
	route("POST /wp-json/wc/v3/orders/batch", api.authenticated(emptyBatch))
	return mux
}

func index(w *Writer, _ int64, r *http.Request) response {
	return response{http.StatusOK, object{"home": home(w, r).String()}}
}

func emptyBatch(*Writer, int64, *http.Request) response { return response{http.StatusOK, []int{}} }

// home returns the shop's own URL, with the scheme by which the shop was reached.
func home(w *Writer, r *http.Request) *url.URL {
	address, err := url.Parse(w.Value("SELECT option_value FROM {}options WHERE option_name = 'home'"))
	if err != nil || address.Host == "" {
		address = &url.URL{Host: r.Host}
	}
	address.Scheme = "http"
	if r.TLS != nil {
		address.Scheme = "https"
	}
	return address
}

func (api *restAPI) authenticated(handle handler) handler {
	return func(w *Writer, id int64, r *http.Request) response {
		_, _, basic := r.BasicAuth()
		if !r.URL.Query().Has("oauth_signature") && (!basic || r.TLS == nil) {
			return errorResponse(http.StatusUnauthorized, "woocommerce_rest_cannot_view",
				"Sorry, you cannot view this resource.")
		}
		if authFailure := api.authFailure(w, r); authFailure != "" {
			return errorResponse(http.StatusUnauthorized, "woocommerce_rest_authentication_error", authFailure)
		}
		return handle(w, id, r)
	}
}

func (api *restAPI) authFailure(w *Writer, r *http.Request) string {
	key, password, _ := r.BasicAuth()
	valid := password == RESTSecret
	query := r.URL.Query()
	if signature := query.Get("oauth_signature"); signature != "" {
		if _, used := api.nonces.LoadOrStore(query.Get("oauth_nonce"), true); used {
			return "Invalid nonce - nonce has already been used."
		}
		query.Del("oauth_signature")
		key = query.Get("oauth_consumer_key")
		valid = signature == rest.OAuthSignature(r.Method, home(w, r).JoinPath(r.URL.Path), query, RESTSecret)
	}
	switch {
	case key != RESTKey && key != RESTReadOnlyKey:
		return "Consumer key is invalid."
	case !valid:
		return "Invalid signature - provided signature does not match."
	case key == RESTReadOnlyKey && r.Method != http.MethodGet:
		return "The API key provided does not have write permissions."
	}
	return ""
}

func restDate(stored string) string {
	return strings.Replace(stored[:min(len(stored), len(time.DateTime))], " ", "T", 1)
}

func listOrders(w *Writer, _ int64, r *http.Request) response {
	query := "SELECT ID FROM {}posts WHERE post_type = 'shop_order' AND post_status <> 'trash' ORDER BY ID DESC LIMIT ?"
	if w.hpos {
		query = "SELECT id FROM {}wc_orders WHERE type = 'shop_order' AND status <> 'trash' ORDER BY id DESC LIMIT ?"
	}
	limit, _ := strconv.Atoi(r.URL.Query().Get("per_page"))
	orders := []object{}
	for _, row := range w.rows(query, limit) {
		orders = append(orders, object{"id": json.Number(row[0])})
	}
	return response{http.StatusOK, orders}
}

func (api *restAPI) getOrder(w *Writer, id int64, _ *http.Request) response {
	status := w.Status(id)
	if status == "" {
		return errorResponse(http.StatusNotFound, noSuchOrder, "Invalid ID.")
	}
	if status != "trash" {
		api.statuses.Store(status, true)
	}
	table, owner := w.metaTable()
	meta := []object{}
	for _, row := range w.rows("SELECT meta_key, meta_value FROM {}"+table+" WHERE "+owner+" = ?", id) {
		meta = append(meta, object{"key": row[0], "value": row[1]})
	}
	total, _ := decimal.NewFromString(w.field(id, "total_amount"))
	return response{http.StatusOK, object{
		"id": id, "status": status, "order_key": w.OrderKey(id), "total": total.StringFixed(2),
		"billing": object{"email": w.field(id, "billing_email")}, "transaction_id": w.field(id, "transaction_id"),
		"date_modified_gmt": restDate(w.modified(id)), "meta_data": meta,
	}}
}

func (api *restAPI) changeOrder(w *Writer, id int64, r *http.Request) response {
	var change struct {
		Status string
		Meta   []struct{ Key, Value string } `json:"meta_data"`
	}
	if json.NewDecoder(r.Body).Decode(&change) != nil {
		return errorResponse(http.StatusBadRequest, "rest_invalid_json", "Invalid JSON body passed.")
	}
	_, registered := api.statuses.Load(change.Status)
	if change.Status != "" && !registered && !slices.Contains(coreStatuses, change.Status) {
		return errorResponse(http.StatusBadRequest, "rest_invalid_param", "Invalid parameter(s): status")
	}
	if w.Status(id) == "" {
		return errorResponse(http.StatusBadRequest, noSuchOrder, "ID is invalid.")
	}
	for _, meta := range change.Meta {
		w.SetMeta(id, meta.Key, meta.Value)
	}
	if change.Status != "" {
		w.Move(id, change.Status, "")
	}
	return api.getOrder(w, id, r)
}

func listNotes(w *Writer, id int64, _ *http.Request) response {
	if w.Status(id) == "" {
		return errorResponse(http.StatusNotFound, noSuchOrder, "Invalid order ID.")
	}
	notes := []object{}
	for _, row := range w.rows(notesQuery, id) {
		notes = append(notes, object{
			"id": json.Number(row[0]), "author": row[1], "date_created_gmt": restDate(row[2]), "note": row[3],
		})
	}
	return response{http.StatusOK, notes}
}

func addNote(w *Writer, id int64, r *http.Request) response {
	var note struct{ Note string }
	if w.Status(id) == "" {
		return errorResponse(http.StatusNotFound, "woocommerce_rest_order_invalid_id", "Invalid order ID.")
	}
	if json.NewDecoder(r.Body).Decode(&note) != nil {
		return errorResponse(http.StatusBadRequest, "rest_invalid_json", "Invalid JSON body passed.")
	}
	return response{http.StatusCreated, object{"id": w.AddNote(id, note.Note), "note": note.Note}}
}
