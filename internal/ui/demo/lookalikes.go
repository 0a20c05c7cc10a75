package demo

import (
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

const tillEmail = "counter@shop.example"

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
		passerBy.Email = tillEmail
		s.sell(passerBy, when, s.from("accessories")).order.CreatedVia = "pos"
	}
}
