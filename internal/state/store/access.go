package store

import (
	"cmp"
	"slices"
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

func (v View) keysByHash() (map[string]models.APIKey, error) {
	var rows []keyRow
	err := v.db.Find(&rows).Error
	keys := make(map[string]models.APIKey, len(rows))
	for _, row := range rows {
		keys[row.Hash] = models.APIKey{
			ID: row.ID, Name: row.Name, Role: models.Role(row.Role),
			CreatedAt: fromUnix(row.MadeAt), RevokedAt: fromUnix(row.RevokedAt),
		}
	}
	return keys, err
}

// APIKeys lists all keys, revoked ones too, oldest first.
func (v View) APIKeys() (keys []*models.APIKey, err error) {
	byHash, err := v.keysByHash()
	for _, key := range byHash {
		keys = append(keys, &key)
	}
	slices.SortFunc(keys, func(a, b *models.APIKey) int {
		return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID))
	})
	return keys, err
}

// APIKeyByHash finds a key, revoked or not, or returns nil.
func (v View) APIKeyByHash(hash string) (*models.APIKey, error) {
	config, err := v.Snapshot()
	if err != nil {
		return nil, err
	}
	if key, found := config.Keys[hash]; found {
		return &key, nil
	}
	return nil, nil
}

func (tx Tx) PutAPIKey(key models.APIKey, hash string) error {
	if err := tx.revise(keysPart); err != nil {
		return err
	}
	return upsert(tx, []keyRow{{key.ID, hash, key.Name, string(key.Role), key.CreatedAt.Unix(), 0}})
}

func (tx Tx) RevokeAPIKey(id string, at time.Time) error {
	if err := tx.revise(keysPart); err != nil {
		return err
	}
	return tx.db.Model(&keyRow{}).Where("id = ? AND revoked_at = 0", id).Update("revoked_at", at.Unix()).Error
}

// sessionsPerOwner keeps a script that signs in without end from filling the table.
const sessionsPerOwner = 100

// Session is a console session, or a sign-in link that starts one. It is stored under its token's hash.
type Session struct {
	// Who is the API key or the WordPress user who signed in.
	Who SessionOwner `cbor:"1,keyasint"`
	// KeyHash is the hash of the key that started the session. Revoking that key ends the session.
	KeyHash string    `cbor:"2,keyasint"`
	BegunAt time.Time `cbor:"3,keyasint"`
	EndsAt  time.Time `cbor:"4,keyasint"`
	Path    string    `cbor:"5,keyasint,omitempty"` // where a link leads
}

// SessionOwner is who acts in a session.
type SessionOwner struct {
	ID   string      `cbor:"1,keyasint"`
	Name string      `cbor:"2,keyasint"`
	Role models.Role `cbor:"3,keyasint"`
}

type sessionRow struct {
	Hash   string `gorm:"primaryKey"`
	Owner  string
	EndsAt int64
	Body   []byte
}

func (sessionRow) TableName() string { return "goodfaith_sessions" }

// Session finds a session, which may have expired, or returns nil.
func (v View) Session(hash string) (*Session, error) {
	return only(all[Session](v.db.Model(&sessionRow{}).Where("hash = ?", hash)))
}

// AddSession stores a session. It also removes all expired sessions, and the owner's oldest if there are too many.
func (tx Tx) AddSession(hash string, session Session) error {
	if err := tx.db.Where("ends_at < ?", session.BegunAt.Unix()).Delete(&sessionRow{}).Error; err != nil {
		return err
	}
	latestFirst := tx.db.Model(&sessionRow{}).Where("owner = ?", session.Who.ID).Order("ends_at DESC")
	own, err := pluck[string](latestFirst, "hash")
	if err != nil {
		return err
	}
	for _, surplus := range own[min(len(own), sessionsPerOwner-1):] {
		if err := tx.DeleteSession(surplus); err != nil {
			return err
		}
	}
	return tx.db.Create(&sessionRow{hash, session.Who.ID, session.EndsAt.Unix(), encode(session)}).Error
}

func (tx Tx) DeleteSession(hash string) error {
	return tx.db.Where("hash = ?", hash).Delete(&sessionRow{}).Error
}

// DeleteSessionsOf ends all of an owner's sessions and links.
func (tx Tx) DeleteSessionsOf(owner string) error {
	return tx.db.Where("owner = ?", owner).Delete(&sessionRow{}).Error
}

// Pairing is the connection with the WordPress plugin.
type Pairing struct {
	At      time.Time `cbor:"1,keyasint"`
	By      string    `cbor:"2,keyasint"`
	ShopURL string    `cbor:"3,keyasint"`
	// StaffKeyHash is the hash of the key with which the plugin acts for WordPress users.
	StaffKeyHash string `cbor:"4,keyasint"`
	// KeyIDs identify the API keys that were created for the plugin.
	KeyIDs           []string `cbor:"5,keyasint"`
	SealedRESTKey    []byte   `cbor:"6,keyasint"`
	SealedRESTSecret []byte   `cbor:"7,keyasint"`
	// CheckedAt is when the REST key was last tried, and Problem what was wrong then.
	CheckedAt time.Time `cbor:"8,keyasint,omitzero"`
	Problem   string    `cbor:"9,keyasint,omitempty"`
	// PluginMissing is set if the shop answered that check without the plugin's routes.
	PluginMissing bool `cbor:"10,keyasint,omitempty"`
}

// PairingCode is the only valid pairing code. A new code replaces it.
type PairingCode struct {
	Hash       string    `cbor:"1,keyasint"`
	EndsAt     time.Time `cbor:"2,keyasint"`
	ConsoleURL string    `cbor:"3,keyasint"`
}

// Pairing returns nil while no plugin is paired.
func (v View) Pairing() (*Pairing, error) { return Document[*Pairing](v, "pairing") }

// PutPairing replaces the pairing, or with nil removes it.
func (tx Tx) PutPairing(pairing *Pairing) error { return tx.PutDocument("pairing", pairing) }

// PairingCode returns the zero value while there is none.
func (v View) PairingCode() (PairingCode, error) { return Document[PairingCode](v, "pairing_code") }

func (tx Tx) PutPairingCode(code PairingCode) error { return tx.PutDocument("pairing_code", code) }
