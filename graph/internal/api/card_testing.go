package api

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

type (
	AttackMark   string
	ActivitySpan string
)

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
func (a *ShopAttack) ClosedBy() *string      { return optional(a.attack.ClosedBy) }
func (a *ShopAttack) Counts() CheckoutCounts { return a.attack.Counts }

var attackMarks = map[watch.Kind]AttackMark{
	watch.Goods: "BASKET", watch.Price: "LOW_TOTAL", watch.Address: "ADDRESS", watch.Phone: "PHONE",
	watch.Mailbox: "EMAIL", watch.IP: "IP",
}

func (a *ShopAttack) Marks() []AttackMark {
	return mapped(a.attack.Signatures.Kinds(), func(kind watch.Kind) AttackMark { return attackMarks[kind] })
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

type AttackProduct = cardtesting.Product

func (a *ShopAttack) Products() ([]AttackProduct, error) {
	scorer, err := a.reading.scorer()
	if err != nil {
		return nil, err
	}
	return a.reading.app.CardTesting.Products(a.reading.view, scorer, a.attack)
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

func (m Mutations) CloseShopAttack(ctx context.Context) (bool, error) {
	return m.CardTesting.CloseAttack(ctx, auth.ActorOf(ctx))
}

func (m Mutations) UndoDismissShopAttack(ctx context.Context, id string) (*ShopAttack, error) {
	queries := Queries(m)
	attack, err := queries.ShopAttack(ctx, &id)
	switch {
	case err != nil:
		return nil, err
	case attack == nil:
		return nil, models.Errorf(models.CodeNotFound, "id", "no attack on the shop has the id %.20q", id)
	case attack.DismissedBy() == nil:
		return attack, nil
	}
	undone, err := m.CardTesting.UndoDismissal(ctx, models.Fingerprint(attack.attack.NoticedAt), auth.ActorOf(ctx))
	if err != nil {
		return nil, err
	}
	if !undone {
		return nil, models.Errorf(models.CodeConflict, "id", "this false alarm is too old to be undone")
	}
	return queries.ShopAttack(ctx, &id)
}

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

type Device struct {
	Taint     *models.Decision
	value     models.Fingerprint
	scorer    func() (*engine.Scorer, error)
	users     func() (map[models.Fingerprint][]*Customer, error)
	overrides func() ([]*models.DeviceOverride, error)
}

type DeviceInput struct{ ID, IP, UserAgent *string }

func (d *Device) ID() string    { return d.value.String() }
func (d *Device) Tainted() bool { return d.Taint != nil }

func (d *Device) TaintEnds() (*time.Time, error) {
	return withScorer(d.scorer, func(scorer *engine.Scorer) *time.Time {
		return optional(cardtesting.TaintEnds(d.Taint, scorer.Settings()))
	})
}

func (d *Device) Customers() ([]*Customer, error) { return lookUp(d.users, d.value) }

func (d *Device) Override() (*DeviceOverride, error) {
	all, err := d.overrides()
	i := slices.IndexFunc(all, func(o *models.DeviceOverride) bool { return o.Device == d.value })
	if err != nil || i < 0 {
		return nil, err
	}
	return &DeviceOverride{all[i], d}, nil
}

// devices loads devices as one set.
func (r *reading) devices(values []models.Fingerprint) (map[models.Fingerprint]*Device, error) {
	users := r.usersOf(values, membersShown-1)
	overrides := sync.OnceValues(r.view.DeviceOverrides)
	taints, err := r.view.DeviceFlags(values)
	devices := make(map[models.Fingerprint]*Device, len(values))
	for _, value := range values {
		devices[value] = &Device{
			Taint: taints[value], value: value, scorer: r.scorer, users: users, overrides: overrides,
		}
	}
	delete(devices, 0)
	return devices, err
}

func (c *Customer) deviceValues() (values []models.Fingerprint) {
	for _, holding := range c.model.Holdings {
		if holding.Kinds == models.KindDevice {
			values = append(values, holding.Value)
		}
	}
	return values
}

func (s *customerSet) loadDevices() (map[models.Fingerprint]*Device, error) {
	return s.reading.devices(slices.Concat(mapped(s.pick(s.ids), (*Customer).deviceValues)...))
}

func (c *Customer) Devices() ([]*Device, error) {
	devices, err := c.set.devices()
	return mapped(c.deviceValues(), func(value models.Fingerprint) *Device { return devices[value] }), err
}

func (q Queries) TaintedDevices(ctx context.Context, first *int, after *string) (*DeviceConnection, error) {
	page, err := newPager("taintedDevices", 1, first, after)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	values, err := r.view.FlaggedDevices(optional(models.Fingerprint(page.below())), page.limit())
	if err != nil {
		return nil, err
	}
	devices, err := r.devices(values)
	return connect(page, mapped(values, func(value models.Fingerprint) *Device { return devices[value] }),
		func(d *Device) place { return ranked(int64(d.value)) }, nil), err
}

func (m Mutations) TaintDevice(ctx context.Context, device DeviceInput, reason *string) (*Device, error) {
	return m.changeDevice(ctx, device, func(c *ledger.Change, value models.Fingerprint, by models.Actor) error {
		return c.SetDeviceFlagged(value, true, by, or(reason, ""))
	})
}

func (m Mutations) ClearDevice(ctx context.Context, device DeviceInput) (*Device, error) {
	return m.changeDevice(ctx, device, func(c *ledger.Change, value models.Fingerprint, by models.Actor) error {
		return c.SetDeviceFlagged(value, false, by, "")
	})
}

func (m Mutations) changeDevice(
	ctx context.Context, device DeviceInput, work func(*ledger.Change, models.Fingerprint, models.Actor) error,
) (*Device, error) {
	value, err := m.identify(device)
	if err != nil {
		return nil, err
	}
	if err := m.change(ctx, func(c *ledger.Change, by models.Actor) error { return work(c, value, by) }); err != nil {
		return nil, err
	}
	devices, err := read(ctx, m.App).devices([]models.Fingerprint{value})
	return devices[value], err
}

func (m Mutations) identify(device DeviceInput) (models.Fingerprint, error) {
	switch {
	case device.ID != nil && device.IP == nil && device.UserAgent == nil:
		if value, valid := models.ParseFingerprint(*device.ID); valid {
			return value, nil
		}
		return 0, models.Invalid("device.id", "is not a device's id, which has 16 hexadecimal digits")
	case device.ID == nil && device.IP != nil && device.UserAgent != nil:
		if value := m.Hasher.Device(*device.IP, *device.UserAgent); value != 0 {
			return value, nil
		}
		return 0, models.Invalid("device.ip", "is not an IP address")
	}
	return 0, models.Invalid("device", "needs either id, or both ip and userAgent")
}
