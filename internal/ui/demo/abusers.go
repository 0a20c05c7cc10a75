package demo

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (s *story) castAbusers() {
	for range 3 {
		s.wardrober()
		s.serialReturner()
		s.bracketer()
		s.gadgetBorrower()
	}
	for range 2 {
		s.couponCycler()
		s.reshipper()
		s.canceller()
	}
	s.couponRing()
	s.aliasRing()
	s.takenOverAccount()
	s.disputers()
	s.cardTesting()
	s.parcelRefuser()
	s.withdrawal(s.returners[0])
	s.withdrawal(s.regulars[0])
}

// withdrawal is a return that was asked for yesterday.
func (s *story) withdrawal(who mockshop.Shopper) {
	sold := s.sell(who, s.now.Add(-6*day), s.basket())
	sold.after(5*day, func(w *mockshop.Writer) { w.RequestWithdrawal(sold.order.ID) })
}

func (s *story) wardrober() {
	who := s.person()
	s.wardrobers = append(s.wardrobers, who)
	for i, when := range s.dates(s.between(7, 10), 340, 8) {
		if i%4 == 1 {
			s.sell(who, when, s.from("accessories"))
		} else {
			s.sell(who, when, s.from("evening-wear")).returned(s.between(6, 8),
				pick(s, []string{"Changed my mind", "Did not suit me", ""}))
		}
	}
}

func (s *story) serialReturner() {
	who := s.person()
	s.returners = append(s.returners, who)
	for i, when := range s.dates(s.between(20, 26), 390, 8) {
		if sold := s.sell(who, when, s.basket()); i > 7 && s.chance(85) {
			sold.returned(s.between(5, 8), pick(s, []string{"Changed my mind", "", "Not needed"}))
		}
	}
}

func (s *story) bracketer() {
	who := s.person()
	s.bracketers = append(s.bracketers, who)
	for _, when := range s.dates(s.between(5, 7), 280, 10) {
		s.sell(who, when, pick(s, s.shelves["clothing"])).returned(s.between(6, 9), "Did not fit", 0, 2)
	}
	s.sell(who, s.now.Add(-time.Duration(s.between(2, 15))*time.Hour), pick(s, s.shelves["clothing"]))
}

func (s *story) gadgetBorrower() {
	who := s.person()
	for i, when := range s.dates(10, 320, 30) {
		if i%3 == 0 {
			s.sell(who, when, s.from("electronics")).returned(s.between(24, 29), "Not as expected")
		} else {
			s.sell(who, when, s.from("home-garden"))
		}
	}
}

func (s *story) couponCycler() {
	who := s.person()
	for i, when := range s.dates(6, 240, 15) {
		sold := s.sell(who, when, s.basket()).withCoupon(pick(s, []string{"welcome15", "spring15", "comeback15"}))
		if i%2 == 0 {
			sold.returned(s.between(7, 14), "Changed my mind")
		}
	}
}

// couponRing is accounts at one address, each spelling it its own way, and two that hang on by a phone and a card.
func (s *story) couponRing() {
	s.ringleader = s.person()
	home := s.ringleader.Billing
	home.Line1 = "48 Foundry Street"
	s.ringleader.Shipping = home
	members := []mockshop.Shopper{s.ringleader, s.person(), s.person(), s.person(), s.person()}
	for m, spelling := range []string{"48 Foundry Street", "48 FOUNDRY ST.", "48 Foundry St",
		"48  foundry street", "48 Foundry St"} {
		who := members[m]
		home.Line1 = spelling
		who.Shipping = home
		if m == len(members)-1 { // the newest face, with a first order that is still open
			lines := slices.Concat(s.from("electronics"), s.from("jewelry"))
			s.sell(who, s.now.Add(-3*time.Hour), lines).withCoupon("welcome15")
			continue
		}
		for i, when := range s.dates(4, 260-50*m, 12) {
			sold := s.sell(who, when, s.from("electronics"))
			sold.withCoupon("welcome15").paidWithCard(fmt.Sprint("ring card ", m/2))
			if i != 2 {
				sold.returned(s.between(6, 11), "Faulty")
			}
		}
	}
	byPhone, byCard := s.person(), s.person()
	byPhone.Phone = "+1 " + strings.NewReplacer("(", "", ") ", ".", "-", ".").Replace(members[1].Phone)
	for _, when := range s.dates(3, 120, 6) {
		s.sell(byPhone, when, s.basket())
		s.sell(byCard, when.Add(-2*day), s.basket()).paidWithCard("ring card 1")
	}
}

