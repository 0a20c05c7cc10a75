package bench

import (
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The last month is left out of what came later, since its returns are still to come.
const (
	daysHeldBack = 90
	daysFollowed = 60
)

// BenchmarkSuggestions measures whom the default and the suggested settings mark: in the shop as it is, and as it stood
// 90 days ago. For the latter it also gives how many of the items that they bought in the next 60 days came back.
func BenchmarkSuggestions(b *testing.B) {
	dsn, state := shopDSN(b), kit.NewState(b, kit.SQLiteState)
	importShop(b, kit.Build(b), dsn, state)
	whole := openState(b, state, time.Now())
	past, later := splitShop(b, whole, time.Now().AddDate(0, 0, -daysHeldBack))
	b.Run("Today", func(b *testing.B) { compareSettings(b, whole, nil) })
	b.Run("Split", func(b *testing.B) { compareSettings(b, past, later) })
}

func openState(b *testing.B, state app.StateConfig, now time.Time) *app.App {
	b.Helper()
	a, err := app.Open(b.Context(), app.Config{State: state, Clock: clock.NewManual(now), Log: slog.Default()})
	kit.Must(b, err)
	b.Cleanup(func() { kit.Must(b, a.Close()) })
	return a
}

// items are some units, and those of them that came back.
type items struct{ bought, returned int }

func (i *items) add(other items) {
	i.bought += other.bought
	i.returned += other.returned
}

func (i items) rate() float64 { return models.Percentage(i.returned, i.bought) }

// splitShop imports a shop as it stood at a moment into a new state, and gives what each customer bought afterwards.
func splitShop(b *testing.B, whole *app.App, at time.Time) (past *app.App, later map[string]items) {
	b.Helper()
	view := whole.Store.View(b.Context())
	scorer, err := ledger.Scorer(view)
	kit.Must(b, err)
	past, later = openState(b, kit.NewState(b, kit.SQLiteState), at), map[string]items{}
	change := func(work func(*ledger.Change) error) { kit.Must(b, past.Ledger.Update(b.Context(), work)) }
	change(func(c *ledger.Change) error { return c.SetShop(scorer.Shop()) })
	change((*ledger.Change).BeginReading)
	for after := int64(0); ; {
		orders, err := view.OrdersAfter(after)
		kit.Must(b, err)
		if len(orders) == 0 {
			break
		}
		var known []*models.Order
		for _, order := range orders {
			after = order.ID
			if order.CreatedAt.Before(at) {
				known = append(known, engine.OrderAt(order, at))
				continue
			}
			if order.CreatedAt.After(at.AddDate(0, 0, daysFollowed)) {
				continue
			}
			stats, sum := scorer.Assess([]*models.Order{order}, nil, time.Now()).Stats, later[order.CustomerID]
			sum.add(items{stats.UnitsBought, stats.UnitsReturned})
			later[order.CustomerID] = sum
		}
		change(func(c *ledger.Change) error { return c.ImportOrders(store.Pack(known)) })
	}
	change((*ledger.Change).FinishReading)
	kit.Must(b, past.Ledger.FinishRescore(b.Context()))
	return past, later
}

func compareSettings(b *testing.B, a *app.App, later map[string]items) {
	b.Helper()
	ctx, view := b.Context(), a.Store.View(b.Context())
	byDefault := readScored(b, view)
	status, err := ingest.ReadStatus(view, a.Ledger.Now())
	kit.Must(b, err)
	snapshot, err := a.Overviews.Current(ctx)
	kit.Must(b, err)
	suggested, err := advice.Suggest(ctx, view, snapshot, a.Ledger.Now())
	kit.Must(b, err)
	kit.Must(b, a.Ledger.Update(ctx, func(c *ledger.Change) error {
		_, err := c.UpdateSettings(suggested.Input, models.Actor{Name: "benchmark"})
		return err
	}))
	kit.Must(b, a.Ledger.FinishRescore(ctx))
	b.Run("Defaults", func(b *testing.B) {
		b.Log(status.Warnings)
		reportMarks(b, byDefault, later)
	})
	b.Run("Suggested", func(b *testing.B) {
		b.Log(suggested.Input)
		reportMarks(b, readScored(b, view), later)
	})
}

func readScored(b *testing.B, view store.View) (scored []*models.Customer) {
	b.Helper()
	var mu sync.Mutex
	kit.Must(b, explain.EachBatch(b.Context(), view, func(ids []string) error {
		customers, err := view.Customers(ids)
		mu.Lock()
		defer mu.Unlock()
		for _, customer := range customers {
			if customer.Own.Scored {
				scored = append(scored, customer)
			}
		}
		return err
	}))
	return scored
}

// reportMarks takes a mark below NORMAL as needless on a customer who got back under 5% of what they spent, and as
// called for on one who got back a third or more.
func reportMarks(b *testing.B, scored []*models.Customer, later map[string]items) {
	b.Helper()
	var low, serial, needless, heavy, heavyMarked float64
	var ofAll, ofLow, ofSerial items
	for _, customer := range scored {
		score, stats := customer.Rating().Score, customer.Own.Stats
		refunded := stats.RefundValue.InexactFloat64() / max(stats.OrderValue.InexactFloat64(), 0.01)
		ofAll.add(later[customer.ID])
		if score < 30 {
			low++
			ofLow.add(later[customer.ID])
		}
		if customer.Own.ReturnRisk.Tier == models.TierSerialReturner {
			serial++
			ofSerial.add(later[customer.ID])
		}
		if refunded >= 1.0/3 {
			heavy++
		}
		switch {
		case score >= models.NeutralScore:
		case refunded < 0.05:
			needless++
		case refunded >= 1.0/3:
			heavyMarked++
		}
	}
	all := float64(max(len(scored), 1))
	report(b, "scored", all, "%-under-30", 100*low/all, "%-serial", 100*serial/all,
		"needless-marks", needless, "heavy-returners", heavy, "heavy-marked", heavyMarked)
	if later != nil {
		report(b, "%-later-all", ofAll.rate(), "%-later-under-30", ofLow.rate(), "%-later-serial", ofSerial.rate(),
			"later-items-under-30", float64(ofLow.bought), "later-items-serial", float64(ofSerial.bought))
	}
}
