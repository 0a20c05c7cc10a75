package scenarios_test

import (
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// misreadState opens what the first release made of the sample shop, with "delivered" in place of completed. A rule
// had blocked everybody who was CRITICAL, and the live rules 2 and 3 are on SCORE_CHANGED and ORDER_ACCEPTED.
func misreadState(t *testing.T) *kit.Instance {
	t.Helper()
	shop := kit.SampleShop(t, models.StorageHPOS)
	shop.Change(t, kit.SampleTime, func(w *mockshop.Writer) {
		w.Exec("UPDATE {}wc_orders SET status = 'wc-delivered' WHERE type = 'shop_order' AND status = 'wc-completed'")
		w.Exec("UPDATE {}wc_order_operational_data SET date_completed_gmt = NULL")
		w.Exec("DELETE FROM {}comments WHERE comment_content LIKE '%to Completed.'")
	})
	state := app.StateConfig{DataDir: t.TempDir(), SecretKey: kit.SecretKey}
	kit.Must(t, state.Restore(t.Context(), kit.Path("testdata/misread-by-format-2.zip")))
	return kit.StartOn(t, shop, state, clock.NewManual(time.Date(2026, time.December, 21, 12, 0, 0, 0, time.UTC)))
}

func TestAnUpgradeCorrectsScoresAndFiresNothing(t *testing.T) {
	t.Parallel()
	g := misreadState(t)
	const decided = `{ customers(filter: {blocked: true}, orderBy: LAST_ORDER_DESC) { nodes { id block { at by reason } } } rules { id version } }`
	before := g.Do(decided)
	rated(g, "serial@example.com", "0 CRITICAL")
	kit.Contains(t, warningsOf(g), "read again after an upgrade")

	g.Sync()
	fresh := kit.StartOn(t, g.Shop, kit.NewState(t, kit.SQLiteState), g.Clock)
	fresh.Sync()
	for _, id := range g.Do(decided).Get("customers.nodes.id").Strings() {
		fresh.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", id)
	}
	for _, part := range []string{"orders", "customers", "rings", "status.orders"} {
		kit.Equal(t, g.Do(kit.Everything).Get(part), fresh.Do(kit.Everything).Get(part))
	}
	kit.Equal(t, g.Do(decided), before)
	g.RuleLog("2", "outcome").Is(t, `[]`)
	g.RuleLog("3", "outcome").Is(t, `[]`)

	// A person's block is not listed, though that score has moved too.
	const toReview = `{ understanding { blocksToReview { email } } }`
	listed := g.Do(toReview).Get("understanding.blocksToReview.email").Strings()
	kit.Equal(t, slices.Contains(listed, "serial@example.com") && !slices.Contains(listed, "high@example.com"), true)
	kit.Contains(t, g.Customer("serial@example.com", `concerns { reason }`).String(), "Block on Critical",
		"the score was 0")
	kit.Contains(t, warningsOf(g), "since been corrected")
	g.Do(`mutation($id: ID!) { unflagCustomers(ids: [$id]) { id } }`, "id", g.ID("serial@example.com"))
	kit.Equal(t, len(g.Do(toReview).Get("understanding.blocksToReview").List()), len(listed)-1)
}

func TestWhatHappensDuringAnUpgradeIsStillNews(t *testing.T) {
	t.Parallel()
	g := misreadState(t)
	g.Sync(func(w *mockshop.Writer) {
		w.Place(kit.OrderIn("processing", pat))
		w.Exec("UPDATE {}wc_orders SET status = 'wc-processing', date_updated_gmt = ? WHERE status = 'wc-pending'",
			w.Now.Format(time.DateTime))
	})
	g.RuleLog("3", "outcome").Is(t, `[{"outcome": "FIRED"}, {"outcome": "FIRED"}]`)
}
