package api

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// DefaultPageSize is used where a client sends null for first.
const DefaultPageSize = 50

// Connection is a page of a list.
type Connection[T any] struct {
	Edges    []Edge[T]
	Nodes    []T
	PageInfo PageInfo
	count    func() (int, error)
}

// TotalCount is counted only if it is asked for.
func (c *Connection[T]) TotalCount() (int, error) { return c.count() }

type Edge[T any] struct {
	Cursor string
	Node   T
}

type PageInfo struct {
	HasNextPage, HasPreviousPage bool
	StartCursor, EndCursor       *string
}

// place is what a cursor holds: the sort key of an entry, so that paging skips and repeats nothing when other
// entries come and go.
type place struct {
	List string  `json:"l"`
	Rank []int64 `json:"r"`
	ID   string  `json:"i,omitempty"`
}

func (p place) compare(other place) int {
	return cmp.Or(slices.Compare(p.Rank, other.Rank), cmp.Compare(p.ID, other.ID))
}

// pager is a request for a page. The guard has checked the size.
type pager struct {
	list  string
	size  int
	after *place
}

// newPager reads the arguments. ranks is the length of the Rank of a place in this list.
func newPager(list string, ranks int, first *int, after *string) (pager, error) {
	p := pager{list: list, size: or(first, DefaultPageSize)}
	if or(after, "") == "" {
		return p, nil
	}
	text, err := base64.RawURLEncoding.DecodeString(*after)
	if err != nil || json.Unmarshal(text, &p.after) != nil || p.after == nil || p.after.List != list ||
		len(p.after.Rank) != ranks {
		return p, models.Invalid("after",
			"is not a cursor of this list in this order: pass the endCursor of the page before")
	}
	return p, nil
}

// limit is how many entries to fetch: one more than the page, to learn whether another follows.
func (p pager) limit() int { return p.size + 1 }

// below returns the cursor of a list that goes by falling ids, or 0 for the first page.
func (p pager) below() int64 {
	if p.after == nil {
		return 0
	}
	return p.after.Rank[0]
}

// connect makes a page of entries that were fetched up to the pager's limit.
func connect[T any](p pager, entries []T, placeOf func(T) place, count func() (int, error)) *Connection[T] {
	c := &Connection[T]{Nodes: entries[:min(len(entries), p.size)], count: count}
	c.PageInfo = PageInfo{HasNextPage: len(entries) > p.size, HasPreviousPage: p.after != nil}
	c.Edges = mapped(c.Nodes, func(node T) Edge[T] {
		at := placeOf(node)
		at.List = p.list
		text, _ := json.Marshal(at)
		return Edge[T]{base64.RawURLEncoding.EncodeToString(text), node}
	})
	if len(c.Edges) > 0 {
		c.PageInfo.StartCursor, c.PageInfo.EndCursor = &c.Edges[0].Cursor, &c.Edges[len(c.Edges)-1].Cursor
	}
	return c
}

// cut makes a page of a list that is in memory, sorted by its places.
func cut[T any](p pager, all []T, placeOf func(T) place) *Connection[T] {
	start := 0
	if p.after != nil {
		var found bool
		compare := func(entry T, at place) int { return placeOf(entry).compare(at) }
		start, found = slices.BinarySearchFunc(all, *p.after, compare)
		if found {
			start++
		}
	}
	return connect(p, all[start:min(len(all), start+p.limit())], placeOf, func() (int, error) { return len(all), nil })
}

func sortByPlace[T any](entries []T, placeOf func(T) place) []T {
	slices.SortFunc(entries, func(a, b T) int { return placeOf(a).compare(placeOf(b)) })
	return entries
}

func ranked(rank ...int64) place { return place{Rank: rank} }

// The schema's names for the pages of each type.
type (
	CustomerConnection     = Connection[*Customer]
	CustomerEdge           = Edge[*Customer]
	OrderConnection        = Connection[*Order]
	OrderEdge              = Edge[*Order]
	RefundConnection       = Connection[*Refund]
	RefundEdge             = Edge[*Refund]
	EventConnection        = Connection[*Event]
	EventEdge              = Edge[*Event]
	ScoreChangeConnection  = Connection[*ScoreChange]
	ScoreChangeEdge        = Edge[*ScoreChange]
	RingConnection         = Connection[*Ring]
	RingEdge               = Edge[*Ring]
	DeviceConnection       = Connection[*Device]
	DeviceEdge             = Edge[*Device]
	EvaluationConnection   = Connection[*Evaluation]
	EvaluationEdge         = Edge[*Evaluation]
	HoldConnection         = Connection[*Hold]
	HoldEdge               = Edge[*Hold]
	AlertConnection        = Connection[*Alert]
	AlertEdge              = Edge[*Alert]
	DeliveryConnection     = Connection[*Delivery]
	DeliveryEdge           = Edge[*Delivery]
	AttackConnection       = Connection[*Attack]
	AttackEdge             = Edge[*Attack]
	ReportConnection       = Connection[*models.Report]
	ReportEdge             = Edge[*models.Report]
	AuditEntryConnection   = Connection[models.AuditEntry]
	AuditEntryEdge         = Edge[models.AuditEntry]
	BlockConnection        = Connection[*Block]
	BlockEdge              = Edge[*Block]
	QueuedActionConnection = Connection[*QueuedAction]
	QueuedActionEdge       = Edge[*QueuedAction]
	RefusalConnection      = Connection[*Refusal]
	RefusalEdge            = Edge[*Refusal]
	UndoEntryConnection    = Connection[*UndoEntry]
	UndoEntryEdge          = Edge[*UndoEntry]
)
