package forecast

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

func between(t *testing.T, what string, got, lowest, highest float64) {
	t.Helper()
	if !(got >= lowest && got <= highest) {
		t.Errorf("%s is %.3f, and not from %g to %g", what, got, lowest, highest)
	}
}

func TestPlantedPatternsAreFoundAndNamed(t *testing.T) {
	t.Parallel()
	orders := planted.make()
	model := train(orders, today)
	if !model.Learned() {
		t.Fatal(model.Summary())
	}
	between(t, "the proof's AUC", model.Proof.Quality.AUC, 0.75, 1)
	between(t, "its calibration error", model.Proof.Quality.CalibrationError, 0, 0.06)

	var returner []*models.Order
	for i := range 5 {
		order := basket("returner", daysAgo(float64(100-i)), line(5, "m"))
		order.ID, order.Status, order.CompletedAt = int64(9000+i), models.StatusCompleted, order.CreatedAt
		refund(order, 6*24*time.Hour)
		returner = append(returner, order)
	}
	asInACart := line(999, "")
	asInACart.Attributes = []models.Attribute{{Name: "attribute_pa_size", Value: "S"}}
	for name, c := range map[string]struct {
		goods           models.Line
		others          []*models.Order
		lowest, highest float64
		reason          string
	}{
		"a sound product":  {line(5, "m"), nil, 0.1, 0.3, "size “m” come back less often"},
		"the faulty one":   {line(1, "m"), nil, 0.7, 1, "Product 1 comes back more often"},
		"a new product":    {line(999, "l"), nil, 0.1, 0.3, "size “l” come back less often"},
		"a new one, small": {asInACart, nil, 0.4, 0.65, "size “s” come back more often"},
		"a heavy returner": {line(5, "m"), returner, 0.7, 1, "a return on 5 of 5 earlier orders"},
	} {
		f := model.Forecast(scorer, basket("returner", today, c.goods), c.others)
		between(t, name, f.Chance, c.lowest, c.highest)
		// Every return of this shop is in full.
		between(t, name+"'s value", toFloat(*f.ValueBack)/toFloat(c.goods.Total), 0.95*f.Chance, f.Chance+0.001)
		if first := f.Reasons()[0]; !strings.Contains(first.Reason, c.reason) {
			t.Errorf("%s has the reasons %v", name, f.Reasons())
		}
	}
}

func TestSeveralSizesOfOneProductAreFound(t *testing.T) {
	t.Parallel()
	orders := madeUp{seed: 2, orders: 1500, delay: 5, chance: always(0.1)}.make()
	for i, order := range orders {
		if i%3 == 0 {
			continue
		}
		first := order.Lines[0].ProductID
		twoLines := basket("", today, line(first, "m"), line(first+int64(i%3-1), "l"))
		order.Lines, order.Total, order.Refunds = twoLines.Lines, twoLines.Total, nil
		if i%3 == 1 {
			refund(order, 7*24*time.Hour)
		}
	}
	model := train(orders, today)
	twoSizes := model.Forecast(scorer, basket("", today, line(777, "m"), line(777, "l")), nil)
	between(t, "two sizes", twoSizes.Chance, 0.9, 1)
	between(t, "two products",
		model.Forecast(scorer, basket("", today, line(777, "m"), line(778, "l")), nil).Chance, 0, 0.1)
	if got := twoSizes.Reasons()[0].Reason; got != "Product 777 is ordered in more than one size" {
		t.Error(got)
	}
}

func TestNoiseIsNotCalledLearned(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		model := train(madeUp{seed: seed, orders: 500 + 100*int(seed), delay: 5, chance: always(0.3)}.make(), today)
		f := model.Forecast(scorer, basket("c1", today, line(1, "m")), nil)
		if model.Proof == nil || f.Learned || f.Chance != model.Rate {
			t.Errorf("seed %d: %+v", seed, model.Proof)
		}
		between(t, "the plain rate", f.Chance, 0.24, 0.36)
		if reason := f.Reasons()[0].Reason; !strings.Contains(reason, "did no better") {
			t.Error(reason)
		}
	}
}

