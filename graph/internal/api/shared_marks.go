package api

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// SharedMark is the schema's SharedMark.
type SharedMark struct {
	Fingerprint string
	Kinds       []models.FingerprintKind
	Order       *Order
	Decision    *models.Decision
}

func (u *Understanding) SharedMarks() ([]SharedMark, error) {
	described, err := u.reading.view.SharedIdentifiers()
	if err != nil {
		return nil, err
	}
	var ids []int64
	for _, mark := range described {
		ids = append(ids, mark.OrderID)
	}
	stored, err := u.reading.view.Orders(ids)
	if err != nil {
		return nil, err
	}
	orders, err := u.reading.orders(slices.Collect(maps.Values(stored)), nil)
	examples := byID(orders)
	return mapped(u.SharedValues, func(fingerprint string) SharedMark {
		mark, known := described[fingerprint]
		if !known {
			return SharedMark{Fingerprint: fingerprint}
		}
		decision := &models.Decision{At: mark.At, By: mark.By}
		return SharedMark{fingerprint, mark.Kinds.Names(), examples[mark.OrderID], decision}
	}), err
}
