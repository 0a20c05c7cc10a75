package velocity

import (
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	now    = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	scorer = engine.New(models.DefaultSettings(), models.Shop{Currency: "USD"})
)

func order(id int64, customer, status string, ago time.Duration) *models.Order {
	return &models.Order{
		ID: id, CustomerID: customer, Status: status, CreatedAt: now.Add(-ago),
		Fingerprints: models.Fingerprints{BillingAddress: 7, ShippingAddress: 7, IP: 9},
	}
}

func count(asked *models.Order, orders []*models.Order, more ...store.Activity) *Counts {
	index := Index{}
	index.Add(ActivitiesOf(scorer, orders, now.Add(-Memory)))
	index.Add(more)
	index.Sort()
	return index.Count(Ask(scorer, asked.CustomerID, asked, now))
}

func TestEachWindowEndsWhereItSays(t *testing.T) {
	asked := order(1, "a", "processing", 0)
	got := count(asked, []*models.Order{
		asked,
		order(2, "a", "completed", time.Hour-time.Second),
		order(3, "b", "completed", time.Hour),
		order(4, "c", "failed", day),
		order(5, "d", "completed", longestWindow),
		order(6, "e", "pending", time.Minute),
		order(7, "f", "completed", -time.Second),
	})
	want := Windows{
		Hour: Tally{Orders: 1, Emails: 1}, Day: Tally{Orders: 2, Emails: 2},
		Month: Tally{Orders: 2, Declines: 1, Emails: 3},
	}
	if got.Address != want || got.IP != want || got.Phone != (Windows{}) || got.Customer.Month.Orders != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestADeclineCountsOnceHoweverItIsKnown(t *testing.T) {
	failed := order(2, "a", "failed", time.Minute)
	first, second := Decline(scorer, failed, now), Decline(scorer, failed, now)
	stillInTheBacklog := first
	reported := slices.Concat(first, second, stillInTheBacklog)
	got := count(order(0, "a", "pending", 0), []*models.Order{failed}, reported...)
	if got.IP.Hour.Declines != 2 {
		t.Errorf("got %+v", got.IP.Hour)
	}
}

func TestSharedPlacesAndCrowdsAreBounded(t *testing.T) {
	var orders []*models.Order
	for id := range int64(2 * mostActivities) {
		orders = append(orders, order(id+1, "b", "completed", time.Minute))
	}
	toALocker := order(0, "a", "pending", 0)
	toALocker.Traces.Pickup = "it is a locker"
	got := count(toALocker, orders)
	if got.Address != (Windows{}) || got.IP.Hour.Orders != mostActivities {
		t.Errorf("got %+v", got)
	}
}
