// Package demo makes up a shop with a year of history, in WooCommerce's own tables.
package demo

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	day = 24 * time.Hour
	// A little over a year, so that the oldest customers reach the last band of loyalty.
	daysOfHistory = 400
)

// story is planned customer by customer and then written in the order of time, so that ids rise as in a real shop.
type story struct {
	random  *rand.Rand
	now     time.Time
	shelves map[string][]product
	scenes  []scene

	people, houses int
	mailboxes      map[string]int

	regulars, returners, wardrobers, bracketers []mockshop.Shopper
	cardTester                                  mockshop.Shopper
	ringleader                                  mockshop.Shopper
}

type scene struct {
	at   time.Time
	play func(*mockshop.Writer)
}

// Shop is the made-up shop.
type Shop struct {
	*mockshop.Shop
	story *story
}

// Create writes the shop to a SQLite file. It is the same shop every time, with its dates leading up to now.
func Create(ctx context.Context, path string, now time.Time) (*Shop, error) {
	tables, err := mockshop.CreateSQLite(ctx, path, models.StorageHPOS)
	if err != nil {
		return nil, err
	}
	s := &story{
		random: rand.New(rand.NewPCG(2, 3)), now: now, shelves: map[string][]product{}, mailboxes: map[string]int{},
		houses: 10,
	}
	err = tables.Write(ctx, now.Add(-daysOfHistory*day), func(w *mockshop.Writer) {
		s.stock(w)
		s.castOrdinaryCustomers()
		s.castAbusers()
		s.castLookalikes()
		s.newcomerWhoDisputes()
		s.playUntil(w, now)
		s.scenes = nil
		w.AddCoupon("welcome15", 1)
	})
	return &Shop{tables, s}, err
}

func (s *story) at(when time.Time, play func(*mockshop.Writer)) {
	s.scenes = append(s.scenes, scene{when, play})
}

// playUntil writes the scenes that are due, and keeps the others.
func (s *story) playUntil(w *mockshop.Writer, end time.Time) {
	slices.SortStableFunc(s.scenes, func(a, b scene) int { return a.at.Compare(b.at) })
	for ; len(s.scenes) > 0 && !s.scenes[0].at.After(end); s.scenes = s.scenes[1:] {
		w.Now = s.scenes[0].at
		s.scenes[0].play(w)
	}
}

func (s *story) between(low, high int) int { return low + s.random.IntN(high-low+1) }
func (s *story) chance(percent int) bool   { return s.random.IntN(100) < percent }
func pick[T any](s *story, from []T) T     { return from[s.random.IntN(len(from))] }

// dates spreads some moments between two numbers of days ago, oldest first.
func (s *story) dates(count, fromDaysAgo, toDaysAgo int) []time.Time {
	dates, gap := make([]time.Time, count), time.Duration(fromDaysAgo-toDaysAgo)*day/time.Duration(count)
	for i := range dates {
		dates[i] = s.now.Add(-time.Duration(fromDaysAgo)*day + time.Duration(i)*gap +
			time.Duration(s.random.Int64N(int64(gap))))
	}
	return dates
}

// sale is an order in the story. Its methods plan what becomes of it.
type sale struct {
	*story
	order  *mockshop.Order
	placed time.Time
}

// place plans an order that stays in a status.
func (s *story) place(who mockshop.Shopper, when time.Time, status string, lines []mockshop.Line) sale {
	order := &mockshop.Order{Shopper: who, Status: status, Lines: lines, Meta: map[string]string{}}
	s.at(when, func(w *mockshop.Writer) { *order = *w.Place(*order) })
	return sale{s, order, when}
}

// sell plans an order that is paid at once and sent out within two days.
func (s *story) sell(who mockshop.Shopper, when time.Time, lines []mockshop.Line) sale {
	sold := s.place(who, when, models.StatusProcessing, lines)
	return sold.after(time.Duration(s.between(18, 47))*time.Hour, func(w *mockshop.Writer) {
		w.SetStatus(sold.order.ID, models.StatusCompleted, "")
	})
}

func (s sale) after(delay time.Duration, play func(*mockshop.Writer)) sale {
	s.at(s.placed.Add(delay), play)
	return s
}

func (s sale) withCoupon(code string) sale {
	fullPrice := s.order.Cents()
	s.order.Coupon, s.order.Lines = code, slices.Clone(s.order.Lines)
	for i := range s.order.Lines {
		s.order.Lines[i].Cents = s.order.Lines[i].Cents * 85 / 100
	}
	s.order.DiscountCents = fullPrice - s.order.Cents()
	return s
}

