package ingest

import (
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var noon = time.Date(2026, time.December, 1, 12, 0, 0, 0, time.UTC)

func wholeOrder(id int64, age time.Duration) *models.Order {
	placed := noon.Add(-age)
	lines := []models.Line{{Quantity: 1}}
	return &models.Order{ID: id, CustomerID: "pat", CreatedAt: placed, ModifiedAt: placed, Lines: lines}
}

func refunded(order *models.Order, age time.Duration) *models.Order {
	order.Refunds = []models.Refund{{CreatedAt: noon.Add(-age)}}
	return order
}

func TestOnlyWhatMayBeHalfWrittenIsPutOff(t *testing.T) {
	var fresh freshOrders
	fresh.note(nil, nil, noon)
	changed := []store.PackedOrder{
		{Order: wholeOrder(1, time.Second)},
		{Order: wholeOrder(2, defaultPatience)},
		{Order: wholeOrder(3, -time.Hour)}, // the shop's clock is ahead
		{Order: refunded(wholeOrder(4, time.Hour), 0)},
		{Order: wholeOrder(5, 0)},
	}
	var taken []int64
	for _, order := range fresh.deferNewest(changed, map[int64]bool{4: true, 5: true}, noon, defaultPatience) {
		taken = append(taken, order.ID)
	}
	if !slices.Equal(taken, []int64{2, 3, 5}) {
		t.Errorf("taken at once: %v", taken)
	}
	for after, want := range map[time.Duration][]int64{0: nil, time.Second: {1}, defaultPatience: {1, 4}} {
		if got := fresh.due(noon.Add(after)); !slices.Equal(got, want) {
			t.Errorf("due after %v: %v", after, got)
		}
	}
}

func TestAFreshRefundOrAMissingEmailIsWatchedForAWhile(t *testing.T) {
	nameless := wholeOrder(2, time.Minute)
	nameless.CustomerID = ""
	read := []*models.Order{wholeOrder(1, time.Minute), nameless, refunded(wholeOrder(3, time.Hour), time.Minute)}

	var fresh freshOrders
	fresh.note([]int64{1, 2, 3}, read, noon)
	if got := slices.Sorted(slices.Values(fresh.all())); !slices.Equal(got, []int64{2, 3}) {
		t.Errorf("watched: %v", got)
	}
	fresh.note([]int64{2, 3}, read[1:], noon.Add(watchedFor))
	if got := fresh.all(); len(got) > 0 {
		t.Errorf("still watched: %v", got)
	}
}
