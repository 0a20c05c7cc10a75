package e2e

import (
	"bufio"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestGaleraLosesANode(t *testing.T) {
	if os.Getenv("GOODFAITH_TEST_GALERA") != "1" {
		t.Skip("set GOODFAITH_TEST_GALERA=1 to run a Galera cluster, which needs the packages mariadb-server, galera-4 and rsync")
	}
	for name, ingesting := range map[string]bool{"under the replica that ingests": true, "under another replica": false} {
		t.Run(name, func(t *testing.T) {
			run := startGaleraRun(t)
			for range 8 {
				run.round(nil)
			}
			run.awaitOrders()
			run.lose(run.find(ingesting))
			for range 8 {
				run.round(nil)
			}
			run.awaitOrders()
			run.find(true)
			run.checkScores()
			run.checkWebhooks()
			run.checkSubscriptions()
		})
	}
}

type galeraReplica struct {
	*kit.Instance
	node   galeraNode
	scores <-chan string
}

// galeraRun is three replicas, each on its own node, with what the test has done to them.
type galeraRun struct {
	t        *testing.T
	shop     *kit.Shop
	clock    *clock.Manual
	live     []*galeraReplica
	receiver *kit.Receiver
	rounds   int
	notes    int
	placed   []*mockshop.Order
	refunded []string
}

// galeraAtOnce runs work for each of 0 to count-1 at the same moment.
func galeraAtOnce(t *testing.T, count int, work func(int)) {
	t.Helper()
	var group sync.WaitGroup
	for i := range count {
		group.Go(func() { work(i) })
	}
	if group.Wait(); t.Failed() {
		t.FailNow()
	}
}

func startGaleraRun(t *testing.T) *galeraRun {
	t.Helper()
	nodes := startGalera(t)
	r := &galeraRun{t: t, shop: kit.SQLiteShop(t, models.StorageHPOS), clock: clock.NewManual(kit.SampleTime), live: make([]*galeraReplica, 3), receiver: kit.NewReceiver(t, nil)}
	galeraAtOnce(t, 3, func(i int) {
		state := kit.NewState(t, kit.SQLiteState)
		state.DSN = nodes[i].dsn("state")
		g := kit.StartOn(t, r.shop, state, r.clock, kit.Loopback)
		g.RunJobs(100 * time.Millisecond)
		r.live[i] = &galeraReplica{g, nodes[i], galeraSubscribe(t, g)}
	})
	r.await("the first import", func(g *galeraReplica) bool {
		return g.Do(`{ status { import { phase } } }`).Get("status.import.phase").String() == "DONE"
	})
	endpoint := r.live[0].Do(`mutation($url: String!) { createWebhookEndpoint(input: {url: $url}) { endpoint { id } } }`, "url", r.receiver.URL)
	r.live[1].Do(`mutation($id: ID!) { createRule(input: {name: "Refunds", trigger: ORDER_REFUNDED, condition: "order.total > 0", mode: LIVE, actions: [{webhook: {endpointId: $id}}]}) { id } }`,
		"id", endpoint.Get("createWebhookEndpoint.endpoint.id").String())
	r.clock.Advance(time.Second)
	r.shop.Change(t, r.clock.Now(), func(w *mockshop.Writer) { r.placed = kit.PlaceMany(w, 3, kit.Order(pat)) })
	r.awaitOrders()
	return r
}

// galeraSubscribe gives each change of a score as "customer from to".
func galeraSubscribe(t *testing.T, g *kit.Instance) <-chan string {
	t.Helper()
	query := url.QueryEscape(`subscription { scoreChanged { customer { id } scoreChange { previousScore score } } }`)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, g.URL+"/graphql?query="+query, nil)
	kit.Must(t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + g.Key}, "Accept": {"text/event-stream"}}
	response, err := http.DefaultTransport.RoundTrip(request) //nolint:bodyclose // its reader closes it
	kit.Must(t, err)
	changes := make(chan string, 10_000)
	go func() {
		defer close(changes)
		defer response.Body.Close()
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			if data, found := strings.CutPrefix(lines.Text(), "data: "); found {
				event := kit.Response{Body: data}.JSON(t).Get("data.scoreChanged")
				changes <- fmt.Sprint(event.Get("customer.id"), event.Get("scoreChange.previousScore"), event.Get("scoreChange.score"))
			}
		}
	}()
	return changes
}

// await looks after a commit on any live replica, until something holds on all of them.
func (r *galeraRun) await(what string, holds func(*galeraReplica) bool) {
	r.t.Helper()
	for giveUp := time.After(2 * time.Minute); ; {
		var committed [3]<-chan struct{}
		for i, g := range r.live {
			committed[i] = g.Ledger.Committed.Next()
		}
		if !slices.ContainsFunc(r.live, func(g *galeraReplica) bool { return !holds(g) }) {
			return
		}
		select {
		case <-committed[0]:
		case <-committed[1]:
		case <-committed[2]:
		case <-giveUp:
			r.t.Fatalf("this never happened: %s", what)
		}
	}
}

// awaitOrders leaves the reading to the background jobs. An order is placed last in each round, so no refund is behind.
func (r *galeraRun) awaitOrders() {
	r.t.Helper()
	r.await("every order is read", func(g *galeraReplica) bool {
		return g.Do(`{ status { orders } }`).Get("status.orders").Int() == len(r.placed)
	})
}

