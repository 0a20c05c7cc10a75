package holds

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	errNoKey = errors.New("Goodfaith has no REST key for the shop")
	errGone  = errors.New("the order that was judged is no longer in the shop")
)

// purchase is an order with its parts, on which the shop's database and the REST API have just agreed. Every change to
// an order goes through it.
type purchase struct {
	queue   *Queue
	scorer  *engine.Scorer
	order   *models.Order
	members []*member
	// unreadable is set if the shop's database could not be read. order is then as the last poll left it.
	unreadable error
	// outdated is set once another request has gone out since the members were read.
	outdated bool
}

// open reads a job's order again. If the REST API has a different order under its id, all changes to orders stop.
func (q *Queue) open(ctx context.Context, job *models.Job) (*purchase, error) {
	if q.CurrentREST() == nil {
		return nil, errNoKey
	}
	p := &purchase{queue: q, order: &models.Order{ID: job.OrderID}}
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
	if err := q.stop(ctx, other); err != nil {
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
	view := p.queue.ledger.Store.View(ctx)
	p.unreadable = p.queue.reread(ctx, []int64{p.order.ID})
	order, err := view.Order(p.order.ID)
	if err != nil {
		return err
	}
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

// wasJudged reports whether an order is the one that a job was made for, and not one with the same id in a copy of the
// shop.
func wasJudged(order *models.Order, job *models.Job) bool {
	if job.Grounds != nil && job.Grounds.OrderKey != 0 && order.Key != 0 {
		return job.Grounds.OrderKey == order.Key
	}
	return job.CustomerID == "" || order.CustomerID == "" || job.CustomerID == order.CustomerID
}

// root is the order itself, which has the payment.
func (p *purchase) root() *member { return p.members[len(p.members)-1] }

func (p *purchase) any(is func(*member) bool) bool { return slices.ContainsFunc(p.members, is) }

// change writes a status and hold meta to each member that needs it. WooCommerce has no conditional update, so each
// member is read again just before its write if any other request has gone out.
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
		status, meta := to(m)
		p.outdated = true
		if m.Order, err = p.queue.CurrentREST().SetStatus(ctx, m.stored.ID, status, meta); err != nil {
			return err
		}
	}
	return nil
}

func (p *purchase) notes(ctx context.Context) (rest.Notes, error) {
	p.outdated = true
	return p.queue.CurrentREST().Notes(ctx, p.order.ID)
}

// member is one of the shop's orders that make up a purchase. Most purchases have only one.
type member struct {
	stored *models.Order
	scorer *engine.Scorer
	// Order has only the stored status and hold meta until the REST API has been asked.
	rest.Order
}

// membersOf lists an order's parts, and then the order. Changes go in that sequence, since a marketplace plugin copies
// a parent's status to its children, which would then lack our hold meta.
func membersOf(view store.View, scorer *engine.Scorer, order *models.Order) ([]*member, error) {
	parts, err := view.Orders(order.Parts)
	return membersAmong(parts, scorer, order), err
}

func membersAmong(orders map[int64]*models.Order, scorer *engine.Scorer, order *models.Order) []*member {
	var members []*member
	for _, id := range order.Parts {
		if part := orders[id]; part != nil {
			members = append(members, storedMember(scorer, part))
		}
	}
	return append(members, storedMember(scorer, order))
}

func storedMember(scorer *engine.Scorer, stored *models.Order) *member {
	meta := rest.HoldMeta{Text: stored.Traces.HoldMeta, HeldFrom: stored.Traces.HeldFrom}
	return &member{stored, scorer, rest.Order{ID: stored.ID, Status: stored.Status, HoldMeta: meta}}
}

func (m *member) onHold() bool { return m.Status == models.StatusOnHold }

func (m *member) means(meaning models.Meaning) bool {
	return m.Live() && m.scorer.StatusMeaning(m.Status) == meaning
}

// fulfilled is false for the parent of a split order, since its date is only that of the first part.
func (m *member) fulfilled() bool {
	return len(m.stored.Parts) == 0 && !m.stored.Traces.FulfilledAt.IsZero()
}

// ready reports whether the order is paid and about to be shipped.
func (m *member) ready() bool { return !m.onHold() && m.means(models.MeaningPaid) && !m.fulfilled() }

// waiting reports whether the order may yet become ready.
func (m *member) waiting() bool { return m.onHold() || m.means(models.MeaningUnpaid) }

func (m *member) shipped() bool {
	return m.means(models.MeaningSent) || (m.fulfilled() && (m.onHold() || m.means(models.MeaningPaid)))
}

func (m *member) stoppable() bool { return !m.shipped() && (m.ready() || m.waiting()) }

// authorised reports whether the gateway has put the order on hold until its payment is captured.
func (m *member) authorised() bool { return m.onHold() && m.stored.Traces.Uncaptured }

// holdable is false for an unpaid order: holding it would reduce stock, mail the shopper and make it unpayable.
func (m *member) holdable() bool { return m.ready() || m.authorised() }

// hasMetaOf reports whether the order has this hold's meta, which shows that the hold has reached it.
func (m *member) hasMetaOf(hold *models.Hold) bool {
	return strings.HasPrefix(m.HoldMeta.Text, hold.Token)
}

func (m *member) heldBy(hold *models.Hold) bool {
	return m.onHold() && m.hasMetaOf(hold) && (!m.released() || hold.PutBack)
}

func releasedMeta(hold *models.Hold) string { return hold.Token + releasedSuffix }

func statusesOf(members []*member) string {
	var text strings.Builder
	for _, m := range members {
		fmt.Fprintln(&text, m.stored.ID, m.Status, m.fulfilled())
	}
	return text.String()
}

// numbersOf names the members of which something is true.
func numbersOf(members []*member, which func(*member) bool) string {
	var numbers []string
	for _, m := range members {
		if which(m) {
			numbers = append(numbers, m.stored.Number())
		}
	}
	slices.Sort(numbers)
	return strings.Join(numbers, ", ")
}