func TestTooLittleDataGivesThePlainRate(t *testing.T) {
	t.Parallel()
	for want, orders := range map[string][]*models.Order{
		"no counted orders": nil,
		"needs 300 orders":  planted.make()[:200],
		"from 0% of orders": madeUp{orders: 800, chance: always(0)}.make(),
		"from 100% of":      madeUp{orders: 800, delay: 1, chance: always(1)}.make(),
	} {
		model := train(orders, today)
		f := model.Forecast(scorer, basket("", today, line(1, "m")), nil)
		if f.Learned || !strings.Contains(f.Reasons()[0].Reason, want) {
			t.Errorf("want %q, got %v", want, f.Reasons())
		}
	}
}

// A quarter of this shop's orders are too young to have come back.
func TestYoungOrdersAreNotTakenAsKept(t *testing.T) {
	t.Parallel()
	slow := madeUp{seed: 3, orders: 3000, delay: 35, chance: func(_ *models.Order, line models.Line) float64 {
		return 0.2 + 0.6*float64(line.ProductID%2)
	}}
	model := train(slow.make(), today)
	between(t, "the plain rate", model.Rate, 0.47, 0.53)
	between(t, "the usual delay", float64(model.UsualDelay()), 50, 55)
	between(t, "an odd product", model.Forecast(scorer, basket("", today, line(3, "m")), nil).Chance, 0.72, 0.88)

	young := basket("c", daysAgo(10), line(3, "m"))
	young.ID, young.Status, young.CompletedAt = 9000, models.StatusCompleted, young.CreatedAt
	next := basket("c", today, line(3, "m"))
	gap := model.Forecast(scorer, next, []*models.Order{young}).Chance - model.Forecast(scorer, next, nil).Chance
	between(t, "what a young order changes", math.Abs(gap), 0, 1e-6)
}

// In the last six weeks, half of the parcels are late. Products 1 to 10 sold out before, and are no worse for it.
func TestSlowDeliveriesAreNotTakenForBetterGoods(t *testing.T) {
	t.Parallel()
	orders := madeUp{seed: 4, orders: 10_000, delay: 5, chance: func(_ *models.Order, line models.Line) float64 {
		return 0.3 + 0.4*float64(line.ProductID%2)
	}}.make()
	for _, order := range orders {
		if order.CreatedAt.Before(daysAgo(40)) {
			continue
		}
		if order.Lines[0].ProductID <= 10 {
			order.Lines[0].ProductID += 10
		}
		if len(order.Refunds) > 0 && order.ID%2 == 0 {
			refund(order, 45*24*time.Hour)
		}
	}
	model := train(orders, today)
	meanChance := func(first int64) (mean float64) {
		for product := first; product < first+10; product++ {
			mean += model.Forecast(scorer, basket("", today, line(product, "m")), nil).Chance / 10
		}
		return mean
	}
	between(t, "the gap to the products still sold", meanChance(1)-meanChance(11), -0.045, 0.045)
}

func TestTheFutureChangesNoPastForecast(t *testing.T) {
	t.Parallel()
	then, orders := daysAgo(80), planted.make()
	var asItStood, otherFuture []*models.Order
	for _, order := range orders {
		if !order.CreatedAt.Before(then) {
			other := *order
			other.Lines = []models.Line{line(order.ID, "xl")}
			otherFuture = append(otherFuture, &other)
			continue
		}
		past := engine.OrderAt(order, then)
		other := *past
		if len(other.Refunds) == 0 {
			refund(&other, then.Sub(other.CreatedAt)+time.Hour)
		}
		asItStood, otherFuture = append(asItStood, past), append(otherFuture, &other)
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(otherFuture), reflect.Swapper(otherFuture))

	model := train(asItStood, then)
	if !model.Learned() || !reflect.DeepEqual(train(orders, then), model) ||
		!reflect.DeepEqual(train(otherFuture, then), model) {
		t.Fatal("the models differ")
	}
	for _, past := range asItStood[len(asItStood)-100:] {
		next := basket(past.CustomerID, then, line(2, "m"))
		want := model.Forecast(scorer, next, ordersOf(past.CustomerID, asItStood))
		got := model.Forecast(scorer, next, ordersOf(past.CustomerID, otherFuture))
		if got.Chance != want.Chance || !slices.Equal(got.Reasons(), want.Reasons()) {
			t.Fatalf("got %v, want %v", got.Reasons(), want.Reasons())
		}
	}
}

