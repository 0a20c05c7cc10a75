package demo

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// callOff cancels an order after an hour.
func (s *story) callOff(placed sale) {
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