func (r *galeraRun) find(ingesting bool) *galeraReplica {
	r.t.Helper()
	var found []*galeraReplica
	for _, g := range r.live {
		kit.Must(r.t, g.Lease.Claim(r.t.Context())) // the clock may have moved since it last looked
		if strings.Contains(g.HTTP(http.MethodGet, "/metrics", nil).Body, "\ngoodfaith_ingesting 1\n") == ingesting {
			found = append(found, g)
		}
	}
	if len(found) == 0 || (ingesting && len(found) > 1) {
		r.t.Fatalf("%d of %d replicas have ingesting = %v", len(found), len(r.live), ingesting)
	}
	return found[0]
}

const (
	galeraDecline = `mutation($ip: String!) { recordDecline(input: {ip: $ip, userAgent: "Firefox"}) { allowed } }`
	galeraCheck   = `mutation($ip: String!) { checkCheckout(input: {ip: $ip, userAgent: "Firefox"}) { reason } }`
)

// round trades in the shop while every live replica takes a note and a share of one device's three declines.
func (r *galeraRun) round(meanwhile func()) {
	r.t.Helper()
	r.rounds++
	r.clock.Advance(time.Second)
	r.shop.Change(r.t, r.clock.Now(), func(w *mockshop.Writer) {
		order := r.placed[2*len(r.refunded)]
		w.Return(order, "")
		r.refunded = append(r.refunded, fmt.Sprint(order.ID))
		for i := range 3 {
			shopper := (r.rounds + i) % 7
			r.placed = append(r.placed, w.Place(livingAt(fmt.Sprintf("p%d@example.com", shopper), fmt.Sprint(1+shopper/2, " Elm St"))))
		}
	})
	tester, shopper := fmt.Sprint("203.0.113.", r.rounds), fmt.Sprint("198.51.100.", r.rounds)
	galeraAtOnce(r.t, 4, func(i int) {
		if i == 3 {
			if meanwhile != nil {
				meanwhile()
			}
			return
		}
		g := r.live[i%len(r.live)]
		g.Do(galeraDecline, "ip", tester)
		g.Do(`mutation($id: ID!) { addNote(id: $id, text: "Called") { id } }`, "id", g.ID(pat))
		g.Do(galeraCheck, "ip", shopper).Is(r.t, `{"checkCheckout": {"reason": null}}`)
	})
	r.notes += 3
	r.shareCounts()
	for _, g := range r.live {
		g.Do(galeraCheck, "ip", tester).Is(r.t, `{"checkCheckout": {"reason": "LOCKED_OUT"}}`)
		kit.Equal(r.t, len(g.Customer(pat, "notes { id }").Get("notes").List()), r.notes)
	}
}

// shareCounts does now what the replicas' jobs soon do: each writes its counts, and then loads the others'.
func (r *galeraRun) shareCounts() {
	r.t.Helper()
	for _, g := range slices.Concat(r.live, r.live) {
		kit.Must(r.t, g.CardTesting.Sync(r.t.Context()))
	}
}

// lose kills a replica's node in the middle of a round. The replica itself keeps running.
func (r *galeraRun) lose(victim *galeraReplica) {
	r.t.Helper()
	const tester = "192.0.2.1"
	victim.Do(galeraDecline, "ip", tester)
	r.shareCounts()
	r.live = slices.DeleteFunc(r.live, func(g *galeraReplica) bool { return g == victim })
	r.round(victim.node.kill)
	r.live[0].Do(galeraDecline, "ip", tester).Is(r.t, `{"recordDecline": {"allowed": true}}`)
	r.shareCounts()
	r.live[1].Do(galeraDecline, "ip", tester).Is(r.t, `{"recordDecline": {"allowed": false}}`)
	kit.Equal(r.t, victim.HTTP(http.MethodGet, "/readyz", nil).Status, http.StatusServiceUnavailable)
	r.clock.Advance(30 * time.Second) // past its lease and its claims on deliveries
}

func (r *galeraRun) checkScores() {
	r.t.Helper()
	fresh := kit.StartOn(r.t, r.shop, kit.NewState(r.t, kit.SQLiteState), r.clock)
	fresh.Sync()
	for _, g := range r.live {
		kit.Equal(r.t, g.Do(everything), fresh.Do(everything))
	}
}

func (r *galeraRun) checkWebhooks() {
	r.t.Helper()
	r.await("the outbox is empty", func(g *galeraReplica) bool {
		return g.Do(`{ deliveries(status: PENDING) { totalCount } }`).Get("deliveries.totalCount").Int() == 0
	})
	orderOf, arrived := map[string]string{}, r.receiver.All()
	for _, hook := range arrived {
		orderOf[hook.Header.Get("Webhook-Id")] = hook.JSON(r.t).Get("data.order.id").String()
	}
	kit.Equal(r.t, slices.Sorted(maps.Values(orderOf)), slices.Sorted(slices.Values(r.refunded)))
	r.t.Logf("%d orders, %d refunds, %d webhooks under %d ids", len(r.placed), len(r.refunded), len(arrived), len(orderOf))
}

func (r *galeraRun) checkSubscriptions() {
	r.t.Helper()
	stored, err := r.live[0].Store.View(r.t.Context()).EventsAfter(models.EventScoreChanged, 0, 10_000)
	kit.Must(r.t, err)
	if r.t.Logf("%d changes of score", len(stored)); len(stored) == 0 {
		r.t.Fatal("no score has changed")
	}
	for _, g := range r.live {
		for _, event := range stored {
			kit.Equal(r.t, kit.Receive(r.t, g.scores), fmt.Sprintf("%s %d %d", event.CustomerID, event.Score.From.Score, event.Score.To.Score))
		}
	}
}
