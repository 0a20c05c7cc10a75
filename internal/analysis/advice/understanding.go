package advice

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Understanding is what Goodfaith has inferred about the shop, together with the merchant's overrides.
type Understanding struct {
	Statuses                                 []Status
	CompletesOrders, InferredCompletesOrders bool
	CompletionEvidence                       string
	Networks                                 []Network
	SharedValues                             []string
	ImpossibleDates                          int
	LastImport                               *models.ImportRun

	view     store.View
	settings models.UnderstandingSettings
}

// Status is what one status is taken to mean.
type Status struct {
	Status                   string
	Orders                   int
	Meaning, InferredMeaning models.Meaning
	Overruled                bool
	Assumed                  bool // it is not one of WooCommerce's own
	Evidence                 string
}

// Network is a CDN, a relay or a range of the settings.
type Network struct {
	Name                    string
	Orders                  int
	FromSettings, Overruled bool
}

func ReadUnderstanding(view store.View, now time.Time) (*Understanding, error) {
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	understanding := scorer.Settings().Understanding
	findings := statuses.Infer(progress.Census, understanding.Statuses, now)
	s := &Understanding{
		CompletesOrders: scorer.CompletesOrders(), InferredCompletesOrders: !findings.Habits.LeavesOrdersOpen,
		CompletionEvidence: findings.Completion, Networks: networks(progress.Census, understanding),
		SharedValues: understanding.SharedValues, ImpossibleDates: progress.Census.Misdated,
		view: view, settings: understanding,
	}
	for _, found := range findings.Statuses {
		isIt := func(entry models.StatusMeaning) bool { return entry.Status == found.Status }
		s.Statuses = append(s.Statuses, Status{
			Status: found.Status, Orders: found.Orders, Evidence: found.Evidence,
			Meaning: scorer.StatusMeaning(found.Status), InferredMeaning: found.Meaning,
			Overruled: slices.ContainsFunc(understanding.Statuses, isIt), Assumed: statuses.Core(found.Status) == "",
		})
	}
	if progress.LastImport.Orders > 0 {
		s.LastImport = &progress.LastImport
	}
	return s, nil
}

func networks(census statuses.Census, understanding models.UnderstandingSettings) (all []Network) {
	for _, name := range slices.Sorted(maps.Keys(census.Networks)) {
		if strings.Contains(name, "/") {
			continue
		}
		isIt := func(personal string) bool { return strings.EqualFold(personal, name) }
		overruled := slices.ContainsFunc(understanding.PersonalNetworks, isIt)
		all = append(all, Network{Name: name, Orders: census.Networks[name], Overruled: overruled})
	}
	for _, name := range understanding.SharedNetworks {
		all = append(all, Network{Name: name, Orders: census.Networks[name], FromSettings: true})
	}
	return all
}

// Pickup is a pickup point: a shipping address that is not a home.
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
			Latest: latest, Overruled: slices.Contains(s.settings.PersonalValues, fingerprint),
		})
	}
	return all, err
}

func (s *Understanding) PickupPointCount() (int, error) { return s.view.CountPickupPoints() }

// PlaceholderIDs lists the customers whose email is shared or a placeholder.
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
