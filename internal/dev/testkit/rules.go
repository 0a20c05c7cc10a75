package testkit

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// Hourly is the part of a RuleInput that runs a scheduled rule each hour, with the highest hourly limit.
const Hourly = `schedule: "@every 1h", hourlyLimit: 100000, `

// AddRule creates a live rule, and returns its id. more has its actions, and any other fields.
func (c Client) AddRule(trigger, condition, more string) string {
	c.T.Helper()
	return c.Do(`mutation($condition: String!) { createRule(input: {name: "Test", mode: LIVE, trigger: `+trigger+`,
		condition: $condition, `+more+`}) { id } }`, "condition", condition).Get("createRule.id").String()
}

// AddEndpoint creates a webhook endpoint, and returns its id and secret.
func (c Client) AddEndpoint(url, more string) (id, secret string) {
	c.T.Helper()
	created := c.Do(`mutation($url: String!) { e: createWebhookEndpoint(input: {url: $url, `+more+`}) {
		secret endpoint { id } } }`, "url", url).Get("e")
	return created.Get("endpoint.id").String(), created.Get("secret").String()
}

// RuleLog returns some fields of a rule's evaluations, newest first.
func (i *Instance) RuleLog(rule, fields string) Value {
	i.T.Helper()
	return i.Do(`{ rule(id: ` + rule + `) { evaluations(first: 200) { nodes { ` + fields + ` } } } }`).
		Get("rule.evaluations.nodes")
}

// RunHourly lets an hour pass, and runs the scheduled rules.
func (i *Instance) RunHourly() {
	i.T.Helper()
	i.Clock.Advance(time.Hour)
	Must(i.T, i.Rules.RunScheduled(i.T.Context()))
}

// HoldOf returns some fields of an order's latest hold.
func (i *Instance) HoldOf(order *mockshop.Order, fields string) Value {
	i.T.Helper()
	return i.Do(`query($id: ID!) { order(id: $id) { hold { `+fields+` } } }`, "id", order.ID).Get("order.hold")
}

// DecideHold calls a mutation such as releaseHold on an order's hold.
func (i *Instance) DecideHold(mutation string, order *mockshop.Order) Value {
	i.T.Helper()
	return i.Do(`mutation($id: ID!) { h: `+mutation+`(id: $id, reason: "Checked") {
		status detail decision { by reason } } }`, "id", i.HoldOf(order, "id").Get("id").Raw).Get("h")
}

// CheckHold delivers all jobs and polls the shop, and then checks the statuses of a hold and of its order.
func (i *Instance) CheckHold(order *mockshop.Order, hold, inShop string) {
	i.T.Helper()
	i.Deliver()
	i.Sync()
	i.Deliver()
	Equal(i.T, []string{i.HoldOf(order, "status").Get("status").String(), i.Shop.Status(i.T, order.ID)},
		[]string{hold, inShop})
}
