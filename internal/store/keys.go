package store

import (
	"database/sql"
	"time"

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

func (v View) findKeys(clauses string, args ...any) (keys []*models.APIKey, err error) {
	scan := func(rows *sql.Rows) error {
		var key models.APIKey
		var madeAt, revokedAt int64
		err := rows.Scan(&key.ID, &key.Name, &key.Role, &madeAt, &revokedAt)
		key.CreatedAt, key.RevokedAt = fromUnix(madeAt), fromUnix(revokedAt)
		keys = append(keys, &key)
		return err
	}
	err = v.eachPrepared("SELECT id, name, role, made_at, revoked_at FROM goodfaith_api_keys "+clauses, scan, args...)
	return keys, err
}

// APIKeys lists all keys, revoked ones too, oldest first.
func (v View) APIKeys() ([]*models.APIKey, error) { return v.findKeys("ORDER BY made_at, id") }

// APIKeyByHash finds a key, revoked or not, or gives nil.
func (v View) APIKeyByHash(hash string) (*models.APIKey, error) {
	return only(v.findKeys("WHERE hash = ?", hash))
}

// PutAPIKey stores a key, in place of any with the same id.
func (tx Tx) PutAPIKey(key models.APIKey, hash string) error {
	return upsert(tx, []keyRow{{key.ID, hash, key.Name, string(key.Role), key.CreatedAt.Unix(), 0}})
}

// RevokeAPIKey ends a key's use.
func (tx Tx) RevokeAPIKey(id string, at time.Time) error {
	return tx.db.Model(&keyRow{}).Where("id = ? AND revoked_at = 0", id).Update("revoked_at", at.Unix()).Error
}
