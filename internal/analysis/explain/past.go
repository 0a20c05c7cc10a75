package explain

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const ordersPerBatch = 3000

// labelEventKinds are the merchant's decisions that a replay takes from the record.
var labelEventKinds = []models.EventKind{
	models.EventBlocked, models.EventUnblocked, models.EventAllowlisted, models.EventAllowlistRemoved,
	models.EventFlagged, models.EventUnflagged, models.EventTagAdded, models.EventTagRemoved,
}

// Past is what it takes to replay some customers up to a moment.
type Past struct {
	Orders map[string][]*models.Order // their neighbours' too

	scorer    *engine.Scorer
	until     time.Time
	links     map[string][]models.Link
	marks     map[string][]models.Event
	standings map[string][]engine.NeighbourChange
}

// LoadPast reads some customers' past. withMarks adds the merchant's recorded decisions about them and their neighbours.
func LoadPast(view store.View, scorer *engine.Scorer, ids []string, until time.Time, withMarks bool) (p *Past, err error) {
	p = &Past{scorer: scorer, until: until, standings: map[string][]engine.NeighbourChange{}}
	if p.links, err = view.Links(ids); err != nil {
		return p, err
	}
	everybody := slices.Clone(ids)
	for _, links := range p.links {
		for _, link := range links {
			everybody = append(everybody, link.LinkedID)
		}
	}
	if p.Orders, err = view.OrdersOf(everybody); err == nil && withMarks {
		p.marks, err = view.EventsOf(everybody, labelEventKinds...)
	}
	return p, err
}

// Replay walks through one customer's past.
func (p *Past) Replay(id string) iter.Seq[engine.Step] {
	past := engine.Past{Orders: p.Orders[id], Marks: p.marks[id]}
	var coupons []models.CouponUse
	if len(p.links[id]) > 0 {
		coupons = p.scorer.CouponUses(past.Orders)
	}
	for _, link := range p.links[id] {
		other := link.LinkedID
		changes := p.standingsOf(other)
		if use := engine.ReusedCoupon(coupons, p.scorer.CouponUses(p.Orders[other])); use != nil {
			reuse := engine.NeighbourChange{At: use.At, Delta: models.Neighbours{EarlierCoupons: 1}}
			changes = append(slices.Clone(changes), reuse)
		}
		past.Neighbours = append(past.Neighbours, p.scorer.NeighbourHistory(link, changes)...)
	}
	return p.scorer.Replay(past, p.until)
}

func (p *Past) standingsOf(id string) []engine.NeighbourChange {
	if _, known := p.standings[id]; !known {
		p.standings[id] = p.scorer.Standings(engine.Past{Orders: p.Orders[id], Marks: p.marks[id]}, p.until)
	}
	return p.standings[id]
}

// EachBatch goes through all customers who have orders, a bounded number of orders at a time. It calls work from
// several goroutines at once.
func EachBatch(ctx context.Context, view store.View, work func(ids []string) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for after := ""; ctx.Err() == nil; {
		ids, _, err := view.CustomersWithOrders(after, ordersPerBatch)
		if err != nil || len(ids) == 0 {
			return cmp.Or(group.Wait(), err)
		}
		after = ids[len(ids)-1]
		group.Go(func() error { return work(ids) })
	}
	return cmp.Or(group.Wait(), ctx.Err())
}
