package api

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The schema's types of these names.
type (
	CheckoutCounts = watch.Counts
	AttackMark     string
	ActivitySpan   string
)

// ShopAttack is the schema's ShopAttack.
type ShopAttack struct {
	attack  watch.Attack
	reading *reading
}

func (a *ShopAttack) ID() string             { return models.Fingerprint(a.attack.NoticedAt).String() }
func (a *ShopAttack) BeganAt() time.Time     { return time.UnixMilli(a.attack.BeganAt) }
func (a *ShopAttack) NoticedAt() time.Time   { return time.UnixMilli(a.attack.NoticedAt) }
func (a *ShopAttack) EndsAt() time.Time      { return time.UnixMilli(a.attack.EndsAt()) }
func (a *ShopAttack) Active() bool           { return a.attack.EndedAt == 0 }
func (a *ShopAttack) DismissedBy() *string   { return optional(a.attack.DismissedBy) }
func (a *ShopAttack) Counts() CheckoutCounts { return a.attack.Counts }

var markNames = map[watch.Kind]AttackMark{
	watch.Goods: "BASKET", watch.Price: "LOW_TOTAL", watch.Address: "ADDRESS", watch.Phone: "PHONE",
	watch.Mailbox: "EMAIL", watch.IP: "IP",
}

func (a *ShopAttack) Marks() []AttackMark {
	return mapped(a.attack.Signatures.Kinds(), func(kind watch.Kind) AttackMark { return markNames[kind] })
}

func (a *ShopAttack) Payments(first *int) ([]*Order, error) {
	scorer, err := a.reading.scorer()
	if err != nil {
		return nil, err
	}
	paid, err := a.reading.app.CardTesting.Payments(a.reading.view, scorer, a.attack, or(first, DefaultPageSize))
	if err != nil {
		return nil, err
	}
	return a.reading.orders(paid, nil)
}

func (c *Customer) CardTester() bool { return c.model.CardTester() }

func (q Queries) ShopAttack(ctx context.Context, id *string) (*ShopAttack, error) {
	attacks, err := q.ShopAttacks(ctx, new(math.MaxInt))
	for _, attack := range attacks {
		if (id == nil && attack.Active()) || (id != nil && attack.ID() == *id) {
			return attack, nil
		}
	}
	return nil, err
}

func (q Queries) ShopAttacks(ctx context.Context, first *int) ([]*ShopAttack, error) {
	w, err := q.CardTesting.Watch(ctx)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	attacks := mapped(w.Attacks, func(attack watch.Attack) *ShopAttack { return &ShopAttack{attack, r} })
	slices.Reverse(attacks)
	return attacks[:min(len(attacks), or(first, DefaultPageSize))], nil
}

func (m Mutations) DismissShopAttack(ctx context.Context) (bool, error) {
	return m.CardTesting.Dismiss(ctx, auth.ActorOf(ctx))
}

// CheckoutPeriod is the schema's CheckoutPeriod.
type CheckoutPeriod struct {
	At     time.Time
	Counts CheckoutCounts
}

var activitySpans = map[ActivitySpan]struct {
	length time.Duration
	count  int
}{"HOUR": {time.Minute, 60}, "DAY": {time.Hour, 24}, "WEEK": {4 * time.Hour, 42}}

func (q Queries) CheckoutActivity(ctx context.Context, span *ActivitySpan) ([]*CheckoutPeriod, error) {
	w, err := q.CardTesting.Watch(ctx)
	if err != nil {
		return nil, err
	}
	periods := activitySpans[or(span, "HOUR")]
	return mapped(w.Periods(q.Ledger.Clock.Now(), periods.length, periods.count), func(p watch.Period) *CheckoutPeriod {
		return &CheckoutPeriod{time.UnixMilli(p.Start), p.Counts}
	}), nil
}
