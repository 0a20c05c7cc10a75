package api

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const sharersShown = 50

type Block struct {
	ID       int64
	Kind     models.BlockKind
	Value    *string
	Decision *models.Decision
	Until    *time.Time

	model  *models.Block
	refs   *references
	users  func() (map[models.Fingerprint][]*Customer, error)
	covers func() (map[int64][]*Block, error)
}

func (b *Block) Customer() (*Customer, error) { return b.refs.customer(b.model.CustomerID) }
func (b *Block) Order() (*Order, error)       { return b.refs.order(b.model.OrderID) }
func (b *Block) Exceptions() int              { return len(b.model.LetThrough) }

func (b *Block) SharedWith() ([]*Customer, error) {
	users, err := b.users()
	others := slices.DeleteFunc(slices.Clone(users[b.model.Value]), func(c *Customer) bool {
		return c.ID() == b.model.CustomerID
	})
	return others[:min(len(others), sharersShown)], err
}

func (b *Block) CoveredBy() ([]*Block, error) { return lookUp(b.covers, b.ID) }

// blocks wraps blocks as one set.
func (r *reading) blocks(found ...*models.Block) []*Block {
	refs := r.references()
	users := r.usersOf(mapped(found, func(b *models.Block) models.Fingerprint { return b.Value }), sharersShown)
	covers := sync.OnceValues(func() (map[int64][]*Block, error) { return r.blocksCovering(found) })
	return mapped(found, func(b *models.Block) *Block {
		refs.note(b.CustomerID, b.OrderID, 0)
		return &Block{b.ID, b.Kind, optional(b.Text), &b.Decision, optional(b.Until), b, refs, users, covers}
	})
}

func (r *reading) blocksCovering(covered []*models.Block) (map[int64][]*Block, error) {
	covering, err := blocks.Covering(r.view, covered, r.app.Ledger.Now())
	set := r.blocks(slices.Concat(slices.Collect(maps.Values(covering))...)...)
	byID := indexed(set, func(b *Block) int64 { return b.ID })
	wrapped := make(map[int64][]*Block, len(covering))
	for id, others := range covering {
		wrapped[id] = mapped(others, func(b *models.Block) *Block { return byID[b.ID] })
	}
	return wrapped, err
}

// usersOf lazily loads the customers who hold some values. A list is cut short once it is over limit.
func (r *reading) usersOf(values []models.Fingerprint, limit int) func() (map[models.Fingerprint][]*Customer, error) {
	return sync.OnceValues(func() (map[models.Fingerprint][]*Customer, error) {
		holders, err := r.view.Holders(values, limit)
		if err != nil {
			return nil, err
		}
		set, err := r.customerSet(slices.Concat(slices.Collect(maps.Values(holders))...))
		users := make(map[models.Fingerprint][]*Customer, len(holders))
		for value, ids := range holders {
			users[value] = set.pick(ids)
		}
		return users, err
	})
}

func (q Queries) Blocks(
	ctx context.Context, filter *store.BlockFilter, first *int, after *string,
) (*BlockConnection, error) {
	r, f, now := read(ctx, q.App), or(filter, store.BlockFilter{}), q.Ledger.Now()
	fetch := func(below int64, limit int) ([]*Block, error) {
		found, err := r.view.Blocks(f, now, below, limit)
		return r.blocks(found...), err
	}
	count := func() (int, error) { return r.view.CountBlocks(f, now) }
	return pageByID("blocks", first, after, func(b *Block) int64 { return b.ID }, fetch, count)
}

func (q Queries) Block(ctx context.Context, id string) (*Block, error) {
	number, err := parseNumber("id", id)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	found, err := r.view.BlocksByID([]int64{number})
	if err != nil || len(found) == 0 || found[0].Ended(q.Ledger.Now()) {
		return nil, err
	}
	return r.blocks(found...)[0], nil
}

func termsOf(ctx context.Context, reason *string, until *time.Time) ledger.Terms {
	return ledger.Terms{By: auth.ActorOf(ctx), Reason: or(reason, ""), Until: or(until, time.Time{})}
}

func (m Mutations) AddBlock(
	ctx context.Context, kind models.BlockKind, text string, reason *string, until *time.Time, country *string,
) (*Block, error) {
	parser, err := blocks.NewParser(m.Store.View(ctx), m.Hasher, or(country, ""))
	if err != nil {
		return nil, err
	}
	value, err := parser.Parse(kind, text)
	if err != nil {
		return nil, models.Invalid("value", "cannot be blocked: %v", err)
	}
	var block *models.Block
	err = m.Ledger.Update(ctx, func(c *ledger.Change) (err error) {
		block, err = c.AddBlock(value, termsOf(ctx, reason, until))
		return err
	})
	if err != nil {
		return nil, err
	}
	return read(ctx, m.App).blocks(block)[0], nil
}

func (m Mutations) ImportBlocks(
	ctx context.Context, kind models.BlockKind, file ListFile, reason *string, until *time.Time, country *string,
	dryRun *bool,
) (*csv.Report, error) {
	source, err := file.source()
	if err != nil {
		return nil, err
	}
	parser, err := blocks.NewParser(m.Store.View(ctx), m.Hasher, or(country, ""))
	if err != nil {
		return nil, err
	}
	job := csv.BlockImport{
		Source: source, Kind: kind, Parser: parser, Terms: termsOf(ctx, reason, until), DryRun: or(dryRun, false),
	}
	return job.Run(ctx, m.Ledger)
}

func (m Mutations) SetBlockEnd(ctx context.Context, id string, until *time.Time) (*Block, error) {
	block, err := changeByID(ctx, m, id, func(c *ledger.Change, id int64, by models.Actor) (*models.Block, error) {
		return c.SetBlockEnd(id, or(until, time.Time{}), by)
	})
	if err != nil {
		return nil, err
	}
	return read(ctx, m.App).blocks(block)[0], nil
}

func (m Mutations) RemoveBlock(ctx context.Context, id string) (bool, error) {
	return changeByID(ctx, m, id, func(c *ledger.Change, id int64, by models.Actor) (bool, error) {
		return true, c.RemoveBlock(id, by)
	})
}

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

// claimed loads a customer whose email an impostor used. That is too rare to be worth loading by set.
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
	return read(ctx, m.App).order(number)
}
