package store

import (
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

type keyRow struct {
	ID        string `gorm:"primaryKey"`
	Hash      string
	Name      string
	Role      string
	MadeAt    int64
	RevokedAt int64
}

func (keyRow) TableName() string { return "goodfaith_api_keys" }

func findKeys(query *gorm.DB) ([]*models.APIKey, error) {
	var rows []keyRow
	err := query.Order("made_at, id").Find(&rows).Error
	keys := make([]*models.APIKey, len(rows))
	for i, r := range rows {
		keys[i] = &models.APIKey{ID: r.ID, Name: r.Name, Role: models.Role(r.Role), CreatedAt: fromUnix(r.MadeAt), RevokedAt: fromUnix(r.RevokedAt)}
	}
	return keys, err
}

// APIKeys lists all keys, revoked ones too, oldest first.
func (v View) APIKeys() ([]*models.APIKey, error) { return findKeys(v.db) }

// APIKeyByHash finds a key, revoked or not, or gives nil.
func (v View) APIKeyByHash(hash string) (*models.APIKey, error) {
	return only(findKeys(v.often().Where("hash = ?", hash)))
}

// PutAPIKey stores a key, in place of any with the same id.
func (tx Tx) PutAPIKey(key models.APIKey, hash string) error {
	return upsert(tx, []keyRow{{key.ID, hash, key.Name, string(key.Role), key.CreatedAt.Unix(), 0}})
}

// RevokeAPIKey ends a key's use.
func (tx Tx) RevokeAPIKey(id string, at time.Time) error {
	return tx.db.Model(&keyRow{}).Where("id = ? AND revoked_at = 0", id).Update("revoked_at", at.Unix()).Error
}
