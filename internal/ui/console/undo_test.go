package console_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestConsoleShowsWhatARuleWouldStopOnEveryWayToGoLive(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)), kit.Orders(3, kit.Order(sam)))
	admin := kit.SignIn(g.Client)
	rule := []string{
		"name", "x", "trigger", "ORDER_ACCEPTED", "condition", `customer.email == "` + pat + `"`, "action.kind", "HOLD",
	}
	address := admin.Submit("/rules", append(rule, "preview", "yes")...)
	kit.Contains(t, admin.Page(address), `name="preview"`)
	kit.Contains(t, admin.Page(address+"/edit"), `name="preview"`)

	for path, inputs := range map[string][]string{
		"/rules": rule, address: rule, address + "/mode": nil, address + "/resume": nil,
		address + "/restore": {"version", "1"},
	} {
		question := kit.MainOf(admin.Post(path, append([]string{"mode", "LIVE", "preview", "yes"}, inputs...)...).Body)
		kit.Contains(t, question, "stopped 25% of orders", "1 of 4", `action="`+path+`"`, `name="mode" value="LIVE"`)
		kit.Lacks(t, question, `name="preview"`)
	}
	g.Do(`{ rules { mode version } }`).Get("rules").Is(t, `[{"mode": "SHADOW", "version": 1}]`)
}

func TestConsoleUndoesADeletedRule(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{block: {}}, {email: {to: ["a@example.com"]}}]`)
	g.RunHourly()
	admin := kit.SignIn(g.Client)
	admin.Submit("/rules/1/delete")
	address := found(t, admin.Page("/rules"), `href="([^"]*/undo)"`)
	kit.Lacks(t, kit.SignIn(g.As("VIEWER")).Page(address), "Undo 1 action")
	kit.Contains(t, admin.Page(address+"?from=2020-01-01T00:00&to=2020-01-02T00:00"), "Nothing here")

	page := admin.Page(address)
	kit.Contains(t, page, pat, "Lifts the block.", "An email cannot be called back.", "Undo 1 action")
	admin.Submit(address, "from", found(t, page, `type="hidden" name="from" value="([^"]*)"`))
	g.Customer(pat, "blocked").Is(t, `{"blocked": false}`)
}
