package mockshop

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// The keys that the stand-in for the REST API knows.
const (
	RESTKey         = "ck_stand_in"
	RESTReadOnlyKey = "ck_stand_in_read_only"
	RESTSecret      = "cs_stand_in"
)

var coreStatuses = []string{"auto-draft", "pending", "processing", "on-hold", "completed", "cancelled", "refunded", "failed", "checkout-draft"}

type answer struct {
	status int
	body   any
}

func refusal(status int, code, message string) answer {
	return answer{status, map[string]any{"code": code, "message": message, "data": map[string]int{"status": status}}}
}

// RESTStandIn stands in for the few routes of WooCommerce's REST API that Goodfaith uses, over the shop's tables.
// Its answers follow those of WooCommerce 10.9.1, including that a PUT revives a trashed order.
func (s *Shop) RESTStandIn(now func() time.Time) http.Handler {
	mux, nonces := http.NewServeMux(), &sync.Map{}
	route := func(pattern string, handle func(w *Writer, id int64, r *http.Request) answer) {
		mux.HandleFunc(pattern, func(out http.ResponseWriter, r *http.Request) {
			reply := authenticate(r, nonces)
			id, _ := strconv.ParseInt(r.PathValue("id"), 10, 64)
			if reply.status == 0 {
				// As PHP does, it finishes what it has begun even if the client has gone.
				if err := s.Write(context.WithoutCancel(r.Context()), now(), func(w *Writer) { reply = handle(w, id, r) }); err != nil {
					reply = refusal(http.StatusInternalServerError, "internal_server_error", err.Error())
				}
			}
			out.Header().Set("Content-Type", "application/json")
			out.WriteHeader(reply.status)
			_ = json.NewEncoder(out).Encode(reply.body)
		})
	}
	route("GET /wp-json/wc/v3/orders/{id}", getOrder)
	route("PUT /wp-json/wc/v3/orders/{id}", putOrder)
	route("GET /wp-json/wc/v3/orders/{id}/notes", notes)
	route("POST /wp-json/wc/v3/orders/{id}/notes", notes)
	route("POST /wp-json/wc/v3/orders/batch", func(*Writer, int64, *http.Request) answer { return answer{http.StatusOK, []int{}} })
	return mux
}

func authenticate(r *http.Request, nonces *sync.Map) answer {
	deny := func(message string) answer {
		return refusal(http.StatusUnauthorized, "woocommerce_rest_authentication_error", message)
	}
	query := r.URL.Query()
	key, password, basic := r.BasicAuth()
	if signature := query.Get("oauth_signature"); signature != "" {
		query.Del("oauth_signature")
		if key, password = query.Get("oauth_consumer_key"), ""; signature == woo.OAuthSignature(r.Method, &url.URL{Scheme: "http", Host: r.Host, Path: r.URL.Path}, query, RESTSecret) {
			password = RESTSecret
		}
		if _, used := nonces.LoadOrStore(query.Get("oauth_nonce"), true); used {
			return deny("Invalid nonce - nonce has already been used.")
		}
	} else if !basic || r.TLS == nil {
		return refusal(http.StatusUnauthorized, "woocommerce_rest_cannot_view", "Sorry, you cannot view this resource.")
	}
	switch {
	case key != RESTKey && key != RESTReadOnlyKey:
		return deny("Consumer key is invalid.")
	case password != RESTSecret:
		return deny("Invalid signature - provided signature does not match.")
	case key == RESTReadOnlyKey && r.Method != http.MethodGet:
		return deny("The API key provided does not have write permissions.")
	}
	return answer{}
}

func getOrder(w *Writer, id int64, _ *http.Request) answer {
	status, meta := w.Status(id), []map[string]string{}
	if status == "" {
		return refusal(http.StatusNotFound, "woocommerce_rest_shop_order_invalid_id", "Invalid ID.")
	}
	if mark := w.Meta(id, "_goodfaith_hold"); mark != "" {
		meta = append(meta, map[string]string{"key": "_goodfaith_hold", "value": mark})
	}
	return answer{http.StatusOK, map[string]any{"id": id, "status": status, "meta_data": meta}}
}

func putOrder(w *Writer, id int64, r *http.Request) answer {
	var change struct {
		Status string
		Meta   []struct{ Key, Value string } `json:"meta_data"`
	}
	if json.NewDecoder(r.Body).Decode(&change) != nil || !slices.Contains(coreStatuses, change.Status) {
		return refusal(http.StatusBadRequest, "rest_invalid_param", "Invalid parameter(s): status")
	}
	if w.Status(id) == "" {
		return refusal(http.StatusBadRequest, "woocommerce_rest_shop_order_invalid_id", "ID is invalid.")
	}
	for _, meta := range change.Meta {
		w.SetMeta(id, meta.Key, meta.Value)
	}
	w.SetStatus(id, change.Status, "")
	return getOrder(w, id, r)
}

func notes(w *Writer, id int64, r *http.Request) answer {
	var note struct{ Note string }
	switch {
	case w.Status(id) == "":
		return refusal(http.StatusNotFound, map[bool]string{true: "woocommerce_rest_shop_order_invalid_id", false: "woocommerce_rest_order_invalid_id"}[r.Method == http.MethodGet], "Invalid order ID.")
	case r.Method == http.MethodGet:
		all := []map[string]string{}
		for _, text := range w.Notes(id) {
			all = append(all, map[string]string{"note": text})
		}
		return answer{http.StatusOK, all}
	case json.NewDecoder(r.Body).Decode(&note) != nil:
		return refusal(http.StatusBadRequest, "rest_invalid_json", "Invalid JSON body passed.")
	}
	return answer{http.StatusCreated, map[string]any{"id": w.AddNote(id, note.Note), "note": note.Note}}
}

// Notes lists an order's notes, newest first.
func (w *Writer) Notes(id int64) (texts []string) {
	for {
		text := w.Value("SELECT comment_content FROM {}comments WHERE comment_post_ID = ? ORDER BY comment_ID DESC LIMIT 1 OFFSET ?", id, len(texts))
		if text == "" {
			return texts
		}
		texts = append(texts, text)
	}
}
