package api

import (
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Concern is the schema's Concern.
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
