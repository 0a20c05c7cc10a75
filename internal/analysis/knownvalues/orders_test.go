package knownvalues

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

var start = time.Date(2026, 12, 1, 0, 0, 0, 0, time.UTC)

func stateWith(t testing.TB, orders int) *store.Store {
	t.Helper()
	state := storetest.Open(t)
	for first := 1; first <= orders; first += 10_000 {
		var batch []*models.Order
		for id := first; id <= min(orders, first+9_999); id++ {
			batch = append(batch, orderThrough(id, "stripe"))
		}
		put(t, state, batch...)
	}
	return state
}

func orderThrough(id int, gateway string) *models.Order {
	return &models.Order{
		ID: int64(id), Email: fmt.Sprint(id, "@example.com"), Status: "completed", CreatedAt: start,
		Currency: "EUR", Gateway: gateway,
		BillingCountry: "DE", ShippingCountry: "AT", Coupons: []string{"spring"},
		Lines: []models.Line{
			{ID: 1, Name: "Linen shirt", ProductID: 7, Quantity: 1},
			{ID: 2, Name: "Wool coat", ProductID: 8, Quantity: 1},
		},
	}
}

func put(t testing.TB, state *store.Store, orders ...*models.Order) {
	t.Helper()
	err := state.Update(t.Context(), func(tx store.Tx) error {
		progress, err := tx.Progress()
		if err != nil {
			return err
		}
		progress.Revision++
		progress.ImportedAt = start
		if err := tx.PutDocument("progress", progress); err != nil {
			return err
		}
		return tx.PutOrders(store.Pack(orders))
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOrdersAreReadOnceAndThenFollowed(t *testing.T) {
	const orders = batchSize + 10
	state, now := stateWith(t, orders), clock.NewManual(start)
	keeper := NewCache(now)
	expect := func(kind rulelint.Kind, want ...string) {
		t.Helper()
		known, err := keeper.Known(t.Context(), state.View(t.Context()), kind)
		if err != nil || !known.Complete || !slices.Equal(known.Values, want) {
			t.Errorf("%s: got %+v, %v", kind, known, err)
		}
	}
	expect(rulelint.Gateway, "stripe")
	before := state.Queries()
	expect(rulelint.Country, "AT", "DE")
	expect(rulelint.Currency, "EUR")
	expect(rulelint.Coupon, "spring")
	expect(rulelint.Status, "completed")
	if queries := state.Queries() - before; queries != 4 {
		t.Errorf("with no change, four kinds took %d queries", queries)
	}

	put(t, state, orderThrough(1, "oldest"), orderThrough(orders, "recent"), orderThrough(orders+1, "new"))
	expect(rulelint.Gateway, "new", "recent", "stripe")
	now.Advance(rereadAfter + time.Second)
	expect(rulelint.Gateway, "new", "oldest", "recent", "stripe")
}

func TestAShopWithNoOrdersRulesNothingOut(t *testing.T) {
	state := stateWith(t, 0)
	known, err := NewCache(clock.NewManual(start)).Known(t.Context(), state.View(t.Context()), rulelint.Gateway)
	if err != nil || known.Complete {
		t.Errorf("got %+v, %v", known, err)
	}
}

func BenchmarkFirstReadOf100000Orders(b *testing.B) {
	view := stateWith(b, 100_000).View(b.Context())
	for b.Loop() {
		if _, err := NewCache(clock.NewManual(start)).Known(b.Context(), view, rulelint.Gateway); err != nil {
			b.Fatal(err)
		}
	}
}
