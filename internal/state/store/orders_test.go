package store_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func orderID(order *models.Order) int64 { return order.ID }

func (d database) putOrders(orders ...*models.Order) {
	d.t.Helper()
	d.write(func(tx store.Tx) error { return tx.PutOrders(store.Pack(orders)) })
}

func TestAnOrderComesBackAsItWasStored(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		order := &models.Order{
			ID: 7, CustomerID: ann, Name: "Zoë 名前 🙂 '\x00", Status: "completed", CreatedAt: at(0),
			Total:   decimal.RequireFromString("12345678901234567890.123"),
			Refunds: []models.Refund{{ID: 8, Amount: decimal.RequireFromString("0.1"), Reason: "not UTF-8: \xff"}},
		}
		d.putOrders(order)
		kit.Equal(t, kit.Checked(d.Orders([]int64{7, 9}))(t), map[int64]*models.Order{7: order})

		hash := func() int64 { return kit.Checked(d.OrderHashes([]int64{7}))(t)[7] }
		first := hash()
		d.putOrders(kit.Checked(d.Orders([]int64{7}))(t)[7])
		kit.Equal(t, hash(), first)
		order.Status = "refunded"
		d.putOrders(order)
		kit.Equal(t, hash() == first, false)

		d.write(func(tx store.Tx) error { return tx.DeleteOrders([]int64{7}) })
		kit.Equal(t, len(kit.Checked(d.OrdersOf([]string{ann}))(t)), 0)
	})
}

func TestOrdersAreFilteredAndPagedThroughTies(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		longest := strings.Repeat("x", 100)
		d.putOrders(
			&models.Order{ID: 1, CustomerID: ann, Status: "completed", CreatedAt: at(1), OwnNumber: "WEB-1207"},
			&models.Order{ID: 2, CustomerID: bob, Status: "failed", CreatedAt: at(1), Problems: []string{"no total"}},
			&models.Order{ID: 3, Status: "completed", CreatedAt: at(1), Disputes: []models.Dispute{{}}},
			&models.Order{ID: 4, CustomerID: ann, Status: "on-hold", CreatedAt: at(0), OwnNumber: longest},
			&models.Order{ID: 5, CustomerID: ann, Status: "completed", CreatedAt: at(2), PartOf: 1},
			&models.Order{ID: 6, CustomerID: bob, Status: "on-hold", CreatedAt: at(2), OwnNumber: longest + "x"},
		)
		d.write(func(tx store.Tx) error { return tx.PutHold(&models.Hold{ID: 1, OrderID: 4, Status: models.HoldHeld}) })
		for i, c := range []struct {
			filter store.OrderFilter
			want   []int64
		}{
			{store.OrderFilter{}, []int64{6, 3, 2, 1, 4}},
			{store.OrderFilter{IDs: []int64{5}}, []int64{5}},
			{store.OrderFilter{IDs: []int64{}}, nil},
			{store.OrderFilter{CustomerID: new(ann)}, []int64{1, 4}},
			{store.OrderFilter{CustomerID: new("")}, nil},
			{store.OrderFilter{Statuses: []string{"failed", "on-hold"}}, []int64{6, 2, 4}},
			{store.OrderFilter{PlacedFrom: new(at(1)), PlacedBefore: new(at(2))}, []int64{3, 2, 1}},
			{store.OrderFilter{Malformed: new(true)}, []int64{2}},
			{store.OrderFilter{Disputed: new(true)}, []int64{3}},
			{store.OrderFilter{Held: new(true)}, []int64{4}},
			{store.OrderFilter{Held: new(false), Disputed: new(false)}, []int64{6, 2, 1}},
			{store.OrderFilter{Number: new("#web-1207")}, []int64{1}},
			{store.OrderFilter{Number: new("1207")}, []int64{1}},
			{store.OrderFilter{Number: new("#5")}, []int64{5}},
			{store.OrderFilter{Number: new(longest)}, []int64{4}},
			{store.OrderFilter{Number: new(longest + "x")}, nil},
		} {
			var got []int64
			for after := (*store.Position[int64])(nil); len(got) < 10; {
				page := kit.Checked(d.SearchOrders(c.filter, after, 2))(t)
				if len(page) == 0 {
					break
				}
				last := page[len(page)-1]
				after = &store.Position[int64]{Value: last.CreatedAt.Unix(), ID: last.ID}
				got = append(got, mapped(page, orderID)...)
			}
			if count := kit.Checked(d.CountOrders(c.filter))(t); !slices.Equal(got, c.want) || count != len(c.want) {
				t.Errorf("case %d: got %v and a count of %d, want %v", i, got, count, c.want)
			}
		}
	})
}

