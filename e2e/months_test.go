package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func shoppers(count int) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for i := range count {
			w.Place(kit.Order(fmt.Sprintf("p%d@example.com", i)))
		}
	}
}

func TestAScheduledRunLogsWhatItDidAndCountsTheRest(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, shoppers(260))
	rule := addRule(g.Client, "SCHEDULE", `hasPrefix(customer.email, "p25")`, hourly+`actions: [{tag: {tags: ["x"]}}]`)
	runHourly(g)
	log := logOf(g, rule, "reason").Get("reason").Strings()
	kit.Equal(t, len(log), 11+1)
	kit.Equal(t, log[0], "Of 260 customers, this run fired on 11, did not match 249.")
	runHourly(g)
	log = logOf(g, rule, "reason").Get("reason").Strings()
	kit.Equal(t, len(log), 12+5+1)
	kit.Equal(t, log[0], "Of 260 customers, this run fired on 0, had nothing left to do for 11, did not match 249.")
	g.Customer("p25@example.com", `timeline(kinds: [RULE_FIRED]) { totalCount }`).Get("timeline.totalCount").Is(t, `1`)
}

func TestEveryLogIsBounded(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind, orders(1, kit.Order(pat)))
		g.Do(`mutation { updateSettings(input: {retention: {evaluationsPerRule: 2}}) { minimumOrders } }`)
		rule := addRule(g.Client, "SCHEDULE", "true", hourly+`actions: [{flag: {}}, {email: {to: ["a@example.com"]}}]`)
		for range 3 {
			runHourly(g)
		}
		kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
			for range 1100 {
				c.Record(models.EventRuleFired, g.ID(pat), models.Event{})
			}
			return c.Tx.AddReport(&models.Report{ID: 1, Kind: models.ReportDaily, To: c.Now})
		}))
		sizes := func() []int {
			kit.Must(t, g.Ledger.Expire(t.Context()))
			view := g.Store.View(t.Context())
			firings, err := view.CountEvents(store.EventFilter{Kinds: []models.EventKind{models.EventRuleFired}})
			kit.Must(t, err)
			flags, err := view.CountEvents(store.EventFilter{Kinds: store.LabelEventKinds})
			kit.Must(t, err)
			reports, err := view.Reports(nil, 0, -1)
			kit.Must(t, err)
			audit, err := view.AuditLog(0, 1)
			kit.Must(t, err)
			outward, err := view.OutwardActions(1, time.Time{}, g.Clock.Now().Add(time.Hour))
			kit.Must(t, err)
			return []int{len(logOf(g, rule, "id").List()), len(reports), len(audit), len(outward), firings, flags}
		}
		kit.Equal(t, sizes(), []int{2, 1, 1, 3, 50, 1})
		g.Clock.Advance(6 * 365 * day)
		kit.Equal(t, sizes(), []int{0, 0, 0, 0, 50, 1})
	})
}

func TestARuleThatPanicsDoesNothingAndStopsNoOther(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind)
		g.Rules.Desk = nil // an order note now panics
		const doomed = `actions: [{tag: {tags: ["half"]}}, {orderNote: {text: "Seen"}}]`
		broken := addRule(g.Client, "ORDER_ACCEPTED", "true", doomed)
		addRule(g.Client, "SCHEDULE", "true", hourly+doomed)
		addRule(g.Client, "ORDER_ACCEPTED", "true", `actions: [{flag: {}}]`)
		addRule(g.Client, "SCHEDULE", "true", hourly+`actions: [{tag: {tags: ["whole"]}}]`)
		place(g, inStatus("processing", pat))
		runHourly(g)

		g.Customer(pat, `flagged tags timeline(kinds: [TAG_ADDED]) { totalCount }`).
			Is(t, `{"flagged": true, "tags": ["whole"], "timeline": {"totalCount": 1}}`)
		logOf(g, broken, "outcome actions { kind }").Is(t, `[{"outcome": "FAILED", "actions": []}]`)
		failures := func() int { return strings.Count(g.Do(`{ status { warnings } }`).String(), "last failed at") }
		kit.Equal(t, failures(), 2)
		g.Do(`mutation { setRuleMode(id: ` + broken + `, mode: OFF) { id } }`)
		kit.Equal(t, failures(), 1)
	})
}

func TestAMessageErasedTwiceIsNotReplayed(t *testing.T) {
	t.Parallel()
	g, hook := automated(t, kit.SQLiteState), kit.NewReceiver(t, nil)
	addEndpoint(g.Client, hook.URL, "events: [ORDER_PLACED]")
	order := place(g, kit.Order(pat))
	g.Deliver()
	g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID(pat))
	kit.Must(t, g.Store.Update(t.Context(), func(tx store.Tx) error { return tx.Forget(nil, []int64{order.ID}) }))
	const replay = `mutation { replayDelivery(id: 1) { status } }`
	g.Fail(replay).Is(t, "CONFLICT", "id", "erased")

	kit.Must(t, g.Store.Update(t.Context(), func(tx store.Tx) error { // as the first release left it
		job, err := tx.Job(1)
		kit.Must(t, err)
		kit.Equal(t, job.Erased, true)
		job.Erased = false
		return tx.PutJob(job)
	}))
	g.Fail(replay).Is(t, "CONFLICT", "id", "erased")
	kit.Equal(t, len(hook.All()), 1)
}

func TestOnlyAnAdminLearnsAnEndpointsAddressFromTheLog(t *testing.T) {
	t.Parallel()
	g, gone := automated(t, kit.SQLiteState), httptest.NewServer(http.NotFoundHandler())
	endpoint, _ := addEndpoint(g.Client, gone.URL, "")
	addRule(g.Client, "ORDER_PLACED", "true", `actions: [{webhook: {endpointId: `+endpoint+`}}]`)
	place(g, kit.Order(pat))
	gone.Close()
	g.Deliver()
	const query = `{ evaluations { nodes { reason actions { detail } } } status { warnings } }`
	kit.Contains(t, g.Do(query).String(), "127.0.0.1")
	for _, role := range []string{"VIEWER", "REVIEWER"} {
		seen := g.As(role).Do(query).String()
		kit.Contains(t, seen, "did not get through")
		kit.Lacks(t, seen, "127.0.0.1")
	}
}
