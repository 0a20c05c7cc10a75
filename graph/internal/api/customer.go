package api

import (
	"cmp"
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Customer is the schema's Customer.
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
	scorer, err := c.set.scorer()
	if err != nil {
		return "", err
	}
	return scorer.Explain(c.model), nil
}

func (c *Customer) Notes() ([]models.Note, error) {
	notes, err := c.set.notes()
	return notes[c.ID()], err
}

func (c *Customer) Tags() ([]string, error) {
	tags, err := c.set.tags()
	return tags[c.ID()], err
}

// CategoryStats is the schema's CategoryStats.
type CategoryStats struct {
	models.CategoryStats
	Category Category
}

// Category is the schema's Category.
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
		return cmp.Or(cmp.Compare(b.ReturnRate(), a.ReturnRate()), cmp.Compare(b.Orders, a.Orders), cmp.Compare(a.Category.Slug, b.Category.Slug))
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