// aliasRing is one person who takes the welcome coupon under one mailbox's aliases.
func (s *story) aliasRing() {
	who := s.person()
	s.shopNormally(who, 4, 200)
	for i, when := range s.dates(5, 150, 3) {
		alias := s.person()
		alias.FirstName, alias.LastName, alias.IP, alias.UserAgent = who.FirstName, who.LastName, who.IP, who.UserAgent
		alias.Email = strings.Replace(who.Email, "@", fmt.Sprintf("+deal%d@", i+1), 1)
		s.sell(alias, when, s.basket()).withCoupon("welcome15")
	}
}

func (s *story) reshipper() {
	who := s.person()
	for i, when := range s.dates(6, 28, 3) {
		who.Shipping = s.addressAbroad(i)
		s.sell(who, when, s.from("electronics"))
	}
}

func (s *story) takenOverAccount() {
	who := s.person()
	for _, when := range s.dates(14, 395, 60) {
		s.sell(who, when, s.from("food-grocery"))
	}
	for i, when := range s.dates(9, 40, 3) {
		who.Shipping = s.addressIn(i)
		s.sell(who, when, s.from("jewelry"))
	}
}

func (s *story) canceller() {
	who := s.person()
	for i, when := range s.dates(9, 220, 4) {
		if i%3 == 0 {
			s.sell(who, when, s.basket())
		} else {
			s.cancel(s.place(who, when, models.StatusProcessing, s.basket()))
		}
	}
}

func (s *story) disputers() {
	for n, lost := range []int{3, 2, 1, 1} {
		who := s.person()
		for i, when := range s.dates(3+lost, 300, 50) {
			sold := s.sell(who, when, s.from("electronics"))
			if n%2 == 1 {
				sold.paidWithCard("card of " + who.Email)
			}
			if i >= 3 {
				sold.disputed(false)
			}
		}
	}
	for _, daysAgo := range []int{16, 30, 90, 140} { // the first two are still open
		who := s.person()
		s.shopNormally(who, 3, 300)
		s.sell(who, s.now.Add(-time.Duration(daysAgo)*day), s.basket()).disputed(true)
	}
}

// newcomerWhoDisputes has too few orders for a score, and a concern.
func (s *story) newcomerWhoDisputes() {
	s.sell(s.person(), s.now.Add(-60*day), s.from("electronics")).disputed(false)
}

// cardTesting is a burst of declines from one device, whose owner then buys with the cards that worked.
func (s *story) cardTesting() {
	s.cardTester = s.person()
	burst := s.now.Add(-40 * day)
	for i := range 12 {
		victim := s.person()
		victim.IP, victim.UserAgent = s.cardTester.IP, s.cardTester.UserAgent
		s.place(victim, burst.Add(time.Duration(i)*7*time.Second), models.StatusFailed, s.from("food-grocery"))
	}
	for _, when := range s.dates(3, 39, 20) {
		s.sell(s.cardTester, when, s.from("electronics"))
	}
}

// cardTestingAcrossTheShop tries 30 cards on one cheap product, each as somebody new. One of them is good.
func (s *story) cardTestingAcrossTheShop() {
	cheap := s.from("food-grocery")
	for i := range 30 {
		status := models.StatusFailed
		if i == 11 {
			status = models.StatusProcessing
		}
		s.place(s.person(), s.now, status, cheap)
	}
}

// cancel cancels an order after an hour.
func (s *story) cancel(placed sale) {
	placed.after(time.Hour, func(w *mockshop.Writer) { w.SetStatus(placed.order.ID, models.StatusCancelled, "") })
}

// parcelRefuser orders with cash on delivery, and takes only the first parcel.
func (s *story) parcelRefuser() {
	who := s.person()
	for i, when := range s.dates(5, 200, 20) {
		sold := s.sell(who, when, s.basket())
		sold.order.Gateway = "cod"
		if i > 0 {
			sold.after(9*day, func(w *mockshop.Writer) { w.SetStatus(sold.order.ID, "refused", "") })
		}
	}
}
