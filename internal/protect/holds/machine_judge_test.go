package holds_test

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// judge fails on a change that the story so far does not allow.
func (m *machine) judge(c change) {
	if c.strangers {
		m.fail("order %d of another shop was written to", c.orderID)
	}
	if c.isNote {
		return
	}
	o := m.orders[slices.IndexFunc(m.orders, func(o *tracked) bool { return o.ID == c.orderID })]
	kind, wrong := m.verdict(o, c)
	m.tell("GOODFAITH takes order %d from %s to %s: %s", o.ID, c.from, c.to, kind)
	if wrong != "" {
		m.fail("the %s of order %d is wrong: %s", kind, o.ID, wrong)
	}
	m.seen[kind]++
	o.held = o.held || kind == "hold"
}

func (m *machine) verdict(o *tracked, c change) (kind, wrong string) {
	unless := func(allowed bool, why string) string {
		if allowed {
			return ""
		}
		return why
	}
	switch {
	case !slices.Contains([]string{"pending", "processing", "on-hold"}, c.from):
		return "change", "it was " + c.from
	case c.to == "cancelled" && o.cancelled:
		return "cancellation", ""
	case c.to == "cancelled":
		return "rule's cancellation", m.forbidsRule(o, cancelAction)
	case c.to == "processing":
		safe := !o.disputed || o.disputeOver || o.despiteDispute
		return "release", unless(o.released, "nobody asked for it") + unless(safe, "it is disputed")
	case c.from == "on-hold" && o.released: // an authorised order, which only loses its mark
		return "lifting", ""
	case o.held:
		return "restoration", unless(!o.movedByPerson, "a person had moved it") + unless(!o.released, "it was released")
	}
	return "hold", unless(c.from != "pending", "it is unpaid") + m.forbidsRule(o, holdAction)
}

func (m *machine) forbidsRule(o *tracked, action string) string {
	switch {
	case o.released:
		return "it was released"
	case o.disputed:
		return "it is disputed"
	case o.movedByPerson:
		return "a person had moved it"
	case m.allowlisted[o.Email]:
		return "the customer is allowlisted"
	case m.paused:
		return "automation is paused"
	case !m.isLive(action):
		return "the rule is not live"
	}
	return ""
}

// checkHolds looks, when all is at rest, for a hold that is stuck, untrue, or has ended unseen.
func (m *machine) checkHolds() {
	m.Do(`{ orderChangesStopped { reason } queuedActions { totalCount } }`).
		Is(m.t, `{"orderChangesStopped": null, "queuedActions": {"totalCount": 0}}`)
	for _, o := range m.orders {
		hold := m.holdOf(o)
		if hold == nil {
			continue
		}
		if wrong := m.faultOf(o, hold); wrong != "" {
			m.fail("order %d is %s, and its hold is %s (%s): %s", o.ID, m.status(o), hold.Status, hold.Detail, wrong)
		}
	}
}

func (m *machine) faultOf(o *tracked, hold *models.Hold) string {
	alerts := m.Do(`query($id: ID!) { order(id: $id) { alerts { kind } } }`, "id", o.ID).String()
	status, reported := m.status(o), strings.Contains(alerts, "HELD_ORDER_")
	switch hold.Status {
	case models.HoldHolding, models.HoldReleasing, models.HoldCancelling:
		return "it is stuck"
	case models.HoldHeld:
		if status != "on-hold" {
			return "the order is not on hold"
		}
		if o.disputed && !o.disputeOver && !hold.MaybeDisputed {
			return "the dispute has gone unseen"
		}
	case models.HoldWaiting:
		if status == "processing" {
			return "the order is paid"
		}
	case models.HoldReleased, models.HoldCancelled:
		if !o.released && !o.cancelled {
			return "nobody decided that"
		}
	default:
		// An order that is cancelled ships nothing, and whoever cancelled it knows.
		if o.held && !reported && !o.released && status != "cancelled" {
			return "it has ended with no decision and no report"
		}
		if hold.WentOn && o.held && !o.movedByPerson && !o.disputed && hold.Restorations < 3 {
			return "a gateway's webhook has ended it"
		}
	}
	return ""
}
