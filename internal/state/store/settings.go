package store

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/goodfaith-dev/goodfaith/models"
)

type settingsRow struct {
	Version int64 `gorm:"primaryKey;autoIncrement:false"`
	Body    string
}

func (settingsRow) TableName() string { return "goodfaith_settings" }

// Settings gives the settings in force, and their version. Version 0 is the defaults.
func (v View) Settings() (models.Settings, int64, error) { return v.SettingsAt(math.MaxInt64) }

// SettingsAt gives the settings as they were at a version.
func (v View) SettingsAt(version int64) (models.Settings, int64, error) {
	var row settingsRow
	settings := models.DefaultSettings()
	if err := v.db.Where("version <= ?", version).Order("version DESC").Limit(1).Find(&row).Error; err != nil || row.Version == 0 {
		return settings, 0, err
	}
	if err := json.Unmarshal([]byte(row.Body), &settings); err != nil {
		return settings, 0, fmt.Errorf("version %d of the settings is damaged: %w", row.Version, err)
	}
	return settings, row.Version, nil
}

// AddSettings stores a new version of the settings.
func (tx Tx) AddSettings(version int64, settings models.Settings) error {
	if err := tx.revise(settingsPart); err != nil {
		return err
	}
	return tx.db.Create(&settingsRow{version, string(must(json.Marshal(settings)))}).Error
}
