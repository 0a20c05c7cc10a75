package scenarios_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// withReachableState gives an instance, and the database of its state for a test to damage.
func withReachableState(t *testing.T) (*kit.Instance, *kit.Database) {
	t.Helper()
	database := kit.NewDatabase(t)
	state := app.StateConfig{DataDir: t.TempDir(), SecretKey: kit.SecretKey, DSN: database.DSN()}
	return kit.StartOn(t, kit.SQLiteShop(t, models.StorageHPOS), state, clock.NewManual(kit.SampleTime)), database
}

func TestOneOrderThatCannotBeTakenInStallsNoOther(t *testing.T) {
	t.Parallel()
	g, state := withReachableState(t)
	g.Sync(kit.Orders(1, kit.Order(pat)))
	state.Run(t,
		"CREATE TABLE kept AS SELECT * FROM goodfaith_profiles; UPDATE goodfaith_profiles SET body = 'damaged'")
	var stuck *mockshop.Order
	g.Sync(kit.Orders(2, kit.Order(sam)), func(w *mockshop.Writer) {
		stuck = w.Place(kit.Order(pat))
	}, kit.Orders(2, kit.Order(sam)))
	g.Customer(sam, `stats { orders }`).Get("stats.orders").Is(t, `4`)
	kit.Contains(t, warningsOf(g), fmt.Sprint("id ", stuck.ID, " cannot be taken in"), "is damaged")

	g.Clock.Advance(3 * time.Hour)
	g.Sync()
	g.Clock.Advance(3 * time.Hour)
	g.Sync()
	state.Run(t, "REPLACE INTO goodfaith_profiles SELECT * FROM kept")
	g.Sync()
	g.Customer(pat, `stats { orders }`).Get("stats.orders").Is(t, `2`)
	kit.Equal(t, warningsOf(g), "[]")
}

func TestAnErrorOfOurOwnInAPollShowsInTheStatus(t *testing.T) {
	t.Parallel()
	g, state := withReachableState(t)
	g.Sync()
	state.Run(t, "ALTER TABLE goodfaith_orders RENAME COLUMN hash TO renamed")
	g.Change(kit.Orders(101, kit.Order(pat)))
	if runJob(g, "poll") == nil {
		t.Fatal("the poll did not fail")
	}
	g.Do(`{ status { shopReadable } }`).Get("status.shopReadable").Is(t, `true`)
	kit.Contains(t, warningsOf(g), "by an error of its own", "hash")
	state.Run(t, "ALTER TABLE goodfaith_orders RENAME COLUMN renamed TO hash")
	g.Sync()
	g.Do(`{ status { orders warnings } }`).Get("status").Is(t, `{"orders": 101, "warnings": []}`)
}
