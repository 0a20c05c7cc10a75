package scenarios_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// editedShop has orders of some age, and an endpoint that is sent each new order and each change of status.
type editedShop struct {
	*kit.Instance
	ids []int64
}

func startEditedShop(t *testing.T, orders int, age time.Duration) editedShop {
	t.Helper()
	var g editedShop
	g.Instance = kit.StartWithREST(t, kit.SQLiteState, func(w *mockshop.Writer) {
		w.Now = w.Now.Add(-age)
		for i := range orders {
			g.ids = append(g.ids, w.Place(kit.Order(fmt.Sprintf("p%d@example.com", i))).ID)
		}
	})
	g.AddEndpoint(kit.NewReceiver(t, nil).URL, "events: [ORDER_PLACED, ORDER_STATUS_CHANGED]")
	return g
}

func setStatus(ids []int64, status string) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for _, id := range ids {
			w.SetStatus(id, status, "")
		}
	}
}

// check compares the numbers of orders that are stored as cancelled, of orders that wait, and of queued webhooks.
func (g editedShop) check(cancelled, waiting, webhooks int) {
	t := g.T
	t.Helper()
	view, status := g.Store.View(t.Context()), kit.Checked(g.Status(t.Context()))(t)
	got := []int{
		kit.Checked(view.CountOrders(store.OrderFilter{Statuses: []string{"cancelled"}}))(t), 0,
		kit.Checked(view.CountJobs(store.JobFilter{}))(t),
	}
	if status.MassEdit != nil {
		got[1] = status.MassEdit.Orders
	}
	kit.Equal(t, got, []int{cancelled, waiting, webhooks})
}

func TestAMassEditWaitsForTheMerchantAndLosesNothing(t *testing.T) {
	t.Parallel()
	for answer, webhooks := range map[string]int{"run": 3, "": 0} {
		g := startEditedShop(t, 205, 31*day)
		g.Sync(setStatus(g.ids[:200], "cancelled"))
		g.check(200, 0, 200)
		g.Sync(setStatus(g.ids[200:204], "cancelled"))
		g.check(200, 4, 200)

		// Time, a restart and a comparison change nothing. New orders and other edits go on.
		g.Clock.Advance(3 * day)
		g.Instance = kit.StartOn(t, g.Shop, g.State, g.Clock, kit.Loopback)
		g.FullSync()
		g.Sync(kit.Orders(1, kit.Order(pat)), setStatus(g.ids[204:], "on-hold"), setStatus(g.ids[203:204], "completed"))
		g.check(200, 4, 202)
		kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "changed to cancelled", "resolveMassEdit")

		g.Clock.Advance(day)
		admin := kit.SignIn(g.Client)
		kit.Contains(t, admin.Page("/rules"), "Many old orders", "Update scores only")
		kit.Lacks(t, kit.SignIn(g.As("REVIEWER")).Page("/rules"), "Update scores only")
		admin.Submit("/mass-edit", "rules", answer)
		g.check(203, 0, 202+webhooks)
		kit.Lacks(t, admin.Page("/rules"), "Many old orders")
		g.Fail(`mutation { resolveMassEdit(runRules: true) { orders } }`).Is(t, "CONFLICT", "", "no mass edit")

		g.Sync(setStatus(g.ids[204:], "cancelled"))
		g.check(204, 0, 203+webhooks)
	}
}

func TestEverydayWorkIsNotAMassEdit(t *testing.T) {
	t.Parallel()
	recent := startEditedShop(t, 201, 30*day)
	recent.Sync(setStatus(recent.ids, "cancelled"), kit.Crowd)
	recent.check(201, 0, 201+230)

	old := startEditedShop(t, 201, 31*day)
	old.Sync(setStatus(old.ids[:200], "cancelled"))
	old.Clock.Advance(10*time.Minute + time.Second)
	old.Sync(setStatus(old.ids[200:], "cancelled"))
	old.check(201, 0, 201)
}

// orderingClock has a shopper order once, as soon as a poll has queued its first webhook.
type orderingClock struct {
	editedShop
	ordered bool
}

func (c *orderingClock) Now() time.Time {
	if !c.ordered && kit.Checked(c.Store.View(c.T.Context()).CountJobs(store.JobFilter{}))(c.T) > 0 {
		c.ordered = true
		c.Change(kit.Orders(1, kit.Order(sam)))
	}
	return c.Clock.Now()
}

func TestNewOrdersGoBeforeABacklogOfEdits(t *testing.T) {
	t.Parallel()
	g := startEditedShop(t, woo.BatchSize+10, day)
	g.Change(setStatus(g.ids, "cancelled"))
	g.Change(kit.Orders(1, kit.Order(pat)))
	g.Ledger.Clock = &orderingClock{editedShop: g}
	kit.Must(t, runJob(g.Instance, "poll"))

	jobs := kit.Checked(g.Store.View(t.Context()).Jobs(store.JobFilter{Kind: new(models.JobWebhook)}, 0, -1))(t)
	places := map[string]int64{}
	for _, job := range jobs {
		places[job.CustomerID] = job.ID
	}
	kit.Equal(t, []int64{places[g.ID(pat)], places[g.ID(sam)], int64(len(jobs))}, []int64{1, 12, woo.BatchSize + 12})
}
