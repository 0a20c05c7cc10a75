package blocks

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Case is an order, or what a checkout would make one of.
type Case struct {
	Order *models.Order
	// AccountCustomerID is the customer with the email of the signed-in account, if that is known.
	AccountCustomerID string
	// InForce picks the blocks that apply at the order's time.
	InForce func(*models.Block) bool
	// Index is optional. Leave it nil inside a transaction, whose new blocks it would miss.
	Index *store.BlockIndex
}

// Verdict is what an order runs into.
type Verdict struct {
	Blocks []*models.Block
	// Impersonation is set where the order has the email of a customer in good standing, and nothing to show that it
	// is theirs.
	Impersonation *models.Impersonation
}

// IDs lists the blocks' ids.
func (v Verdict) IDs() (ids []int64) {
	for _, block := range v.Blocks {
		ids = append(ids, block.ID)
	}
	return ids
}

// Judge finds the blocks that stop an order. An order that meets none costs one query, or none with an index.
func Judge(view store.View, scorer *engine.Scorer, c Case) (Verdict, error) {
	order := c.Order
	keys := slices.Concat(PersonalValues(order.Fingerprints), rangeKeys(order.RemoteIP), domainKeys(order.Email))
	if c.Index != nil {
		keys = slices.DeleteFunc(keys, func(key models.Fingerprint) bool { return !c.Index.Has(key) })
	}
	found, err := view.BlocksOn(keys)
	if err != nil || len(found) == 0 {
		return Verdict{}, err
	}
	// What the merchant gave applies as it is. What was taken from a customer applies while it stands for a person.
	personal := PersonalValues(scorer.PersonalPrints(order))
	found = slices.DeleteFunc(found, func(block *models.Block) bool {
		isShared := block.CustomerID != "" && !slices.Contains(personal, block.Value)
		return isShared || !c.InForce(block) || slices.Contains(block.LetThrough, order.CustomerID)
	})
	if len(found) == 0 {
		return Verdict{}, nil
	}
	typed, err := recordOf(view, order.CustomerID, order)
	if err != nil {
		return Verdict{}, err
	}
	found = slices.DeleteFunc(found, typed.isSpared)
	if id := c.AccountCustomerID; id != "" && id != order.CustomerID {
		account, err := recordOf(view, id, order)
		if err != nil {
			return Verdict{}, err
		}
		found = slices.DeleteFunc(found, func(block *models.Block) bool {
			return account.proven && account.isSpared(block)
		})
	}
	return Verdict{Blocks: found, Impersonation: typed.impersonatedBy(found)}, nil
}

// PlacedUnder picks the blocks that were in force when an order was placed or paid.
func PlacedUnder(order *models.Order) func(*models.Block) bool {
	return func(block *models.Block) bool {
		return slices.ContainsFunc([]time.Time{order.CreatedAt, order.PaidAt}, func(at time.Time) bool {
			return !at.Before(block.Decision.At) && !block.Ended(at)
		})
	}
}
