package holds_test

import (
	"slices"
	"strings"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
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
	case o.entered:
		return "change", "a dispute has been entered"
	case c.to == "cancelled" && (o.cancelled || (o.restored && o.askedToCancel)):
		return "cancellation", ""
	case c.to != "processing" && strings.HasSuffix(c.holdMeta, " released"):
		return "change", "the shop shows that it was released"
	case c.to == "cancelled":
		return "rule's cancellation", m.forbidsRule(o, cancelAction)
	case c.to == "processing":
		safe := !o.disputed || o.disputeOver || o.despiteDispute
		asked := o.released || (o.restored && o.askedToRelease)
		return "release", unless(asked, "nobody asked for it") + unless(safe, "it is disputed")
	case c.from == "on-hold" && o.released: // an authorised order, which only loses its mark
		return "lifting", ""
	case o.held && o.restored:
		return "restoration", ""
	case o.held:
		return "restoration", unless(!o.movedByPerson, "a person had moved it") + unless(!o.released, "it was released")
	}
	return "hold", unless(c.from != "pending", "it is unpaid") + m.forbidsRule(o, holdAction)
}

func (m *machine) forbidsRule(o *tracked, action string) string {
	switch {
	case o.released && !o.restored: // a release that the restored shop does not show may be forgotten
		return "it was released"
	case o.disputed:
		return "it is disputed"
	case o.movedByPerson && !o.restored:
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
		if wrong := m.mismatch(o, hold); wrong != "" {
			m.fail("order %d is %s with the meta %q: %s. Its hold: %+v", o.ID, m.status(o), m.holdMeta(o), wrong, hold)
		}
		if hold == nil {
			continue
		}
		if wrong := m.faultOf(o, hold); wrong != "" {
			m.fail("order %d is %s, and its hold is %s (%s): %s", o.ID, m.status(o), hold.Status, hold.Detail, wrong)
		}
	}
}

// mismatch compares what Goodfaith keeps about an order with the shop. The hold may be nil.
func (m *machine) mismatch(o *tracked, hold *models.Hold) string {
	stored := kit.Checked(m.Store.View(m.t.Context()).Order(o.ID))(m.t)
	meta, onHold := m.holdMeta(o), m.status(o) == "on-hold"
	underHold := onHold && meta != "" && !strings.Contains(meta, " ")
	underDispute := o.entered || (o.disputed && !o.disputeOver)
	switch {
	case len(stored.Disputes) > 0 && !o.entered && !o.disputed:
		return "it has another order's dispute"
	case hold != nil && hold.Grounds.OrderKey != stored.Key:
		return "it has another order's hold"
	case underHold && !underDispute && (hold == nil || hold.Status != models.HoldHeld || hold.Token != meta):
		return "it is stranded outside the queue"
	case strings.HasSuffix(meta, " released") && !onHold && hold != nil && hold.Status.Open():
		return "it was released, and is in the queue"
	}
	return ""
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
		if !o.askedToRelease && !o.askedToCancel {
			return "nobody decided that"
		}
	default:
		if o.restored { // the report may have been lost with the database
			return ""
		}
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
