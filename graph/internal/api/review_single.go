package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Each of these is its bulk twin for one customer.

func (m Mutations) BlockCustomer(
	ctx context.Context, id string, reason *string, also []models.BlockKind,
) (*Customer, error) {
	return one(m.BlockCustomers(ctx, []string{id}, reason, also))
}

func (m Mutations) UnblockCustomer(ctx context.Context, id string) (*Customer, error) {
	return one(m.UnblockCustomers(ctx, []string{id}))
}

func (m Mutations) AllowlistCustomer(ctx context.Context, id string, reason *string) (*Customer, error) {
	return one(m.AllowlistCustomers(ctx, []string{id}, reason))
}

func (m Mutations) RemoveFromAllowlist(ctx context.Context, id string) (*Customer, error) {
	return one(m.RemoveCustomersFromAllowlist(ctx, []string{id}))
}

func (m Mutations) AddNote(ctx context.Context, id, text string) (*Customer, error) {
	return one(m.AddNotes(ctx, []string{id}, text))
}

func (m Mutations) TagCustomer(ctx context.Context, id string, tags []string) (*Customer, error) {
	return one(m.TagCustomers(ctx, []string{id}, tags))
}

func (m Mutations) UntagCustomer(ctx context.Context, id string, tags []string) (*Customer, error) {
	return one(m.UntagCustomers(ctx, []string{id}, tags))
}

func (m Mutations) RecalculateCustomer(ctx context.Context, id string) (*Customer, error) {
	customer, err := one(m.RecalculateCustomers(ctx, []string{id}))
	if err == nil && customer == nil {
		err = models.Errorf(models.CodeNotFound, "id", "this customer has no orders in the shop any more, and has been removed")
	}
	return customer, err
}
