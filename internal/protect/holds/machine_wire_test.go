package holds_test

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
)

type connection string

const (
	sound         connection = "sound"
	down          connection = "down"
	losingAnswers connection = "losing the answers to changes" // which is also what a crash in mid-job leaves
	misled        connection = "leading to another shop"
)

// change is a write to an order, or a note on it, that has reached a shop.
type change struct {
	orderID   int64
	from, to  string
	holdMeta  string // before the change
	isNote    bool
	strangers bool
}

// wire is the way to the REST API. It has faults, and records each change that gets through.
type wire struct {
	mu      sync.Mutex
	state   connection
	changes []change

	desk         *desk
	ours, theirs http.Handler
}

func newWire(d *desk, stranger *kit.Shop) *wire {
	w := &wire{state: sound, desk: d, ours: d.Shop.RESTStandIn(d.Clock.Now), theirs: stranger.RESTStandIn(d.Clock.Now)}
	d.api.Store(new(http.Handler(w)))
	return w
}

func (w *wire) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.state == down {
		out.WriteHeader(http.StatusServiceUnavailable)
		return
	}
	api := w.ours
	if w.state == misled {
		api = w.theirs
	}
	if r.Method == http.MethodGet {
		api.ServeHTTP(out, r)
		return
	}
	if w.state == losingAnswers {
		out.WriteHeader(http.StatusGatewayTimeout)
		out = httptest.NewRecorder()
	}
	number, isNote := strings.CutSuffix(strings.TrimPrefix(r.URL.Path, "/wp-json/wc/v3/orders/"), "/notes")
	id, _ := strconv.ParseInt(number, 10, 64)
	from := w.desk.Shop.Status(w.desk.t, id)
	var meta string
	w.desk.Change(func(shop *mockshop.Writer) { meta = shop.Meta(id, plugins.HoldKey) })
	api.ServeHTTP(out, r)
	w.changes = append(w.changes, change{id, from, w.desk.Shop.Status(w.desk.t, id), meta, isNote, w.state == misled})
}

func (w *wire) set(state connection) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.state = state
}

func (w *wire) condition() connection {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.state
}

func (w *wire) takeChanges() []change {
	w.mu.Lock()
	defer w.mu.Unlock()
	changes := w.changes
	w.changes = nil
	return changes
}
