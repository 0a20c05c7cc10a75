package scenarios_test

import (
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// situation is something that real shops report, told on an instance that has not read its shop yet.
type situation func(*testing.T, *kit.Instance)

// runSituations tells each on both storages, with the default settings and a REST key.
func runSituations(t *testing.T, situations map[string]situation) {
	t.Helper()
	for name, tell := range situations {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
				shop, now := kit.SQLiteShop(t, storage), clock.NewManual(kit.SampleTime)
				rest := kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey)
				tell(t, kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, rest))
			})
		})
	}
}

// ago has the writer's next changes happen some time before the story's present.
func ago(w *mockshop.Writer, age time.Duration) *mockshop.Writer {
	w.Now = kit.SampleTime.Add(-age)
	return w
}

// bought is an order of one unit that was paid some days ago, and is in a status.
func bought(w *mockshop.Writer, daysAgo int, status, email string, dollars int64) *mockshop.Order {
	order := kit.OrderIn("processing", email)
	order.Lines[0].Cents = dollars * 100
	placed := ago(w, time.Duration(daysAgo)*day).Place(order)
	w.SetStatus(placed.ID, status, "")
	return placed
}

// onDays places an order on each of some past days.
func onDays(w *mockshop.Writer, order mockshop.Order, daysAgo ...int) (placed []*mockshop.Order) {
	for _, days := range daysAgo {
		placed = append(placed, ago(w, time.Duration(days)*day).Place(order))
	}
	return placed
}

func useTemplates(g *kit.Instance, keys ...string) {
	g.T.Helper()
	for _, template := range automation.Templates() {
		if !slices.Contains(keys, template.Key) {
			continue
		}
		template.Definition.Mode = models.ModeLive
		kit.Must(g.T, g.Ledger.Update(g.T.Context(), func(c *ledger.Change) error {
			_, err := automation.CreateRule(c, template.Definition, models.Actor{})
			return err
		}))
	}
}

// rated checks a score and a segment, such as "55 NORMAL".
func rated(g *kit.Instance, email, want string) {
	g.T.Helper()
	customer := g.Customer(email, "score segment signals { code points }")
	if got := customer.Get("score").String() + " " + customer.Get("segment").String(); got != want {
		g.T.Errorf("%s is %s, not %s: %s", email, got, want, customer.Get("signals"))
	}
}

// nothingFired checks that no rule has fired, and that there is no alert and no hold.
func nothingFired(g *kit.Instance) {
	g.T.Helper()
	g.Do(`{ evaluations(outcome: FIRED) { totalCount } alerts { totalCount } holds { totalCount } }`).Is(g.T,
		`{"evaluations": {"totalCount": 0}, "alerts": {"totalCount": 0}, "holds": {"totalCount": 0}}`)
}

func nobodyIsLinked(g *kit.Instance) {
	g.T.Helper()
	g.Do(`{ customers(filter: {linked: true}) { nodes { email } } }`).Get("customers.nodes").Is(g.T, `[]`)
}

func warningsOf(g *kit.Instance) string {
	return g.Do(`{ status { warnings } }`).Get("status.warnings").String()
}

// overrule changes the settings under understanding, and checks that a preview foretold the segments.
func overrule(g *kit.Instance, understanding string) {
	g.T.Helper()
	input := `input: {understanding: {` + understanding + `}}`
	foretold := g.Do(`{ p: previewSettings(` + input + `) { segments { after } } }`).Get("p.segments.after")
	g.Do(`mutation { updateSettings(` + input + `) { minimumOrders } sync { orders } }`)
	kit.Equal(g.T, g.Do(`{ segments { customerCount } }`).Get("segments.customerCount"), foretold)
}
