package cardtesting

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostOverrides = 1000

// SetOverride gives a device thresholds of its own, or takes them away if override is nil.
func SetOverride(c *ledger.Change, device models.Fingerprint, override *models.DeviceOverride, by models.Actor) error {
	if err := c.Tx.SetDeviceOverride(device, override); err != nil {
		return err
	}
	all, err := c.Tx.DeviceOverrides()
	if err != nil {
		return err
	}
	if len(all) > mostOverrides {
		return models.Errorf(models.CodeLimitExceeded, "device",
			"%d devices have an override already, which is the limit", mostOverrides)
	}
	return c.Tx.Audit(c.Now, by, "DEVICE_OVERRIDE_CHANGED", device.String())
}

const (
	mostTaints    = 100_000
	taintsPerStep = 100
)

// taintIfDeserved flags a device at its second lockout. While enforcement is off, nothing may cost a customer points.
func taintIfDeserved(c *ledger.Change, counter *store.Counter) (bool, error) {
	attack, settings := counter.Attack, c.Scorer.Settings()
	if !attack.Repeat || !counter.Suspect || !settings.Checkout.Enforce {
		return false, nil
	}
	if attack.Scope != models.ScopeDevice || attack.IP == 0 {
		return false, nil
	}
	limit := settings.Links.CommonIPAbove
	holders, err := c.Tx.Holders([]models.Fingerprint{attack.IP}, limit)
	if err != nil || len(holders[attack.IP]) > limit {
		return false, err
	}
	taints, err := c.Tx.CountFlaggedDevices()
	if err != nil || taints >= mostTaints {
		return false, err
	}
	return true, c.SetDeviceFlagged(attack.Subject, true, defence, "Locked out a second time for card testing.")
}

// TaintEnds is when a device's flag lapses. A device that staff flagged stays flagged, and has the zero time.
func TaintEnds(taint *models.Decision, settings models.Settings) time.Time {
	if taint == nil || taint.By != defence.Name || taint.KeyID != "" {
		return time.Time{}
	}
	return taint.At.AddDate(0, 0, settings.CardTesting.TaintDays)
}

// ExpireTaints clears the flags that have lapsed, in short transactions.
func (d *Defence) ExpireTaints(ctx context.Context) error {
	view := d.ledger.Store.View(ctx)
	settings, _, err := view.Settings()
	if err != nil {
		return err
	}
	for after := (*models.Fingerprint)(nil); ; {
		devices, err := view.FlaggedDevices(after, taintsPerStep)
		if err != nil || len(devices) == 0 {
			return err
		}
		after = &devices[len(devices)-1]
		due, err := lapsed(view, devices, settings, d.ledger.Now())
		if err == nil && len(due) > 0 {
			err = d.ledger.Update(ctx, func(c *ledger.Change) error { return clearLapsed(c, due) })
		}
		if err != nil {
			return err
		}
	}
}

func lapsed(
	view store.View, devices []models.Fingerprint, settings models.Settings, now time.Time,
) (due []models.Fingerprint, err error) {
	taints, err := view.DeviceFlags(devices)
	for _, device := range devices {
		if ends := TaintEnds(taints[device], settings); !ends.IsZero() && !now.Before(ends) {
			due = append(due, device)
		}
	}
	return due, err
}

// clearLapsed looks again, since a person may have decided meanwhile.
func clearLapsed(c *ledger.Change, devices []models.Fingerprint) error {
	due, err := lapsed(c.Tx.View, devices, c.Scorer.Settings(), c.Now)
	if err != nil {
		return err
	}
	for _, device := range due {
		if err := c.SetDeviceFlagged(device, false, defence, ""); err != nil {
			return err
		}
	}
	return nil
}