func TestOrdersThatAreNobodysOrNeverLeftTeachNothing(t *testing.T) {
	t.Parallel()
	orders := planted.make()[:800]
	with := slices.Clone(orders)
	for i, order := range orders[:100] {
		erased, unpaid := *engine.Anonymized(order), *basket("c1", order.CreatedAt, line(50, "m"))
		erased.ID, unpaid.ID, unpaid.Status = int64(10000+i), int64(20000+i), models.StatusPending
		with = append(with, &erased, &unpaid)
	}
	if !reflect.DeepEqual(train(with, today), train(orders, today)) {
		t.Error("the models differ")
	}
}

func TestOneCustomersOwnWordsAreNotKept(t *testing.T) {
	t.Parallel()
	orders := planted.make()
	for _, order := range orders[:20] {
		order.CustomerID = "engraver"
		order.Lines[0].Attributes = append(order.Lines[0].Attributes, models.Attribute{Name: "engraving", Value: "Pat"})
	}
	effects := train(orders, today).Effects
	if _, kept := effects["aengraving=pat"]; kept || effects["asize=s"] <= 0 {
		t.Error(effects)
	}
}

func TestALargeShopIsSampledByWholeCustomers(t *testing.T) {
	t.Parallel()
	history, lines := NewHistory(scorer), slices.Repeat([]models.Line{{ProductID: 1, Quantity: 1}}, 1000)
	for i := range 2 * mostItems / len(lines) {
		order := basket(fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, i%250))), today, line(1, "m"))
		order.ID, order.Status, order.CompletedAt, order.Lines = int64(i+1), models.StatusCompleted, today, lines
		history.Add(order)
	}
	between(t, "the items kept", float64(history.items), mostItems/4, mostItems)
	orders := map[uint64]int{}
	for _, p := range history.purchases {
		orders[p.customer]++
	}
	for _, count := range orders {
		between(t, "a customer's orders", float64(count), 4, 4)
	}
}

func TestAnyOrderGetsAChance(t *testing.T) {
	t.Parallel()
	model := train(planted.make(), today)
	huge, free, foreign := line(1, "m"), line(1, "m"), basket("", today, line(1, "m"))
	huge.Quantity, huge.Total, free.Total = math.MaxInt32, huge.Total.Shift(300), free.Total.Neg()
	foreign.Currency = "XYZ"
	for name, order := range map[string]*models.Order{
		"no lines": basket("", today), "huge": basket("", today, huge), "negative": basket("", today, free),
		"no rate": foreign, "long": basket("", today, slices.Repeat([]models.Line{line(1, "s")}, 2000)...),
	} {
		f := model.Forecast(scorer, order, nil)
		between(t, name, f.Chance, 0, 1)
		if len(f.Reasons()) == 0 || (f.ValueBack == nil) != (order == foreign) {
			t.Errorf("%s: %v, %v", name, f.Reasons(), f.ValueBack)
		}
	}
}

func TestMeasure(t *testing.T) {
	t.Parallel()
	var trials []Trial
	for i := range 20 {
		trials = append(trials, Trial{Chance: 0.2 + 0.6*float64(i/10), Returned: i == 0 || i >= 12})
	}
	// Of 9 × 11 pairs, 8 × 9 are in order, and 8 × 2 + 1 × 9 are tied.
	q := Measure(trials)
	between(t, "the AUC", q.AUC, 84.49/99, 84.51/99)
	between(t, "the calibration error", q.CalibrationError, 0.2699, 0.2701)
}

// A training is longest where the proof passes, as it does here.
func BenchmarkTrain(b *testing.B) {
	large := planted
	large.orders = 100_000
	orders := large.make()
	for b.Loop() {
		if model := train(orders, today); !model.Learned() {
			b.Fatal(model.Summary())
		}
	}
}

func BenchmarkForecast(b *testing.B) {
	orders := planted.make()
	model, own := train(orders, today), ordersOf("c7", orders)
	order := basket("c7", today, line(1, "s"), line(1, "m"), line(2, "l"))
	for b.Loop() {
		model.Forecast(scorer, order, own)
	}
}
