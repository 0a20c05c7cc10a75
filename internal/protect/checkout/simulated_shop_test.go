package checkout_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	regulars        = 15
	ordinaryGoods   = 12
	sticker         = 100 // the product that costs 1.00
	onSale          = 101
	newlyListed     = 102
	usualDeclines   = 0.08
	commonBrowser   = "Mozilla/5.0 Chrome/140"
	longestPayments = 2 * time.Second
)

// simulation plays shoppers against a gate, in the order of their times.
type simulation struct {
	*kit.Instance
	random       *rand.Rand
	start        time.Time
	agenda       []happening
	people       int
	canChallenge bool
	// The gateway declines everything from the first of these times until the second.
	outage [2]time.Duration

	reached int      // the attack's attempts that got to the gateway
	refused []string // the honest shoppers who were turned away while the gateway worked
}

type happening struct {
	at time.Duration
	do func()
}

func newSimulation(t *testing.T, seed uint64, canChallenge bool) *simulation {
	t.Helper()
	s := &simulation{random: rand.New(rand.NewPCG(seed, 13)), canChallenge: canChallenge}
	s.Instance = kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState)
	s.Gate.ChallengeNumbers = 20
	s.Sync(func(w *mockshop.Writer) {
		for i := range 2 * regulars {
			product := s.ordinaryProduct()
			order := kit.Order(regularEmail(i))
			order.Lines = []mockshop.Line{{Product: product, Quantity: 1, Cents: 100 * priceOf(product)}}
			w.Place(order)
		}
	})
	s.start = s.Clock.Now()
	return s
}

func regularEmail(number int) string { return fmt.Sprintf("regular%d@example.com", number%regulars) }

func priceOf(product int64) int64 {
	return cmp.Or(map[int64]int64{sticker: 1, onSale: 3, newlyListed: 60}[product], 12+7*product)
}

// ordinaryProduct favours the best sellers.
func (s *simulation) ordinaryProduct() int64 {
	return 1 + min(s.random.Int64N(ordinaryGoods), s.random.Int64N(ordinaryGoods))
}

func basketOf(products ...int64) *checkout.Basket {
	basket, total := &checkout.Basket{Currency: "USD"}, int64(0)
	for _, product := range products {
		total += priceOf(product)
		basket.Lines = append(basket.Lines, checkout.BasketLine{ProductID: fmt.Sprint(product), Quantity: 1})
	}
	basket.Total = checkout.ParseAmount(fmt.Sprint(total))
	return basket
}

func (s *simulation) ordinaryBasket() *checkout.Basket {
	if s.random.IntN(3) == 0 {
		return basketOf(s.ordinaryProduct(), s.ordinaryProduct())
	}
	return basketOf(s.ordinaryProduct())
}

// stranger shares nothing with anybody but a common browser.
func (s *simulation) stranger(basket *checkout.Basket) checkout.Shopper {
	s.people++
	return checkout.Shopper{
		Email:        fmt.Sprintf("new%d@example.com", s.people),
		IP:           fmt.Sprintf("2001:db8:%x::1", s.people),
		UserAgent:    commonBrowser,
		Billing:      &checkout.Address{Line1: fmt.Sprint(s.people, " Elm St"), Postcode: "78701", Country: "US"},
		Gateway:      "stripe",
		Basket:       basket,
		CanChallenge: s.canChallenge,
	}
}

func (s *simulation) now() time.Duration { return s.Clock.Now().Sub(s.start) }

func (s *simulation) at(when time.Duration, do func()) {
	place, _ := slices.BinarySearchFunc(s.agenda, when+1, func(h happening, when time.Duration) int {
		return cmp.Compare(h.at, when)
	})
	s.agenda = slices.Insert(s.agenda, place, happening{when, do})
}

// upTo is a random time of at most some length.
func (s *simulation) upTo(longest time.Duration) time.Duration {
	return time.Duration(s.random.Int64N(int64(longest)))
}

func (s *simulation) run() {
	for len(s.agenda) > 0 {
		next := s.agenda[0]
		s.agenda = s.agenda[1:]
		s.Clock.Advance(next.at - s.now())
		next.do()
	}
}

func (s *simulation) check(shopper checkout.Shopper) checkout.Decision {
	s.T.Helper()
	decision, err := s.Gate.Check(s.T.Context(), shopper)
	kit.Must(s.T, err)
	if decision.Challenge != nil && !shopper.CanChallenge {
		s.T.Fatal("a challenge went to a caller that cannot show one")
	}
	return decision
}

// pay goes to the gateway, which takes a moment to decline.
func (s *simulation) pay(shopper checkout.Shopper, declineRate float64, afterDecline func()) {
	down := s.now() >= s.outage[0] && s.now() < s.outage[1]
	if !down && s.random.Float64() >= declineRate {
		return
	}
	s.at(s.now()+s.upTo(longestPayments), func() {
		_, err := s.Gate.Decline(s.T.Context(), shopper)
		kit.Must(s.T, err)
		afterDecline()
	})
}

// buy is an honest shopper, whose browser solves a challenge, and who mostly tries again after a decline.
func (s *simulation) buy(shopper checkout.Shopper, declineRate float64, triesLeft int) {
	decision := s.check(shopper)
	switch {
	case decision.Challenge != nil && shopper.Solution == "":
		shopper.Solution = kit.Solve(s.T, *decision.Challenge)
		s.at(s.now()+s.upTo(3*time.Second), func() { s.buy(shopper, declineRate, triesLeft) })
	case decision.Allowed:
		shopper.Solution = ""
		s.pay(shopper, declineRate, func() {
			if triesLeft > 1 && s.random.IntN(4) > 0 {
				s.at(s.now()+5*time.Second+s.upTo(40*time.Second), func() { s.buy(shopper, declineRate, triesLeft-1) })
			}
		})
	case s.now() < s.outage[0] || s.now() >= s.outage[1]:
		s.refused = append(s.refused, fmt.Sprint(shopper.Email, " ", decision.Refusal, " at ", s.now()))
	}
}

// trade has people buy ordinary baskets at random times. One in three is a regular, signed in or not.
func (s *simulation) trade(from, length time.Duration, shoppers, tries int) {
	for range shoppers {
		shopper := s.stranger(s.ordinaryBasket())
		if s.random.IntN(3) == 0 {
			shopper.Email, shopper.SignedIn = regularEmail(s.random.IntN(regulars)), s.random.IntN(2) == 0
		}
		s.at(from+s.upTo(length), func() { s.buy(shopper, usualDeclines, tries) })
	}
}

// attack tests 200 cards, of which five are good, at random times. It runs no browser.
func (s *simulation) attack(from, length time.Duration, basket func() *checkout.Basket) {
	for card := range 200 {
		shopper, declineRate := s.stranger(basket()), 1.0
		if card < 5 {
			declineRate = 0
		}
		s.at(from+s.upTo(length), func() {
			if s.check(shopper).Allowed {
				s.reached++
				s.pay(shopper, declineRate, func() {})
			}
		})
	}
}
