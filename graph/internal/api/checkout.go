package api

import (
	"context"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type CheckoutDecision struct {
	Allowed           bool
	RetryAfterSeconds *int
	Reason            *checkout.Refusal
	RefusedCoupons    []string
	WithheldGateways  []string
	Challenge         *Challenge
	Reference         *string
}

func answer(d checkout.Decision, err error) (*CheckoutDecision, error) {
	return &CheckoutDecision{
		Allowed:           d.Allowed,
		RetryAfterSeconds: optional(int(math.Ceil(d.RetryAfter.Seconds()))),
		Reason:            optional(d.Refusal),
		RefusedCoupons:    d.RefusedCoupons,
		WithheldGateways:  d.WithheldGateways,
		Challenge:         d.Challenge,
		Reference:         optional(d.Reference),
	}, err
}

func (m Mutations) CheckCheckout(ctx context.Context, input checkout.Shopper) (*CheckoutDecision, error) {
	return answer(m.Gate.Check(ctx, input))
}

func (m Mutations) RecordDecline(ctx context.Context, input checkout.Shopper) (*CheckoutDecision, error) {
	return answer(m.Gate.Decline(ctx, input))
}

func (q Queries) HiddenGateways(ctx context.Context, email *string) ([]string, error) {
	return q.Gate.HiddenGateways(ctx, or(email, ""))
}

type Attack struct {
	*models.Attack
	eventID int64
	devices func() (map[models.Fingerprint]*Device, error)
}

func (a *Attack) SubjectID() string { return a.Subject.String() }

func (a *Attack) Device() (*Device, error) {
	if a.Scope != models.ScopeDevice {
		return nil, nil
	}
	return lookUp(a.devices, a.Subject)
}

func (r *reading) withDevices(attacks []*Attack) []*Attack {
	devices := sync.OnceValues(func() (map[models.Fingerprint]*Device, error) {
		return r.devices(mapped(attacks, func(a *Attack) models.Fingerprint { return a.Subject }))
	})
	for _, attack := range attacks {
		attack.devices = devices
	}
	return attacks
}

func (q Queries) Lockouts(ctx context.Context, first *int) ([]*Attack, error) {
	counters, err := q.CardTesting.Lockouts(ctx, or(first, DefaultPageSize))
	attacks := mapped(counters, func(c *store.Counter) *Attack { return &Attack{Attack: c.Attack} })
	return read(ctx, q.App).withDevices(attacks), err
}

func (q Queries) Attacks(ctx context.Context, first *int, after *string) (*AttackConnection, error) {
	r, filter := read(ctx, q.App), store.EventFilter{Kinds: []models.EventKind{models.EventCardTestingAttack}}
	fetch := func(below int64, limit int) ([]*Attack, error) {
		events, err := r.view.Events(filter, below, limit)
		attacks := mapped(events, func(e models.Event) *Attack { return &Attack{Attack: e.Attack, eventID: e.ID} })
		return r.withDevices(attacks), err
	}
	count := func() (int, error) { return r.view.CountEvents(filter) }
	return pageByID("attacks", first, after, func(a *Attack) int64 { return a.eventID }, fetch, count)
}

func (m Mutations) ClearLockout(ctx context.Context, id string) (bool, error) {
	subject, valid := models.ParseFingerprint(id)
	if !valid {
		return false, models.Invalid("id", "is not a lockout's subjectId, which has 16 hexadecimal digits")
	}
	return m.CardTesting.Clear(ctx, subject, auth.ActorOf(ctx))
}

type DeviceOverride struct {
	*models.DeviceOverride
	Device *Device
}

type DeviceOverrideInput struct {
	Exempt                           *bool
	Declines, Attempts, SlowDeclines *int
}

func (q Queries) DeviceOverrides(ctx context.Context) ([]*DeviceOverride, error) {
	r := read(ctx, q.App)
	overrides, err := r.view.DeviceOverrides()
	if err != nil {
		return nil, err
	}
	devices, err := r.devices(mapped(overrides, func(o *models.DeviceOverride) models.Fingerprint { return o.Device }))
	describe := func(o *models.DeviceOverride) *DeviceOverride { return &DeviceOverride{o, devices[o.Device]} }
	return mapped(overrides, describe), err
}

func (m Mutations) OverrideDevice(ctx context.Context, device DeviceInput, in *DeviceOverrideInput) (*Device, error) {
	return m.changeDevice(ctx, device, func(c *ledger.Change, value models.Fingerprint, by models.Actor) error {
		if in == nil {
			return cardtesting.SetOverride(c, value, nil, by)
		}
		names := []string{"override.declines", "override.attempts", "override.slowDeclines"}
		for i, limit := range []*int{in.Declines, in.Attempts, in.SlowDeclines} {
			if err := within(names[i], or(limit, 1), 1, 1000); err != nil {
				return err
			}
		}
		return cardtesting.SetOverride(c, value, &models.DeviceOverride{
			Device:       value,
			Exempt:       or(in.Exempt, false),
			Declines:     or(in.Declines, 0),
			Attempts:     or(in.Attempts, 0),
			SlowDeclines: or(in.SlowDeclines, 0),
			Saved:        models.Decision{At: c.Now, By: by.Name},
		}, by)
	})
}

func (m Mutations) FreezeCheckout(ctx context.Context, minutes *int, reason *string) (*ingest.Status, error) {
	if or(minutes, 15) < 1 {
		return nil, models.Invalid("minutes", "must be at least 1")
	}
	return m.changeStatus(ctx, func(c *ledger.Change, by models.Actor) error {
		return checkout.Freeze(c, time.Duration(min(or(minutes, 15), 60))*time.Minute, by, or(reason, ""))
	})
}

func (m Mutations) UnfreezeCheckout(ctx context.Context) (*ingest.Status, error) {
	return m.changeStatus(ctx, func(c *ledger.Change, by models.Actor) error { return checkout.Freeze(c, 0, by, "") })
}

type Refusal struct {
	*models.RefusedCheckout
	refs *references
}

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

func (r *Refusal) LetThroughEnded() *models.Decision { return r.WaiverEnded }

type CouponMatch struct {
	match models.CouponMatch
	refs  *references
}

func (r *Refusal) CouponMatches() []*CouponMatch {
	return mapped(r.RefusedCheckout.CouponMatches, func(match models.CouponMatch) *CouponMatch {
		return &CouponMatch{match, r.refs}
	})
}

func (m *CouponMatch) Code() string                    { return m.match.Code }
func (m *CouponMatch) Order() (*Order, error)          { return m.refs.order(m.match.OrderID) }
func (m *CouponMatch) Kinds() []models.FingerprintKind { return m.match.Kinds.Names() }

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
		for _, match := range refusal.CouponMatches {
			refs.note("", match.OrderID, 0)
		}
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

func (m Mutations) EndLetThrough(ctx context.Context, reference string) (*Refusal, error) {
	if err := m.Gate.WriteRefusals(ctx); err != nil {
		return nil, err
	}
	var refusal *models.RefusedCheckout
	err := m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
		refusal, err = checkout.EndLetThrough(c, reference, by)
		return err
	})
	if err != nil {
		return nil, err
	}
	return read(ctx, m.App).refusals(refusal)[0], nil
}

// catchUpOnRefusals writes this replica's latest refusals, so that a query sees them. The query runs even if that
// fails, as on a full disk.
func catchUpOnRefusals(ctx context.Context, gate *checkout.Gate) {
	const patience = 2 * time.Second
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_ = gate.WriteRefusals(ctx) // its job tries again, and reports a failure
}
