package api

import (
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BlockableValue is the schema's BlockableValue.
type BlockableValue struct {
	Kind   models.BlockKind
	Common bool
	Block  *Block

	orderID int64
	others  []string
	refs    *references
}

func (v *BlockableValue) Order() (*Order, error) { return v.refs.order(v.orderID) }

func (v *BlockableValue) SharedWith() ([]*Customer, error) {
	return pickLater(v.refs.customerSet, v.others...)
}

func (c *Customer) BlockableValues() ([]*BlockableValue, error) {
	return lookUp(c.set.blockable, c.ID())
}

func (s *customerSet) loadBlockable() (map[string][]*BlockableValue, error) {
	scorer, err := s.scorer()
	if err != nil {
		return nil, err
	}
	customers := mapped(s.pick(s.ids), func(c *Customer) *models.Customer { return c.model })
	candidates, err := blocks.Candidates(s.view, scorer, customers)
	if err != nil {
		return nil, err
	}
	taken, err := s.view.BlocksOf(s.ids)
	now := s.app.Ledger.Now()
	standing := map[string][]*Block{}
	for _, block := range s.blocks(slices.DeleteFunc(taken, func(b *models.Block) bool { return b.Ended(now) })...) {
		standing[block.model.CustomerID] = append(standing[block.model.CustomerID], block)
	}
	refs, values := s.references(), map[string][]*BlockableValue{}
	for _, id := range s.ids {
		values[id] = blockableValues(refs, candidates[id], standing[id])
	}
	return values, err
}

// blockableValues also lists the blocks on values that the customer has ceased to hold, as when an order is cancelled.
func blockableValues(refs *references, candidates []blocks.Candidate, standing []*Block) (values []*BlockableValue) {
	for _, candidate := range candidates {
		value := &BlockableValue{Kind: candidate.Kind, Common: candidate.Common, orderID: candidate.OrderID, refs: refs}
		if !candidate.Common {
			value.others = candidate.Others
		}
		if i := slices.IndexFunc(standing, func(b *Block) bool { return b.model.Value == candidate.Value }); i >= 0 {
			value.Block = standing[i]
			standing = slices.Delete(standing, i, i+1)
		}
		values = append(values, value)
	}
	for _, block := range standing {
		values = append(values,
			&BlockableValue{Kind: block.Kind, Block: block, orderID: block.model.OrderID, refs: refs})
	}
	for _, value := range values {
		refs.note("", value.orderID, 0)
		refs.customerIDs = append(refs.customerIDs, value.others...)
	}
	return values
}

func (c *Customer) Impersonates() (*Customer, error) {
	return c.set.claimed(c.model.Impersonates)
}

func (o *Order) ClaimedCustomer() (*Customer, error) {
	if o.Claim == nil {
		return nil, nil
	}
	return o.set.claimed(o.Claim.CustomerID)
}

// claimed loads a customer whose email was borrowed. That is too rare to be worth a set.
func (r *reading) claimed(id string) (*Customer, error) {
	if id == "" {
		return nil, nil
	}
	return one(r.customers(id))
}

func (m Mutations) ConfirmOrder(ctx context.Context, id string) (*Order, error) {
	number, err := changeByID(ctx, m, id, func(c *ledger.Change, id int64, by models.Actor) (int64, error) {
		return id, c.ConfirmOrder(id, by)
	})
	if err != nil {
		return nil, err
	}
	orders, err := read(ctx, m.App).ordersByID([]int64{number})
	return orders[number], err
}
