package automation_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestALiveRuleSaysWhatItLacks(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	admin := kit.SignIn(g.Client)
	id := g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}, {email: {to: ["owner@example.com"]}}]`)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "no REST key", "no mail server")
	g.PayFor(kit.Order("pat@example.com"))
	kit.Contains(t, admin.Page("/inspector"), "Not held: hold order")
	kit.Lacks(t, admin.Page("/inspector"), "Fired</span>")

	admin.Submit("/rules/"+id+"/mode", "mode", "SHADOW")
	kit.Lacks(t, g.Do(`{ status { warnings } }`).String(), "no REST key", "no mail server")
	question := admin.Post("/rules/"+id+"/mode", "mode", "LIVE", "preview", "yes").Body
	kit.Contains(t, question, "no REST key", "no mail server")
}

func TestReadingProcessingAsShippedWarnsThatNothingIsHeld(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState, kit.Shoppers(1))
	admin := kit.SignIn(g.Client)
	g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
	g.PayFor(kit.Order("pat@example.com"))
	kit.Lacks(t, g.Do(`{ status { warnings } }`).String(), "cannot do all")
	kit.Contains(t, admin.Page("/inspector"), "Fired</span>")
	kit.Lacks(t, admin.Page("/inspector"), "Not done")

	g.Do(`mutation { updateSettings(input: {understanding: {statuses: [{status: "processing", meaning: SENT}]}}) {
		minimumOrders } }`)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "no paid order can be held")
	g.PayFor(kit.Order("sam@example.com"))
	kit.Contains(t, admin.Page("/inspector"), "Not done", "Skipped: order")
}
