package api

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Customer struct {
	model *models.Customer
	set   *customerSet
}

func (c *Customer) ID() string                      { return c.model.ID }
func (c *Customer) Email() *string                  { return optional(c.model.Email) }
func (c *Customer) Name() *string                   { return optional(c.model.Name) }
func (c *Customer) Score() int                      { return c.model.Rating().Score }
func (c *Customer) Segment() models.Segment         { return c.model.Rating().Segment }
func (c *Customer) ComputedScore() int              { return c.model.Computed.Score }
func (c *Customer) ComputedSegment() models.Segment { return c.model.Computed.Segment }
func (c *Customer) Scored() bool                    { return c.model.Own.Scored }
func (c *Customer) Signals() []models.Signal        { return c.model.Signals() }
func (c *Customer) Blocked() bool                   { return c.model.Blocked() }
func (c *Customer) Block() *models.Decision         { return c.model.Block }
func (c *Customer) Allowlisted() bool               { return c.model.Allowlisted() }
func (c *Customer) Allowlist() *models.Decision     { return c.model.Allowlist }
func (c *Customer) Flagged() bool                   { return c.model.Flag != nil }
func (c *Customer) Flag() *models.Decision          { return c.model.Flag }
func (c *Customer) HoldThreshold() *int             { return optional(c.model.HoldThreshold) }
func (c *Customer) ReturnRisk() *models.ReturnRisk  { return &c.model.Own.ReturnRisk }
func (c *Customer) Stats() *models.Stats            { return &c.model.Own.Stats }

func (c *Customer) Explanation() (string, error) {
	return withScorer(c.set.scorer, func(scorer *engine.Scorer) string { return scorer.Explain(c.model) })
}

func (c *Customer) Notes() ([]models.Note, error) { return lookUp(c.set.notes, c.ID()) }

func (c *Customer) Tags() ([]string, error) { return lookUp(c.set.tags, c.ID()) }

type CategoryStats struct {
	models.CategoryStats
	Category Category
}

type Category struct {
	models.Category
	ID     int64
	Weight float64
}

func categoryOf(scorer *engine.Scorer, id int64) (Category, bool) {
	category, exists := scorer.Shop().Categories[id]
	return Category{category, id, scorer.CategoryWeight(id)}, exists
}

func (c *Customer) CategoryStats() (all []CategoryStats, err error) {
	scorer, err := c.set.scorer()
	if err != nil {
		return nil, err
	}
	for _, stats := range c.model.Own.Categories {
		if category, exists := categoryOf(scorer, stats.CategoryID); exists {
			all = append(all, CategoryStats{stats, category})
		}
	}
	slices.SortFunc(all, func(a, b CategoryStats) int {
		return cmp.Or(cmp.Compare(b.ReturnRate(), a.ReturnRate()), cmp.Compare(b.Orders, a.Orders),
			cmp.Compare(a.Category.Slug, b.Category.Slug))
	})
	return all, nil
}

func (q Queries) Customer(ctx context.Context, id, email *string) (*Customer, error) {
	switch {
	case (id == nil) == (email == nil):
		return nil, models.Errorf(models.CodeInvalidInput, "id", "give either id or email")
	case email != nil:
		id = new(q.Hasher.CustomerID(*email))
	}
	return one(read(ctx, q.App).customers(*id))
}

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
	s := &customerSet{reading: r, customers: map[string]*Customer{}, ids: slices.Collect(maps.Keys(found))}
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

// pick returns members in the order of some ids, each once, and skips unknown ids.
func (s *customerSet) pick(ids []string) []*Customer {
	picked, seen := make([]*Customer, 0, len(ids)), make(map[string]bool, len(ids))
	for _, id := range ids {
		if customer := s.customers[id]; customer != nil && !seen[id] {
			seen[id] = true
			picked = append(picked, customer)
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

type Concern struct {
	explain.Concern
	LinkedCustomers []*Customer
}

func (c Concern) Code() string { return string(c.Concern.Code) }

func (c *Customer) Placeholder() bool { return c.model.Own.Placeholder }

func (c *Customer) Concerns() (_ []Concern, err error) {
	var accounts []*LinkedAccount
	if explain.NeedsLinkedAccounts(c.model) {
		accounts, err = c.LinkedAccounts(nil)
	}
	linked := map[string]*Customer{}
	var others []*models.Customer
	for _, account := range accounts {
		linked[account.Customer.ID()] = account.Customer
		others = append(others, account.Customer.model)
	}
	return mapped(explain.Concerns(c.model, others), func(concern explain.Concern) Concern {
		return Concern{concern, mapped(concern.LinkedIDs, func(id string) *Customer { return linked[id] })}
	}), err
}
