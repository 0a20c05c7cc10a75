package checkout

import (
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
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
