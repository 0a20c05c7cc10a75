package console_test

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
	}`, "name", kit.Markup)
	dropped, kept := g.Place(kit.OrderIn("processing", pat)), g.Place(kit.OrderIn("processing", sam))
	g.Do(`mutation { pauseAutomation { orders } }`)

	admin := kit.SignIn(g.Client)
	kit.Contains(t, admin.Page("/"), "See 2 queued, then resume")
	kit.Lacks(t, admin.Page("/"), `action="/automation/resume"`)
	kit.Contains(t, admin.Page("/automation/queue"), "Cancel the order", pat, "&lt;img src=x&gt;", "Resume with these")
	kit.Lacks(t, kit.SignIn(g.As("VIEWER")).Page("/automation/queue"), "/drop", "<img src=x")

	admin.Submit("/queued/1/drop")
	admin.Submit("/automation/resume")
	g.Deliver()
	kit.Equal(t, []string{shop.Status(t, dropped.ID), shop.Status(t, kept.ID)}, []string{"processing", "cancelled"})
}
