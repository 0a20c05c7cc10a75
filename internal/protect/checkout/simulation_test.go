package checkout_test

import (
	"flag"
	"fmt"
	"slices"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
)

var seeds = flag.Uint64("seeds", 1, "how many seeds each simulation is run with")

func simulate(t *testing.T, name string, canChallenge bool, story func(*testing.T, *simulation)) {
	t.Helper()
	for seed := range *seeds {
		t.Run(fmt.Sprintf("%s/challenge=%t/seed=%d", name, canChallenge, seed), func(t *testing.T) {
			t.Parallel()
			s := newSimulation(t, seed, canChallenge)
			story(t, s)
			kit.Equal(t, s.refused, nil)
		})
	}
}

// attacksTold counts the attacks on the shop that the merchant has been told of.
func (s *simulation) attacksTold() (told int) {
	kit.Must(s.T, s.CardTesting.ReportAttacks(s.T.Context()))
	for _, scope := range s.Do(`{ attacks(first: 200) { nodes { scope } } }`).Get("attacks.nodes.scope").Strings() {
		if scope == "SHOP" {
			told++
		}
	}
	return told
}

func TestAnAttackGetsAtMost20Of200ToTheGateway(t *testing.T) {
	t.Parallel()
	stickers := func(*simulation) *checkout.Basket { return basketOf(sticker) }
	for _, attack := range []struct {
		name     string
		length   time.Duration
		shoppers int // honest ones meanwhile
		basket   func(*simulation) *checkout.Basket
		varied   bool
	}{
		{"fast", time.Minute, 30, stickers, false},
		{"slow", 10 * time.Hour, 300, stickers, false},
		{"one an hour", 200 * time.Hour, 100, stickers, false},
		{"dear", time.Hour, 100, func(*simulation) *checkout.Basket { return basketOf(newlyListed) }, false},
		{"fast and varied", time.Minute, 30, (*simulation).ordinaryBasket, true},
		{"slow and varied", 10 * time.Hour, 200, (*simulation).ordinaryBasket, true},
	} {
		story := func(t *testing.T, s *simulation) {
			t.Helper()
			s.trade(0, time.Hour, 20, 2)
			s.attack(time.Hour, attack.length, func() *checkout.Basket { return attack.basket(s) })
			s.trade(time.Hour, attack.length, attack.shoppers, 2)
			s.run()
			t.Logf("%d reached the gateway", s.reached)
			if s.reached > 20 && (s.canChallenge || !attack.varied) {
				t.Error("that is over 20")
			}

			s.Clock.Advance(time.Minute)
			if s.canChallenge || !attack.varied {
				kit.Equal(t, s.attacksTold(), 1)
			}
			s.Clock.Advance(24 * time.Hour)
			kit.Equal(t, s.check(s.stranger(basketOf(sticker))).Allowed, true)
		}
		simulate(t, attack.name, true, story)
		simulate(t, attack.name, false, story)
	}
}

func TestASaleIsNoAttack(t *testing.T) {
	t.Parallel()
	for _, canChallenge := range []bool{true, false} {
		length := map[bool]time.Duration{true: time.Minute, false: time.Hour}[canChallenge]
		simulate(t, "sale", canChallenge, func(t *testing.T, s *simulation) {
			t.Helper()
			for range 300 {
				shopper := s.stranger(basketOf(onSale))
				s.at(s.upTo(length), func() { s.buy(shopper, 1.0/8, 2) })
			}
			s.run()
			kit.Equal(t, s.attacksTold(), 0)
		})
	}
}

func TestNobodyIsRefusedAfterAnOutage(t *testing.T) {
	t.Parallel()
	for _, canChallenge := range []bool{true, false} {
		simulate(t, "ordinary day", canChallenge, func(_ *testing.T, s *simulation) {
			s.outage = [2]time.Duration{10 * time.Minute, 30 * time.Minute}
			s.trade(0, 40*time.Minute, 100, 5)
			s.run()
		})
		simulate(t, "from the start of a launch", canChallenge, func(_ *testing.T, s *simulation) {
			s.outage = [2]time.Duration{0, 20 * time.Minute}
			for i := range 60 {
				shopper := s.stranger(basketOf(newlyListed))
				s.at(time.Duration(i)*30*time.Second, func() { s.buy(shopper, usualDeclines, 1) })
			}
			s.run()
		})
		simulate(t, "in a sale", canChallenge, func(_ *testing.T, s *simulation) {
			s.outage = [2]time.Duration{10 * time.Minute, 20 * time.Minute}
			for range 100 {
				shopper := s.stranger(basketOf(onSale))
				s.at(s.upTo(30*time.Minute), func() { s.buy(shopper, usualDeclines, 5) })
			}
			s.run()
		})
	}
}

func TestACheapAttackIsStoppedThoughItVariesItsQuantity(t *testing.T) {
	t.Parallel()
	simulate(t, "attack", false, func(t *testing.T, s *simulation) {
		t.Helper()
		s.attack(0, time.Hour, func() *checkout.Basket {
			return basketOf(slices.Repeat([]int64{sticker}, 1+s.random.IntN(8))...)
		})
		s.trade(0, time.Hour, 60, 2)
		s.run()
		t.Logf("%d reached the gateway", s.reached)
		kit.Equal(t, s.reached <= 30, true) // it takes two marks, for totals under 5 and over
	})
}

func TestADearerBasketOfTheAttacksProductPasses(t *testing.T) {
	t.Parallel()
	simulate(t, "attack", false, func(t *testing.T, s *simulation) {
		t.Helper()
		costing := func(total string) *checkout.Basket {
			basket := basketOf(sticker)
			basket.Total = checkout.ParseAmount(total)
			return basket
		}
		s.attack(0, time.Minute, func() *checkout.Basket { return costing("6") })
		s.at(time.Minute, func() { s.buy(s.stranger(costing("48")), 0, 1) })
		s.run()
		kit.Equal(t, s.reached <= 20, true)
	})
}
