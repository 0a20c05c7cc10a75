package e2e

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestConsoleShowsTheQueueBeforeItResumes(t *testing.T) {
	t.Parallel()
	shop, now := kit.SQLiteShop(t, models.StorageHPOS), clock.NewManual(kit.SampleTime)
	rest := kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey)
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, rest)
	g.Sync()
	g.Do(`mutation($name: String!) {
		createRule(input: {name: $name, trigger: ORDER_ACCEPTED, mode: LIVE, condition: "true",
			actions: [{cancel: {}}]}) { id }
	}`, "name", markup)
	dropped, kept := place(g, inStatus("processing", pat)), place(g, inStatus("processing", sam))
	g.Do(`mutation { pauseAutomation { orders } }`)

	admin := signIn(g.Client)
	kit.Contains(t, admin.page("/"), "See 2 queued, then resume")
	kit.Lacks(t, admin.page("/"), `action="/automation/resume"`)
	kit.Contains(t, admin.page("/automation/queue"), "Cancel the order", pat, "&lt;img src=x&gt;", "Resume with these")
	kit.Lacks(t, signIn(g.As("VIEWER")).page("/automation/queue"), "/drop", "<img src=x")

	admin.do("/queued/1/drop")
	admin.do("/automation/resume")
	g.Deliver()
	kit.Equal(t, []string{shop.Status(t, dropped.ID), shop.Status(t, kept.ID)}, []string{"processing", "cancelled"})
}
