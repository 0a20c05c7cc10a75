package engine

import (
	"iter"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Versions gives an order as it stood at each moment at which it changed, by this shop's statuses, oldest first.
func (s *Scorer) Versions(order *models.Order) iter.Seq2[time.Time, *models.Order] {
	return func(yield func(time.Time, *models.Order) bool) {
		for _, moment := range s.moments(order) {
			if !yield(moment, s.orderAt(order, moment)) {
				return
			}
		}
	}
}
