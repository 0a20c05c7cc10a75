package advice

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Pickup is a shipping address that is no home.
type Pickup struct {
	Fingerprint, Evidence string
	Orders, Customers     int
	Latest                *models.Order
	Overruled             bool
}

// Pickups lists pickup points, those with the most customers first.
func (s *Understanding) Pickups(limit int) ([]Pickup, error) {
	points, err := s.view.PickupPoints(limit)
	if err != nil {
		return nil, err
	}
	ids := make([]int64, len(points))
	for i, point := range points {
		ids[i] = point.LatestOrderID
	}
	orders, err := s.view.Orders(ids)
	var all []Pickup
	for _, point := range points {
		latest := orders[point.LatestOrderID]
		if latest == nil { // deleted just now
			continue
		}
		fingerprint := models.Fingerprint(point.Pickup).String()
		all = append(all, Pickup{
			Fingerprint: fingerprint, Evidence: latest.Traces.Pickup, Orders: point.Orders, Customers: point.Customers,
			Latest: latest, Overruled: slices.Contains(s.overrules.PersonalValues, fingerprint),
		})
	}
	return all, err
}

// PickupPointCount counts the pickup points.
func (s *Understanding) PickupPointCount() (int, error) { return s.view.CountPickupPoints() }

// PlaceholderIDs lists the customers whose email is nobody's.
func (s *Understanding) PlaceholderIDs(limit int) ([]string, error) {
	return s.customers(store.CustomerFilter{Placeholder: new(true)}, limit)
}

// OutdatedBlockIDs lists the customers whom a rule blocked on figures that have since been corrected.
func (s *Understanding) OutdatedBlockIDs(limit int) ([]string, error) {
	return s.customers(store.CustomerFilter{Concerns: []string{string(models.ConcernBlockOutdated)}}, limit)
}

func (s *Understanding) customers(filter store.CustomerFilter, limit int) (ids []string, err error) {
	found, err := s.view.SearchCustomers(filter, "SCORE_DESC", nil, limit)
	for _, position := range found {
		ids = append(ids, position.ID)
	}
	return ids, err
}
