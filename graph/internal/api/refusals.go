package api

import (
	"context"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The schema's names for a page of refusals.
type (
	RefusalConnection = Connection[*Refusal]
	RefusalEdge       = Edge[*Refusal]
)

// Refusal is the schema's Refusal.
type Refusal struct {
	*models.RefusedCheckout
	refs *references
}

// RefusalFilter is the schema's RefusalFilter.
type RefusalFilter struct {
	Search, CustomerID *string
	Reasons            []checkout.Refusal
	CouponsOnly        *bool
}

func (r *Refusal) Reason() *checkout.Refusal {
	return optional(checkout.Refusal(r.RefusedCheckout.Reason))
}

func (r *Refusal) Customer() (*Customer, error)   { return r.refs.customer(r.CustomerID) }
func (r *Refusal) Recognised() (*Customer, error) { return r.refs.customer(r.RelatedID) }
func (r *Refusal) Rule() (*Rule, error)           { return r.refs.rule(r.RuleID) }
func (r *Refusal) LetThroughUntil() *time.Time {
	return optional(checkout.WaiverEnds(r.RefusedCheckout))
}

func (e *Event) Reference() *string {
	if e.Kind != models.EventCheckoutRefused && e.Kind != models.EventLetThrough {
		return nil
	}
	return &e.Code
}

func (r *reading) refusals(found ...*models.RefusedCheckout) []*Refusal {
	refs := r.references()
	return mapped(found, func(refusal *models.RefusedCheckout) *Refusal {
		refs.note(refusal.CustomerID, 0, 0)
		refs.note(refusal.RelatedID, 0, 0)
		return &Refusal{refusal, refs}
	})
}

func (q Queries) refusalFilter(in RefusalFilter) store.RefusalFilter {
	filter := store.RefusalFilter{
		CustomerID: in.CustomerID,
		Reasons:    mapped(in.Reasons, func(reason checkout.Refusal) string { return string(reason) }),
	}
	if or(in.CouponsOnly, false) {
		filter.Reasons = append(filter.Reasons, "")
	}
	switch search := strings.TrimSpace(or(in.Search, "")); {
	case strings.Contains(search, "@"):
		filter.TypedID = new(q.Hasher.CustomerID(search))
	case search != "":
		filter.Reference = new(checkout.SpellReference(search))
	}
	return filter
}

func (q Queries) Refusals(
	ctx context.Context, in *RefusalFilter, first *int, after *string,
) (*RefusalConnection, error) {
	r, filter := read(ctx, q.App), q.refusalFilter(or(in, RefusalFilter{}))
	r.writeRefusals()
	fetch := func(below int64, limit int) ([]*Refusal, error) {
		found, err := r.view.Refusals(filter, below, limit)
		return r.refusals(found...), err
	}
	count := func() (int, error) { return r.view.CountRefusals(filter) }
	return pageByID("refusals", first, after, func(refusal *Refusal) int64 { return refusal.ID }, fetch, count)
}

func (q Queries) Refusal(ctx context.Context, reference string) (*Refusal, error) {
	r := read(ctx, q.App)
	r.writeRefusals()
	found, err := r.view.Refusals(store.RefusalFilter{Reference: new(checkout.SpellReference(reference))}, 0, 1)
	return one(r.refusals(found...), err)
}

func (m Mutations) LetThrough(ctx context.Context, reference string, reason *string) (*Refusal, error) {
	if err := m.Gate.WriteRefusals(ctx); err != nil {
		return nil, err
	}
	var refusal *models.RefusedCheckout
	err := m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
		refusal, err = checkout.LetThrough(c, reference, by, or(reason, ""))
		return err
	})
	if err != nil {
		return nil, err
	}
	return read(ctx, m.App).refusals(refusal)[0], nil
}

// catchUpOnRefusals lets a reader see this replica's latest refusals. One who cannot, as on a full disk, still reads.
func catchUpOnRefusals(ctx context.Context, gate *checkout.Gate) {
	const patience = 2 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_ = gate.WriteRefusals(ctx) // its job tries again, and reports a failure
}
