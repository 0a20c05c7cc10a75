package scenarios_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// dialect is one way in which a shop writes down the same events.
type dialect struct {
	sent  string // the status of an order that has left
	split bool   // each line also gets a child order
}

var dialects = map[string]dialect{
	"completed":       {sent: "completed"},
	"custom status":   {sent: "toimitettu"},
	"never completed": {sent: "processing"},
	"child orders":    {sent: "completed", split: true},
}

type fate int

const (
	kept fate = iota
	returnedWhole
	returnedInPart
	outOfStock
	calledOff
	neverPaid
	chargedBack
)

type beat struct {
	at   time.Time
	play func(*mockshop.Writer)
}

// tell plans one seeded story. Only the writing depends on the dialect.
func (d dialect) tell(seed uint64) (beats []beat) {
	random := rand.New(rand.NewPCG(seed, 11))
	fates := []fate{
		kept, kept, kept, kept, kept, returnedWhole, returnedWhole, returnedInPart, outOfStock, calledOff, neverPaid,
		chargedBack,
	}
	for range 70 {
		who := random.IntN(9)
		order := kit.LivingAt(stranger(who), fmt.Sprint(who/2, " Elm St"))
		order.Status, order.Coupon = "processing", []string{"", "", "save"}[random.IntN(3)]
		order.Lines = []mockshop.Line{
			{Product: 1, Quantity: 1, Cents: int64(10_00 + random.IntN(300_00))},
			{Product: 2, Quantity: 2, Cents: 9_99},
		}
		placed := kit.SampleTime.Add(-time.Duration(30*24+random.IntN(300*24)) * time.Hour)
		beats = append(beats,
			d.plan(order, placed, fates[random.IntN(len(fates))], time.Duration(4+random.IntN(20))*day)...)
	}
	slices.SortStableFunc(beats, func(a, b beat) int { return a.at.Compare(b.at) })
	return beats
}

func (d dialect) plan(order mockshop.Order, placed time.Time, end fate, later time.Duration) []beat {
	var family []*mockshop.Order
	after := func(delay time.Duration, play func(*mockshop.Writer)) beat { return beat{placed.Add(delay), play} }
	moveTo := func(status string) func(*mockshop.Writer) {
		return func(w *mockshop.Writer) {
			for _, member := range family {
				w.SetStatus(member.ID, status, "")
			}
		}
	}
	refund := func(lines int) func(*mockshop.Writer) {
		return func(w *mockshop.Writer) {
			for _, child := range family[1:min(len(family), 1+lines)] {
				w.Return(child, "")
			}
			w.Return(family[0], "", family[0].Lines[:lines]...)
		}
	}
	if end == neverPaid {
		order.Status = "pending"
	}
	place := after(0, func(w *mockshop.Writer) {
		family = []*mockshop.Order{w.Place(order)}
		for i := range order.Lines {
			child := order
			child.Parent, child.CreatedVia, child.Lines = family[0].ID, "dokan", order.Lines[i:i+1]
			if d.split {
				family = append(family, w.Place(child))
			}
		}
	})
	send := after(day, moveTo(d.sent))
	return map[fate][]beat{
		kept:           {place, send},
		returnedWhole:  {place, send, after(later, refund(2))},
		returnedInPart: {place, send, after(later, refund(1))},
		outOfStock:     {place, after(5*time.Hour, refund(2))},
		calledOff:      {place, after(2*time.Hour, moveTo("cancelled"))},
		neverPaid:      {place, after(time.Hour, moveTo("cancelled"))},
		chargedBack: {place, send, after(later, func(w *mockshop.Writer) {
			w.OpenDispute(family[0])
			w.CloseDispute(family[0], false)
		})},
	}[end]
}

const trustScores = `{ status { orders } customers { nodes { email score signals { code points } concerns { code }
	stats { orders refundedOrders cancelledOrders orderValue refundValue unitsReturned } } } }`

// Each dialect is polled while its story goes on, so it also has to end as a fresh import does.
func TestOneStoryScoresTheSameInEveryDialect(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			scores := map[string]kit.Value{}
			for name, d := range dialects {
				beats := d.tell(seed)
				now := clock.NewManual(beats[0].at)
				g := kit.StartOn(t, kit.SQLiteShop(t, kit.Storages[seed%2]), kit.NewState(t, kit.SQLiteState), now)
				for some := range slices.Chunk(beats, 20) {
					now.Advance(some[len(some)-1].at.Sub(now.Now()))
					g.Sync(func(w *mockshop.Writer) {
						for _, beat := range some {
							w.Now = beat.at
							beat.play(w)
						}
					})
				}
				now.Advance(kit.SampleTime.Sub(now.Now()))
				g.Sync()
				scores[name] = g.Do(trustScores)
				fresh := kit.StartOn(t, g.Shop, kit.NewState(t, kit.SQLiteState), now)
				fresh.Sync()
				kit.Equal(t, g.Do(kit.Everything), fresh.Do(kit.Everything))
			}
			kit.Contains(t, scores["completed"].String(), "RETURN_RATE", "CLEAN_ORDERS", "DISPUTES_LOST",
				"LINKED_ACCOUNTS")
			for name := range dialects {
				t.Run(name, func(t *testing.T) { kit.Equal(t, scores[name], scores["completed"]) })
			}
		})
	}
}
