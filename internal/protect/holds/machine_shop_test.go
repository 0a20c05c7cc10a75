package holds_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
)

// These are the state machine's moves in the shop.

type write = func(*mockshop.Writer)

// inSteps lets Goodfaith work between the writes of one request.
func (m *machine) inSteps(steps ...write) {
	for _, step := range steps {
		m.Change(step)
		if m.IntN(3) == 0 {
			m.work()
		}
	}
}

func (m *machine) placeOrder() {
	// Shoppers come and go, so that they are not all allowlisted in the end.
	email := fmt.Sprintf("shopper%d@example.com", len(m.orders)/4+m.IntN(2))
	draft := order("pending", "")
	m.keys++
	draft.Key = fmt.Sprint("wc_order_", m.keys)
	draft.Gateway = pick(m, mockshop.Stripe, mockshop.Stripe, mockshop.PayPal)
	draft.Lines[0].Cents = pick[int64](m, 40_00, 60_00, 80_00, 300_00)
	m.stranger.Change(m.t, m.Clock.Now(), func(w *mockshop.Writer) { w.Place(order("processing", sam)) })

	o := new(tracked)
	const moveLines = "UPDATE {}woocommerce_order_items SET order_id = -order_id WHERE ABS(order_id) = ?"
	m.inSteps(
		func(w *mockshop.Writer) {
			o.Order = w.Place(draft)
			w.Exec(moveLines, o.ID)
			m.orders = append(m.orders, o)
			m.tell("order %d is placed by %s, for %d cents by %s", o.ID, email, o.Cents(), o.Gateway)
		},
		func(w *mockshop.Writer) {
			o.Email = email
			w.SetEmail(o.ID, email)
		},
		func(w *mockshop.Writer) { w.Exec(moveLines, o.ID) },
	)
	if m.IntN(5) > 0 {
		m.payOrder()
	}
}

func (m *machine) payOrder() {
	o := m.recent(func(o *tracked) bool { return m.status(o) == "pending" })
	switch {
	case o == nil:
	case m.IntN(4) == 0:
		m.tell("order %d is authorised", o.ID)
		m.Change(func(w *mockshop.Writer) { w.Authorise(o.ID) })
	default:
		m.tell("order %d is paid", o.ID)
		m.Change(func(w *mockshop.Writer) { w.SetStatus(o.ID, "processing", "") })
	}
	m.run([]string{"poll", "deliver"}[:m.IntN(3)]...)
}

func (m *machine) captured(o *tracked) (is bool) {
	m.Change(func(w *mockshop.Writer) { is = w.Money(o.ID) == "captured" })
	return is
}

func (m *machine) sendWebhook() {
	o := m.recent(func(o *tracked) bool { return m.status(o) == "on-hold" && m.captured(o) && !o.disputed })
	if o == nil {
		return
	}
	m.tell("the gateway confirms order %d", o.ID)
	if o.Gateway == mockshop.PayPal {
		m.Change(func(w *mockshop.Writer) { w.PaymentWebhook(o.ID) })
		return
	}
	m.inSteps(
		func(w *mockshop.Writer) { w.SetStatus(o.ID, "processing", "") },
		func(w *mockshop.Writer) { w.AddNote(o.ID, "Stripe charge complete (Charge ID: ch_mock)") },
	)
}

func (m *machine) openDispute() {
	o := m.recent(func(o *tracked) bool {
		paid := slices.Contains([]string{"processing", "on-hold"}, m.status(o)) && m.captured(o)
		return paid && o.Gateway == mockshop.Stripe && !o.disputed
	})
	if o != nil {
		m.tell("order %d is disputed", o.ID)
		o.disputed = true
		m.Change(func(w *mockshop.Writer) { w.OpenDispute(o.Order) })
	}
}

func (m *machine) closeDispute() {
	o := m.recent(func(o *tracked) bool { return o.disputed && !o.disputeOver && m.status(o) == "on-hold" })
	if o != nil {
		won := m.IntN(2) == 0
		m.tell("the dispute on order %d is over, won: %t", o.ID, won)
		o.disputeOver = true
		m.Change(func(w *mockshop.Writer) { w.CloseDispute(o.Order, won) })
	}
}

func (m *machine) moveByHand() {
	o := m.recent(func(o *tracked) bool { return slices.Contains([]string{"processing", "on-hold"}, m.status(o)) })
	to, person := pick(m, "processing", "processing", "completed", "cancelled"), pick(m, "Alex", "Alex", "")
	if o != nil && m.status(o) != to {
		m.tell("order %d is moved to %s by %q", o.ID, to, person)
		o.movedByPerson = o.held
		m.Change(func(w *mockshop.Writer) { w.Move(o.ID, to, person) })
	}
}

func (m *machine) holdMeta(o *tracked) (meta string) {
	m.Change(func(w *mockshop.Writer) { meta = w.Meta(o.ID, plugins.HoldKey) })
	return meta
}

// saveStaleScreen presses Update on an order screen that was opened before the order was released.
func (m *machine) saveStaleScreen() {
	o := m.recent(func(o *tracked) bool {
		return m.status(o) == "processing" && strings.HasSuffix(m.holdMeta(o), " released")
	})
	if o != nil {
		m.tell("order %d is put back on hold by a stale screen", o.ID)
		m.Change(func(w *mockshop.Writer) { w.Move(o.ID, "on-hold", "Alex") })
	}
}

// copyOfOrders copies the record of each order.
func (m *machine) copyOfOrders() []tracked {
	copies := make([]tracked, len(m.orders))
	for i, o := range m.orders {
		copies[i] = *o
	}
	return copies
}

// backUpOrRestoreShop takes turns. After a restore, new orders get the ids of the lost orders.
func (m *machine) backUpOrRestoreShop() {
	if m.backToShop != nil {
		m.backToShop()
		m.backToShop = nil
		return
	}
	m.tell("the shop is backed up")
	restore, before := m.Shop.Backup(m.t), m.copyOfOrders()
	m.backToShop = func() {
		m.tell("the shop is restored")
		m.seen["restore of the shop"]++
		restore()
		m.orders = m.orders[:len(before)]
		for i, o := range m.orders {
			o.restored, o.disputed, o.disputeOver = true, before[i].disputed, before[i].disputeOver
		}
	}
}
