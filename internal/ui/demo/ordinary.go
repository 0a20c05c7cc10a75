package demo

import (
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

var honestReasons = []string{"Did not fit", "Arrived damaged", "Not as pictured", "Wrong item sent", "Changed my mind"}

func (s *story) castOrdinaryCustomers() {
	for range 230 {
		s.shopNormally(s.person(), s.between(1, 2), s.between(2, daysOfHistory))
	}
	for range 150 {
		who := s.person()
		s.regulars = append(s.regulars, who)
		s.shopNormally(who, s.between(3, 7), s.between(100, daysOfHistory))
	}
	for range 30 {
		s.shopNormally(s.person(), s.between(10, 18), s.between(390, daysOfHistory))
	}
	for range 5 { // households, which are linked and harmless
		one, other := s.person(), s.person()
		other.LastName, other.Billing, other.Shipping = one.LastName, one.Billing, one.Shipping
		other.Email = fmt.Sprintf("%.1s.%s", other.Email, one.Email)
		s.shopNormally(one, s.between(4, 7), 350)
		s.shopNormally(other, s.between(3, 5), 300)
	}
	for range 4 {
		s.bargainHunter()
		s.euroCustomer()
	}
}

func (s *story) shopNormally(who mockshop.Shopper, orders, sinceDaysAgo int) {
	for i, when := range s.dates(orders, sinceDaysAgo, 0) {
		lines := s.basket()
		switch {
		case s.chance(2):
			s.abandon(who, when, lines)
		case s.chance(2):
			s.place(who, when, models.StatusFailed, lines)
		default:
			s.ordinarySale(s.sell(who, when, lines), i == 0)
		}
	}
}

func (s *story) ordinarySale(sold sale, first bool) {
	if first && s.chance(20) {
		sold.withCoupon("welcome15")
	}
	// One product runs small, so that there is a return rate for which the shop is to blame.
	for i, line := range sold.order.Lines {
		if line.Product == s.shelves["clothing"][3][0].Product && s.chance(35) {
			sold.returned(s.between(8, 18), "Runs small", i)
			return
		}
	}
	if s.chance(4) {
		sold.returned(s.between(8, 20), pick(s, honestReasons), 0)
	}
}

func (s *story) abandon(who mockshop.Shopper, when time.Time, lines []mockshop.Line) {
	s.cancel(s.place(who, when, models.StatusPending, lines))
}

func (s *story) bargainHunter() {
	who := s.person()
	for i, when := range s.dates(6, 330, 5) {
		if sold := s.sell(who, when, s.basket()); i%2 == 1 {
			sold.withCoupon("spring15")
		}
	}
}

func (s *story) euroCustomer() {
	who := s.person()
	who.Phone, who.Billing = "", s.addressAbroad(0)
	who.Shipping = who.Billing
	for _, when := range s.dates(s.between(3, 6), 300, 5) {
		order := s.sell(who, when, s.basket()).paidWithCard("card of " + who.Email).order
		order.Currency = "EUR"
		order.Meta["_wcpay_multi_currency_order_exchange_rate"] = "0.92"
		order.Meta["_wcpay_multi_currency_order_default_currency"] = "USD"
	}
}

const posEmail = "counter@shop.example"

// castLookalikes adds strangers who share a detail and nothing else, and must not be taken for a ring.
func (s *story) castLookalikes() {
	locker := mockshop.Address{
		Line1: "Amazon Locker, 200 Market Street", City: "Denver", Postcode: "80202", Country: "US",
	}
	for range 8 {
		who := s.person()
		who.Shipping = locker
		s.shopNormally(who, s.between(2, 4), 300)
	}
	for _, when := range s.dates(14, 300, 3) {
		passerBy := s.person()
		passerBy.Email = posEmail
		s.sell(passerBy, when, s.from("accessories")).order.CreatedVia = "pos"
	}
}
