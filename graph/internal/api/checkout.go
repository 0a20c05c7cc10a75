package api

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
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

// Challenge is the schema's Challenge.
type Challenge = checkout.Challenge

// CheckoutDecision is the schema's CheckoutDecision.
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

// Attack is the schema's Attack.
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
	return read(ctx, q.App).withDevices(mapped(counters, func(c *store.Counter) *Attack { return &Attack{Attack: c.Attack} })), err
}

func (q Queries) Attacks(ctx context.Context, first *int, after *string) (*AttackConnection, error) {
	r, filter := read(ctx, q.App), store.EventFilter{Kinds: []models.EventKind{models.EventCardTestingAttack}}
	return pageByID("attacks", first, after, func(a *Attack) int64 { return a.eventID }, func(below int64, limit int) ([]*Attack, error) {
		events, err := r.view.Events(filter, below, limit)
		return r.withDevices(mapped(events, func(e models.Event) *Attack { return &Attack{Attack: e.Attack, eventID: e.ID} })), err
	}, func() (int, error) { return r.view.CountEvents(filter) })
}

func (m Mutations) ClearLockout(ctx context.Context, id string) (bool, error) {
	subject, valid := models.ParseFingerprint(id)
	if !valid {
		return false, models.Invalid("id", "is not a lockout's subjectId, which has 16 hexadecimal digits")
	}
	return m.CardTesting.Clear(ctx, subject, auth.ActorOf(ctx))
}

// DeviceOverride is the schema's DeviceOverride.
type DeviceOverride struct {
	*models.DeviceOverride
	Device *Device
}

// DeviceOverrideInput is the schema's DeviceOverrideInput.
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
	ids := slices.Sorted(maps.Keys(overrides))
	devices, err := r.devices(ids)
	describe := func(id models.Fingerprint) *DeviceOverride { return &DeviceOverride{overrides[id], devices[id]} }
	return mapped(ids, describe), err
}

func (m Mutations) OverrideDevice(ctx context.Context, device DeviceInput, in *DeviceOverrideInput) (*Device, error) {
	return m.changeDevice(ctx, device, func(c *ledger.Change, value models.Fingerprint, by models.Actor) error {
		if in == nil {
			return cardtesting.SetOverride(c, value, nil, by)
		}
		err := cmp.Or(
			within("override.declines", or(in.Declines, 1), 1, 1000),
			within("override.attempts", or(in.Attempts, 1), 1, 1000),
			within("override.slowDeclines", or(in.SlowDeclines, 1), 1, 1000),
		)
		if err != nil {
			return err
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
