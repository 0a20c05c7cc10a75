package api

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/rings"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

type LinkedAccount struct {
	Customer  *Customer
	Dismissal *models.Decision
	link      models.Link
	refs      *references
}

func (l *LinkedAccount) Via() []models.FingerprintKind { return l.link.Via().Names() }
func (l *LinkedAccount) Dismissed() bool               { return l.Dismissal != nil }

func (l *LinkedAccount) Evidence() []LinkEvidence {
	return mapped(l.link.Evidence, func(e models.Evidence) LinkEvidence {
		return LinkEvidence{e.Value.String(), e.Kinds.Names(), e.OrderID, e.LinkedOrderID, e.Since, l.refs}
	})
}

func (l *LinkedAccount) Since() (time.Time, error) {
	return withScorer(l.Customer.set.scorer, func(scorer *engine.Scorer) time.Time {
		return scorer.LinkedSince(l.link.Evidence)
	})
}

type LinkEvidence struct {
	Fingerprint            string
	Kinds                  []models.FingerprintKind
	OrderID, LinkedOrderID int64
	Since                  time.Time
	refs                   *references
}

func (e LinkEvidence) Order() (*Order, error)       { return e.refs.order(e.OrderID) }
func (e LinkEvidence) LinkedOrder() (*Order, error) { return e.refs.order(e.LinkedOrderID) }

func (s *customerSet) loadLinks() (map[string][]*LinkedAccount, error) {
	links, err := s.view.Links(s.ids)
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, own := range links {
		ids = append(ids, mapped(own, func(link models.Link) string { return link.LinkedID })...)
	}
	farEnds, err := s.customerSet(ids)
	refs := s.references()
	accounts := make(map[string][]*LinkedAccount, len(links))
	for id, own := range links {
		accounts[id] = refs.linkedAccounts(own, farEnds)
	}
	return accounts, err
}

// linkedAccounts wraps some links, the lowest score first.
func (refs *references) linkedAccounts(links []models.Link, farEnds *customerSet) (accounts []*LinkedAccount) {
	for _, link := range links {
		if customer := farEnds.customers[link.LinkedID]; customer != nil {
			accounts = append(accounts, &LinkedAccount{customer, link.Dismissal, link, refs})
		}
		for _, evidence := range link.Evidence {
			refs.orderIDs = append(refs.orderIDs, evidence.OrderID, evidence.LinkedOrderID)
		}
	}
	slices.SortFunc(accounts, func(a, b *LinkedAccount) int {
		byEmail := cmp.Compare(a.Customer.model.Email, b.Customer.model.Email)
		return cmp.Or(cmp.Compare(a.Customer.Score(), b.Customer.Score()), byEmail)
	})
	return accounts
}

func (c *Customer) LinkedAccounts(includeDismissed *bool) ([]*LinkedAccount, error) {
	links, err := c.set.links()
	if or(includeDismissed, false) {
		return links[c.ID()], err
	}
	return slices.DeleteFunc(slices.Clone(links[c.ID()]), (*LinkedAccount).Dismissed), err
}

func (m Mutations) DismissLink(ctx context.Context, id, linkedID string, reason *string) (*Customer, error) {
	return one(m.changeCustomers(ctx, []string{id}, func(c *ledger.Change, by models.Actor) error {
		return c.SetDismissed(id, linkedID, true, by, or(reason, ""))
	}))
}

func (m Mutations) RestoreLink(ctx context.Context, id, linkedID string) (*Customer, error) {
	return one(m.changeCustomers(ctx, []string{id}, func(c *ledger.Change, by models.Actor) error {
		return c.SetDismissed(id, linkedID, false, by, "")
	}))
}

const (
	deepestGraph = 6
	largestGraph = 500
	membersShown = 200
)

type LinkGraph struct {
	Nodes     []*Customer
	Edges     []LinkEdge
	Truncated bool
}

type LinkEdge struct {
	Source, Target string
	Via            []models.FingerprintKind
}

func (c *Customer) LinkGraph(depth, maxNodes *int) (*LinkGraph, error) {
	steps, most := or(depth, 2), or(maxNodes, membersShown)
	if err := within("depth", steps, 0, deepestGraph); err != nil {
		return nil, err
	}
	if err := within("maxNodes", most, 1, largestGraph); err != nil {
		return nil, err
	}
	graph, err := rings.Walk(c.set.view, c.ID(), steps, most)
	if err != nil {
		return nil, err
	}
	nodes, err := c.set.reading.customers(graph.IDs...)
	edges := mapped(graph.Links, func(link models.Link) LinkEdge {
		return LinkEdge{link.CustomerID, link.LinkedID, link.Via().Names()}
	})
	return &LinkGraph{nodes, edges, graph.Truncated}, err
}

type Ring struct {
	*rings.Ring
	members func() (*customerSet, error)
}

func (r *Ring) shownIDs() []string { return r.MemberIDs[:min(r.Size(), membersShown)] }

func (r *Ring) Members() ([]*Customer, error) { return pickLater(r.members, r.shownIDs()...) }

func (q Queries) Rings(ctx context.Context, minSize, first *int, after *string) (*RingConnection, error) {
	page, err := newPager("rings", 3, first, after)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	found, err := rings.Rings(r.view)
	found = slices.DeleteFunc(found, func(ring *rings.Ring) bool { return ring.Size() < or(minSize, 0) })
	rings := cut(page, mapped(found, func(ring *rings.Ring) *Ring { return &Ring{Ring: ring} }),
		func(ring *Ring) place { return place{Rank: ring.Rank(), ID: ring.ID} })
	members := r.laterSet(slices.Concat(mapped(rings.Nodes, (*Ring).shownIDs)...))
	for _, ring := range rings.Nodes {
		ring.members = members
	}
	return rings, err
}