// The store cuts a list of keys at 900, an insert at 1,000 rows, and a long read at 500 or 1,000 orders.
func TestNoOrderIsLostAtTheEdgeOfABatch(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		const count = 1001
		ids, customers := upTo(count), kit.Numbered("%08x", count)
		orders := mapped(ids, func(id int64) *models.Order {
			return &models.Order{ID: id, CustomerID: customers[id-1], CreatedAt: at(int(id))}
		})
		d.write(func(tx store.Tx) error { return tx.AddOrders(store.Pack(orders)) })
		kit.Equal(t, len(kit.Checked(d.Orders(append(ids, ids...)))(t)), count)
		kit.Equal(t, len(kit.Checked(d.OrdersOf(append(customers, "') OR ('1'='1", "")))(t)), count)
		kit.Equal(t, len(kit.Checked(d.OrdersOf([]string{"') OR ('1'='1"}))(t)), 0)
		kit.Equal(t, len(kit.Checked(d.OrdersOfRun(customers[10:20]))(t)), 10)

		var visited []int64
		visit := func(order *models.Order) { visited = append(visited, order.ID) }
		kit.Must(t, d.EachOrderPlaced(at(2), at(count), func() {}, visit))
		kit.Equal(t, visited, ids[1:count-1])
		first := kit.Checked(d.OrdersAfter(0))(t)
		rest := kit.Checked(d.OrdersAfter(first[len(first)-1].ID))(t)
		kit.Equal(t, mapped(append(first, rest...), orderID), ids)

		d.write(func(tx store.Tx) error { return tx.DeleteOrders(ids[1:]) })
		kit.Equal(t, kit.Checked(d.CountOrders(store.OrderFilter{}))(t), 1)
	})
}

func TestACheckoutSeesACustomersLatestHundredOrders(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		ofAnn := func(id int64) *models.Order { return &models.Order{ID: id, CustomerID: ann} }
		d.putOrders(mapped(upTo(101), ofAnn)...)
		buyer := kit.Checked(d.BuyerWithOrders(ann, 0))(t)
		for id, want := range map[int64]bool{1: false, 2: true, 101: true} {
			kit.Equal(t, kit.Checked(buyer.HasOrders(1, func(o *models.Order) bool { return o.ID == id }))(t), want)
		}
		newest := mapped(kit.Checked(d.NewestOrdersOf(ann))(t), orderID)
		kit.Equal(t, []int64{newest[0], newest[len(newest)-1]}, []int64{101, 2})
	})
}

func TestReplacingActivitiesKeepsDeclinesAndOtherOwners(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		activity := func(second int, kind store.ActivityKind, owner int64) store.Activity {
			return store.Activity{Subject: 9, At: at(second).Unix(), OrderID: int64(second), Kind: kind, Owner: owner}
		}
		outdated, kept := activity(1, store.ActivityOrder, 1), activity(2, store.ActivityOrder, 1)
		decline, others := activity(3, store.ActivityReportedDecline, 1), activity(4, store.ActivityOrder, 2)
		added := activity(5, store.ActivityReturn, 1)
		d.write(func(tx store.Tx) error { return tx.AddActivities([]store.Activity{outdated, kept, decline, others}) })
		d.write(func(tx store.Tx) error { return tx.ReplaceActivities([]int64{1}, []store.Activity{kept, added}) })
		latest := func(after, through, limit int) []store.Activity {
			return kit.Checked(d.LatestActivities([]int64{9}, at(after), at(through), limit))(t)
		}
		kit.Equal(t, latest(0, 9, 9), []store.Activity{added, others, decline, kept})
		kit.Equal(t, latest(2, 4, 9), []store.Activity{others, decline})
		kit.Equal(t, latest(0, 9, 1), []store.Activity{added})
	})
}
