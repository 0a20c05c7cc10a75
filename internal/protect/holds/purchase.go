package holds

import (
	"context"
	"errors"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	errNoKey = errors.New("Goodfaith has no REST key for the shop")
	errGone  = errors.New("the order that was judged is no longer in the shop")
)

// purchase is an order with its parts, of which the database and the REST API have just been found to agree.
// It is the only way to change an order.
type purchase struct {
	queue   *Queue
	scorer  *engine.Scorer
	order   *models.Order
	members []*member
	// unreadable is set if the database could not be read, so that order is as the last poll left it.
	unreadable error
	// outdated is set once another request has gone out since the members were read.
	outdated bool
}

// open reads a job's order afresh. If the REST API has another in its place, all changes to orders are stopped.
func (d *Queue) open(ctx context.Context, job *models.Job) (*purchase, error) {
	if d.CurrentREST() == nil {
		return nil, errNoKey
	}
	p := &purchase{queue: d, order: &models.Order{ID: job.OrderID}}
	err := p.read(ctx, job)
	if _, differs := errors.AsType[*rest.OtherShopError](err); differs {
		err = p.read(ctx, job) // somebody may have edited it between the two reads
	}
	other, differs := errors.AsType[*rest.OtherShopError](err)
	switch {
	case !differs:
		return p, err
	case p.unreadable != nil:
		return nil, p.unreadable
	}
	if err := d.stop(ctx, other); err != nil {
		return nil, err
	}
	return nil, other
}

func (p *purchase) read(ctx context.Context, job *models.Job) error {
	if err := p.readStored(ctx); err != nil {
		return err
	}
	if !wasJudged(p.order, job) {
		return errGone
	}
	members, err := membersOf(p.queue.ledger.Store.View(ctx), p.scorer, p.order)
	if err != nil {
		return err
	}
	p.members = members
	for _, m := range members {
		if m.Order, err = p.queue.comparison().Order(ctx, m.stored); err != nil {
			return err
		}
	}
	return nil
}

func (p *purchase) readStored(ctx context.Context) error {
	view, ids := p.queue.ledger.Store.View(ctx), []int64{p.order.ID}
	p.unreadable = p.queue.reread(ctx, ids)
	orders, err := view.Orders(ids)
	if err != nil {
		return err
	}
	order := orders[p.order.ID]
	if order == nil {
		return errGone
	}
	if len(order.Parts) > 0 && p.unreadable == nil {
		p.unreadable = p.queue.reread(ctx, order.Parts)
	}
	p.order = order
	p.scorer, err = ledger.Scorer(view)
	return err
}

// wasJudged tells the order that a job was made for from one that has its id in another copy of the database.
func wasJudged(order *models.Order, job *models.Job) bool {
	if job.Grounds != nil && job.Grounds.OrderKey != 0 && order.Key != 0 {
		return job.Grounds.OrderKey == order.Key
	}
	return job.CustomerID == "" || order.CustomerID == "" || job.CustomerID == order.CustomerID
}

// root is the order itself, which has the payment.
func (p *purchase) root() *member { return p.members[len(p.members)-1] }

func (p *purchase) any(is func(*member) bool) bool { return slices.ContainsFunc(p.members, is) }

// change writes a status and a mark to each member that needs it. WooCommerce has no conditional update, so no other
// request comes between a member's read and its write.
func (p *purchase) change(
	ctx context.Context, needs func(*member) bool, to func(*member) (string, rest.HoldMeta),
) (err error) {
	for _, m := range p.members {
		if needs(m) && p.outdated {
			if m.Order, err = p.queue.comparison().Order(ctx, m.stored); err != nil {
				return err
			}
		}
		if !needs(m) {
			continue
		}
		status, mark := to(m)
		p.outdated = true
		if m.Order, err = p.queue.CurrentREST().SetStatus(ctx, m.stored.ID, status, mark); err != nil {
			return err
		}
	}
	return nil
}

func (p *purchase) notes(ctx context.Context) (rest.Notes, error) {
	p.outdated = true
	return p.queue.CurrentREST().Notes(ctx, p.order.ID)
}
