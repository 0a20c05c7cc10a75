package mockshop

import (
	"context"
	"encoding/json"
	"net/http"
	"strconv"
	"sync"
	"time"
)

type answer struct {
	status int
	body   any
}

type handler func(w *Writer, id int64, r *http.Request) answer

type object = map[string]any

func refusal(status int, code, message string) answer {
	return answer{status, object{"code": code, "message": message, "data": object{"status": status}}}
}

type standIn struct {
	nonces sync.Map
	// statuses stands for those that plugins have registered. It has each one in which an order has been read.
	statuses sync.Map
}

// RESTStandIn stands in for the few routes of WooCommerce's REST API that Goodfaith uses, over the shop's tables.
// Its answers follow those of WooCommerce 10.9.1 with Stripe and PayPal: a change even revives a trashed order.
func (s *Shop) RESTStandIn(now func() time.Time) http.Handler {
	mux, api := http.NewServeMux(), new(standIn)
	route := func(pattern string, handle handler) {
		mux.HandleFunc(pattern, func(out http.ResponseWriter, r *http.Request) {
			var reply answer
			id, _ := strconv.ParseInt(r.PathValue("id"), 10, 64)
			// As PHP does, it finishes what it has begun even if the client has gone.
			err := s.Write(context.WithoutCancel(r.Context()), now(), func(w *Writer) { reply = handle(w, id, r) })
			if err != nil {
				reply = refusal(http.StatusInternalServerError, "internal_server_error", err.Error())
			}
			out.Header().Set("Content-Type", "application/json")
			out.WriteHeader(reply.status)
			_ = json.NewEncoder(out).Encode(reply.body)
		})
	}
	route("GET /wp-json", index)
	route("GET /wp-json/wc/v3/orders", api.guarded(listOrders))
	route("GET /wp-json/wc/v3/orders/{id}", api.guarded(api.getOrder))
	route("POST /wp-json/wc/v3/orders/{id}", api.guarded(api.changeOrder))
	route("PUT /wp-json/wc/v3/orders/{id}", api.guarded(api.changeOrder))
	route("GET /wp-json/wc/v3/orders/{id}/notes", api.guarded(listNotes))
	route("POST /wp-json/wc/v3/orders/{id}/notes", api.guarded(addNote))
	route("POST /wp-json/wc/v3/orders/batch", api.guarded(emptyBatch))
	return mux
}

func index(w *Writer, _ int64, r *http.Request) answer {
	return answer{http.StatusOK, object{"home": home(w, r).String()}}
}

func emptyBatch(*Writer, int64, *http.Request) answer { return answer{http.StatusOK, []int{}} }