func (s sale) paidWithCard(fingerprint string) sale {
	s.order.Gateway = mockshop.WooPayments
	const details = `{"type":"card","card":{"brand":"visa","fingerprint":%q}}`
	s.order.Meta["_wcpay_payment_method_details"] = fmt.Sprintf(details, fingerprint)
	return s
}

// returned sends back the lines at some positions, or all.
func (s sale) returned(days int, reason string, positions ...int) sale {
	return s.after(time.Duration(days)*day, func(w *mockshop.Writer) {
		var lines []mockshop.Line
		for _, position := range positions {
			lines = append(lines, s.order.Lines[position])
		}
		w.Return(s.order, reason, lines...)
	})
}

// disputed opens a dispute after 12 days and decides it 30 days later, if that is in the past.
func (s sale) disputed(shopWins bool) sale {
	s.after(12*day, func(w *mockshop.Writer) { w.OpenDispute(s.order) })
	return s.after(42*day, func(w *mockshop.Writer) { w.CloseDispute(s.order, shopWins) })
}

type ware struct {
	name  string
	cents int64
}

var departments = []struct {
	slug, name string
	sized      bool
	wares      []ware
}{
	{"clothing", "Clothing", true, []ware{{"Linen shirt", 5800}, {"Merino jumper", 8900}, {"Rain jacket", 12900},
		{"Canvas trousers", 7400}, {"Organic tee", 2600}}},
	{"evening-wear", "Evening wear", true, []ware{{"Silk evening dress", 38500}, {"Wool dinner jacket", 42000}}},
	{"accessories", "Accessories", false,
		[]ware{{"Leather belt", 4200}, {"Wool scarf", 3600}, {"Day pack", 6800}, {"Card wallet", 2900}}},
	{"electronics", "Electronics", false,
		[]ware{{"Wireless earbuds", 11900}, {"Travel speaker", 7900}, {"Instant camera", 14900}}},
	{"jewelry", "Jewelry", false, []ware{{"Silver pendant", 9500}, {"Gold hoops", 16500}}},
	{"home-garden", "Home & Garden", false,
		[]ware{{"Stoneware mug", 1800}, {"Beeswax candle", 2200}, {"Linen throw", 8400}, {"Pruning shears", 3400}}},
	{"food-grocery", "Food & Grocery", false,
		[]ware{{"Coffee beans", 1650}, {"Wildflower honey", 1200}, {"Olive oil", 2400}}},
}

var (
	everyday = []string{"clothing", "clothing", "accessories", "accessories", "home-garden",
		"home-garden", "food-grocery", "electronics", "jewelry"}
	sizes = []string{"s", "m", "l"}
)

// product is the lines by which one product can be ordered: one for each size, or a single one.
type product []mockshop.Line

func (s *story) stock(w *mockshop.Writer) {
	w.SetOption("blogname", "Larch & Linden")
	w.SetOption("home", "https://shop.example.com")
	w.SetOption("timezone_string", "America/Chicago")
	for _, department := range departments {
		category := w.AddCategory(department.slug, department.name, 0)
		for _, ware := range department.wares {
			line := mockshop.Line{
				Product: w.AddProduct(ware.name, category), Name: ware.name, Quantity: 1, Cents: ware.cents,
			}
			lines := product{line}
			if department.sized {
				lines = nil
				for _, size := range sizes {
					line.Size, line.Name = size, ware.name+" - "+strings.ToUpper(size)
					line.Variation = w.AddVariation(line.Product, line.Name)
					lines = append(lines, line)
				}
			}
			s.shelves[department.slug] = append(s.shelves[department.slug], lines)
		}
	}
}

// from picks one thing from a department.
func (s *story) from(department string) []mockshop.Line {
	return []mockshop.Line{pick(s, pick(s, s.shelves[department]))}
}

// basket picks what an ordinary order holds: one to three different things.
func (s *story) basket() (lines []mockshop.Line) {
	for _, i := range s.random.Perm(len(everyday))[:pick(s, []int{1, 1, 1, 2, 2, 3})] {
		line := s.from(everyday[i])[0]
		if len(lines) == 0 || (line.Product != lines[0].Product && line.Product != lines[len(lines)-1].Product) {
			lines = append(lines, line)
		}
	}
	return lines
}
