package store

import "github.com/goodfaith-dev/goodfaith/models"

type taintRow struct {
	ID   int64 `gorm:"primaryKey;autoIncrement:false"`
	Body []byte
}

func (taintRow) TableName() string { return "goodfaith_tainted_devices" }

// Taints gives the decisions that tainted those of some devices that are tainted.
func (v View) Taints(devices []models.Fingerprint) (map[models.Fingerprint]*models.Decision, error) {
	if len(devices) > longestList { // most shops have none, and a long list is slow to parse
		if some, err := v.TaintedDevices(nil, 1); err != nil || len(some) == 0 {
			return nil, err
		}
	}
	rows, err := findIn[taintRow](v, "id", numbers(devices), "id")
	if err != nil {
		return nil, err
	}
	taints := make(map[models.Fingerprint]*models.Decision, len(rows))
	for _, row := range rows {
		if taints[models.Fingerprint(row.ID)], err = decode[models.Decision](row.Body); err != nil {
			return nil, err
		}
	}
	return taints, nil
}

// TaintedDevices lists tainted devices in the order of their ids, from after one if it is given.
func (v View) TaintedDevices(after *models.Fingerprint, limit int) (devices []models.Fingerprint, err error) {
	err = whereSet(v.db.Model(&taintRow{}), "id > ?", (*int64)(after)).Order("id").Limit(limit).Pluck("id", &devices).Error
	return devices, err
}

// CountTaints counts the tainted devices.
func (v View) CountTaints() (int, error) { return count(v.db.Model(&taintRow{})) }

// DeviceOverrides returns all overrides by their device.
func (v View) DeviceOverrides() (map[models.Fingerprint]*models.DeviceOverride, error) {
	overrides := map[models.Fingerprint]*models.DeviceOverride{}
	keep := bodies(func(override *models.DeviceOverride) { overrides[override.Device] = override })
	return overrides, v.eachPrepared("SELECT body FROM goodfaith_device_overrides", keep)
}

// SetDeviceOverride stores a device's override, or removes it if that is nil.
func (tx Tx) SetDeviceOverride(device models.Fingerprint, override *models.DeviceOverride) error {
	if err := tx.revise(overridesPart); err != nil {
		return err
	}
	if override == nil {
		return deleteIn(tx, "goodfaith_device_overrides", "id", []int64{int64(device)})
	}
	return tx.putBody("goodfaith_device_overrides", int64(device), override)
}

// SetTaint taints a device, or clears it if the decision is nil.
func (tx Tx) SetTaint(device models.Fingerprint, decision *models.Decision) error {
	if decision == nil {
		return tx.db.Delete(&taintRow{ID: int64(device)}).Error
	}
	return upsert(tx, []taintRow{{int64(device), encode(decision)}})
}
