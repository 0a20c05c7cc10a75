package woo_test

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestARefundIsLeftOutWhileItsGatewayMayRefuse(t *testing.T) {
	cases := map[string]struct {
		gateway, paidBack string
		age               time.Duration
		touchesOrder      bool
		underWay          bool
	}{
		"waiting for the gateway": {age: 20 * time.Second, underWay: true},
		"paid back":               {age: 20 * time.Second, paidBack: "1"},
		"finished by hand":        {age: 20 * time.Second, touchesOrder: true},
		"too old to be waiting":   {age: 2 * time.Minute},
		"of cash":                 {age: 20 * time.Second, gateway: mockshop.CashOnDelivery},
		"of a transfer":           {age: 20 * time.Second, gateway: "bacs"},
	}
	onBothStorages(t, func(t *testing.T, s shop) {
		for name, c := range cases {
			var order *mockshop.Order
			s.write(func(w *mockshop.Writer) {
				order = place(w, mockshop.Order{Gateway: c.gateway})
				w.Now = now.Add(-c.age)
				w.SetMeta(w.Refund(order, 10_00, ""), "_refunded_payment", c.paidBack)
				if c.touchesOrder {
					w.SetStatus(order.ID, "refunded", "")
				}
			})
			read := s.read()[order.ID]
			same(t, name, []bool{read.Traces.RefundUnderWay, len(read.Refunds) == 0}, []bool{c.underWay, c.underWay})
		}
	})
}

func TestARefundIsLeftOutUntilItHasAnAmount(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		var order *mockshop.Order
		var bare int64
		s.write(func(w *mockshop.Writer) {
			order = place(w, mockshop.Order{})
			w.Now = now
			w.Refund(order, 10_00, "")
			bare = w.Refund(order, 20_00, "")
			w.Exec("DELETE FROM {}postmeta WHERE post_id = ?", bare)
			w.Exec("DELETE FROM {}wc_orders_meta WHERE order_id = ?", bare)
			w.Exec("UPDATE {}wc_orders SET total_amount = '0.00000000' WHERE id = ?", bare)
		})
		read := s.read()[order.ID]
		same(t, "the refunds", []any{len(read.Refunds), read.Traces.RefundUnderWay}, []any{1, true})
	})
}
