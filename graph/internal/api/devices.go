package api

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Device is the schema's Device.
type Device struct {
	Taint  *models.Decision
	value  models.Fingerprint
	scorer func() (*engine.Scorer, error)
	users  func() (map[models.Fingerprint][]*Customer, error)
}

// DeviceInput is the schema's DeviceInput.
type DeviceInput struct{ ID, IP, UserAgent *string }

func (d *Device) ID() string    { return d.value.String() }
func (d *Device) Tainted() bool { return d.Taint != nil }

func (d *Device) TaintEnds() (*time.Time, error) {
	scorer, err := d.scorer()
	if err != nil {
		return nil, err
	}
	return optional(cardtesting.TaintEnds(d.Taint, scorer.Settings())), nil
}

func (d *Device) Customers() ([]*Customer, error) {
	users, err := d.users()
	return users[d.value], err
}

// devices loads devices as one set.
func (r *reading) devices(values []models.Fingerprint) (map[models.Fingerprint]*Device, error) {
	users := r.usersOf(values, membersShown-1)
	taints, err := r.view.Taints(values)
	devices := make(map[models.Fingerprint]*Device, len(values))
	for _, value := range values {
		devices[value] = &Device{Taint: taints[value], value: value, scorer: r.scorer, users: users}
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
	values, err := r.view.TaintedDevices(optional(models.Fingerprint(page.below())), page.limit())
	if err != nil {
		return nil, err
	}
	devices, err := r.devices(values)
	return connect(page, mapped(values, func(value models.Fingerprint) *Device { return devices[value] }),
		func(d *Device) place { return ranked(int64(d.value)) }, nil), err
}

func (m Mutations) TaintDevice(ctx context.Context, device DeviceInput, reason *string) (*Device, error) {
	return m.changeDevice(ctx, device, func(c *ledger.Change, value models.Fingerprint, by models.Actor) error {
		return c.SetTainted(value, true, by, or(reason, ""))
	})
}

func (m Mutations) ClearDevice(ctx context.Context, device DeviceInput) (*Device, error) {
	return m.changeDevice(ctx, device, func(c *ledger.Change, value models.Fingerprint, by models.Actor) error {
		return c.SetTainted(value, false, by, "")
	})
}

func (m Mutations) changeDevice(ctx context.Context, device DeviceInput, work func(*ledger.Change, models.Fingerprint, models.Actor) error) (*Device, error) {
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
