package api

import (
	"maps"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/models"
)

// customerSet is some customers whose related data is loaded together, each kind at most once.
type customerSet struct {
	*reading
	customers map[string]*Customer
	ids       []string

	orders    func() (map[string][]*Order, error) // newest first
	links     func() (map[string][]*LinkedAccount, error)
	timelines func() (map[string][]*Event, error) // newest first
	devices   func() (map[models.Fingerprint]*Device, error)
	blockable func() (map[string][]*BlockableValue, error)
	notes     func() (map[string][]models.Note, error)
	tags      func() (map[string][]string, error)
}

// customerSet loads those of some customers that exist.
func (r *reading) customerSet(ids []string) (*customerSet, error) {
	found, err := r.view.Customers(ids)
	s := &customerSet{reading: r, customers: make(map[string]*Customer, len(found)), ids: slices.Collect(maps.Keys(found))}
	for id, customer := range found {
		s.customers[id] = &Customer{customer, s}
	}
	s.orders = sync.OnceValues(s.loadOrders)
	s.links = sync.OnceValues(s.loadLinks)
	s.timelines = sync.OnceValues(s.loadTimelines)
	s.devices = sync.OnceValues(s.loadDevices)
	s.blockable = sync.OnceValues(s.loadBlockable)
	s.notes = sync.OnceValues(func() (map[string][]models.Note, error) { return r.view.NotesOf(s.ids) })
	s.tags = sync.OnceValues(func() (map[string][]string, error) { return r.view.TagsOf(s.ids) })
	return s, err
}

// laterSet is customerSet for customers who may never be asked for.
func (r *reading) laterSet(ids []string) func() (*customerSet, error) {
	return sync.OnceValues(func() (*customerSet, error) { return r.customerSet(ids) })
}

// pick gives members in the order of some ids, each once, and passes over ids that name nobody.
func (s *customerSet) pick(ids []string) []*Customer {
	picked, seen := make([]*Customer, 0, len(ids)), make(map[string]bool, len(ids))
	for _, id := range ids {
		if customer := s.customers[id]; customer != nil && !seen[id] {
			picked, seen[id] = append(picked, customer), true
		}
	}
	return picked
}

func (r *reading) customers(ids ...string) ([]*Customer, error) {
	set, err := r.customerSet(ids)
	return set.pick(ids), err
}

func pickLater(load func() (*customerSet, error), ids ...string) ([]*Customer, error) {
	set, err := load()
	return set.pick(ids), err
}
