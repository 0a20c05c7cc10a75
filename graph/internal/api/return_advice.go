package api

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

func (o *Order) WithdrawalRequestedAt() *time.Time { return optional(o.Traces.WithdrawalAt) }

func (o *Order) ReturnAdvice() (*models.ReturnAdvice, error) {
	customer, err := o.Customer()
	if err != nil {
		return nil, err
	}
	var model *models.Customer
	if customer != nil {
		model = customer.model
	}
	return new(o.set.engine.AdviseOnReturn(o.storedOrder, model)), nil
}
