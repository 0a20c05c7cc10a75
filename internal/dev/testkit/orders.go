package testkit

import (
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// LivingAt is an order that is billed to a street.
func LivingAt(email, street string) mockshop.Order {
	order := Order(email)
	order.Billing = mockshop.Address{Line1: street, Postcode: "78701", Country: "US"}
	return order
}

// OrderIn is an order in a status.
func OrderIn(status, email string) mockshop.Order {
	order := Order(email)
	order.Status = status
	return order
}

// Orders places an order several times.
func Orders(count int, order mockshop.Order) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) { PlaceMany(w, count, order) }
}

// Returner places an order three times and returns all three, which makes the customer CRITICAL.
func Returner(order mockshop.Order) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for _, placed := range PlaceMany(w, 3, order) {
			w.Return(placed, "")
		}
	}
}

// Shoppers places one order for each of p0@example.com, p1@example.com and so on.
func Shoppers(count int) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for i := range count {
			w.Place(Order(fmt.Sprintf("p%d@example.com", i)))
		}
	}
}

// Crowd places orders for more customers than one page, one step or one list of ids holds.
func Crowd(w *mockshop.Writer) {
	for i := range 230 {
		w.Place(Order(fmt.Sprintf("bot%d@crowd.example.com", i)))
	}
}

// Place writes an order to the shop, and waits until a poll has read it.
func (i *Instance) Place(order mockshop.Order) (placed *mockshop.Order) {
	i.T.Helper()
	i.Sync(func(w *mockshop.Writer) { placed = w.Place(order) })
	return placed
}

// PayFor places a paid order a minute from now, delivers the rules' actions, and returns the order's id.
func (i *Instance) PayFor(order mockshop.Order) (id int64) {
	i.T.Helper()
	order.Status = "processing"
	i.Clock.Advance(time.Minute)
	i.Sync(func(w *mockshop.Writer) { id = w.Place(order).ID })
	i.Deliver()
	return id
}

// CountCustomers counts the customers that match the fields of a CustomerFilter.
func (i *Instance) CountCustomers(filter string) int {
	i.T.Helper()
	return i.Do(`{ customers(filter: {` + filter + `}) { totalCount } }`).Get("customers.totalCount").Int()
}

// OneOf picks a value at random.
func OneOf[V any](random interface{ IntN(int) int }, values ...V) V {
	return values[random.IntN(len(values))]
}
